verdicts <- c(
  "one-group" = "There is no evidence of clusters.",
  overlapping = "No gap parts the clusters, so they may be slices of a continuum.",
  separated = "There are gaps between the clusters."
)

print.curvesweep <- function(x, ...) {
  left_out <- sum(!is.na(x$assignments[["reason"]]))
  cat(
    "curvesweep: ", counted(length(x$cluster), "curve"), ", ", counted(nrow(x$clusters), "cluster"), ", ",
    counted(nrow(x$outliers), "outlier"), if (left_out > 0) paste0(", ", left_out, " left out"), "\n",
    if (x$state == "partial") "Provisional: the sweep stopped before its end.\n",
    if (!is.na(x$structure)) paste0("Verdict: ", x$structure, ". ", verdicts[x$structure], "\n"),
    "Setting: ", x$setting, "\n\n",
    sep = ""
  )
  print(without_empty_columns(x$clusters), digits = 2, row.names = FALSE)
  if (nrow(x$outliers) > 0) {
    cat(if (nrow(x$outliers) > 5) "\nThe 5 oddest outliers:\n" else "\nOutliers:\n")
    print(without_empty_columns(utils::head(x$outliers, 5)), digits = 3, row.names = FALSE)
  }
  cat("\nsummary() gives the reasons, and as.data.frame() has a row for each curve.\n")
  invisible(x)
}

counted <- function(count, noun) paste0(count, " ", noun, if (count != 1) "s")

without_empty_columns <- function(table) table[!vapply(table, function(column) all(is.na(column)), NA)]

summary.curvesweep <- function(object, ...) {
  parts <- c("structure", "setting", "clusters", "outliers", "solutions", "screen", "report")
  structure(unclass(object)[parts], class = "summary.curvesweep")
}

print.summary.curvesweep <- function(x, ...) {
  cat(x$screen, "\n", sep = "")
  if (file.exists(x$report)) {
    cat("\nThe full report: browseURL(fit$report)\n")
  }
  invisible(x)
}

as.data.frame.curvesweep <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint: object_name_linter.
  as.data.frame(x$assignments, row.names = row.names, optional = optional, ...)
}
