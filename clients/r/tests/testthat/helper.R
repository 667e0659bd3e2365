# Two groups of 30 curves, of which the 7th has a spike at the argument 5.
two_groups <- function(seed = 1) {
  set.seed(seed)
  arguments <- seq(0, 11.5, by = 0.5)
  curves <- outer(rep(c(10, -10), each = 30) + stats::rnorm(60), sin(arguments / 2)) + stats::rnorm(60 * 24, sd = 0.3)
  dimnames(curves) <- list(sprintf("c%02d", 1:60), arguments)
  curves[7, "5"] <- 60
  curves
}

small_sweep <- function(x, ...) curvesweep(x, k = 2, alpha = 0.1, d = 10, starts = 5, quiet = TRUE, ...)

coordinator <- function(...) processx::run(curvesweep_program(), c(...))$stdout

# The folder of the same small sweep, run as a command.
command_sweep <- function(...) {
  out <- tempfile()
  coordinator("run", ..., "--out", out, "--k=2", "--alpha=0.1", "--d=10", "--starts=5")
  out
}

# Unlike write.csv() alone, this keeps every digit.
exact_csv <- function(table, path = tempfile(fileext = ".csv")) {
  table[] <- lapply(table, function(column) if (is.double(column)) sprintf("%.17g", column) else column)
  utils::write.csv(table, path, row.names = FALSE, quote = FALSE)
  path
}

as_wide <- function(curves) data.frame(id = rownames(curves), curves, check.names = FALSE, row.names = NULL)

expect_same_answer <- function(fit, folder) {
  expected <- utils::read.csv(file.path(folder, "assignments.csv"))
  actual <- as.data.frame(fit)
  testthat::expect_identical(names(actual), names(expected))
  testthat::expect_identical(as.character(actual$id), as.character(expected$id))
  columns <- c("cluster", "log_density", "outlier_score")
  testthat::expect_identical(actual[columns], expected[columns])
}

start_r <- function(code) {
  script <- tempfile(fileext = ".R")
  writeLines(c("library(curvesweep)", deparse(code)), script)
  variables <- c("current", R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = "")
  processx::process$new(file.path(R.home("bin"), "Rscript"), script, stdout = "|", stderr = "2>&1", env = variables)
}

# Returns the process's lines up to one that matches, or to its end.
read_until <- function(process, pattern = NULL) {
  lines <- character()
  while (process$is_incomplete_output() && (is.null(pattern) || !any(grepl(pattern, lines)))) {
    if (process$poll_io(120000)[["output"]] == "timeout") stop("the process hangs after: ", toString(lines))
    lines <- c(lines, process$read_output_lines())
  }
  lines
}

curves <- two_groups()
curves_file <- exact_csv(as_wide(curves))
reference <- command_sweep(curves_file)
fit <- small_sweep(curves)
