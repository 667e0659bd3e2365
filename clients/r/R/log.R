# Turns the program's JSON lines into messages and warnings, and keeps its errors until it has ended.
# `aliases` maps the paths of files that the package wrote to the arguments that they stand for.
new_log <- function(aliases = character(), quiet = FALSE, format = NULL) {
  check_switch("quiet", quiet)
  if (!is.null(format) && !isTRUE(format %in% c("auto", "text", "json"))) {
    refuse("`log_format` must be \"auto\", \"text\" or \"json\"")
  }
  errors <- character()
  strays <- character()
  take_line <- function(line) {
    entry <- parse_entry(line)
    if (is.null(entry)) {
      strays <<- utils::head(c(strays, line), 5)
    } else if (entry$level %in% c("error", "fatal")) {
      errors <<- c(errors, entry_text(entry, aliases))
    } else if (entry$level == "warn") {
      # The caller says this itself, with the folder.
      if (!grepl("^stopped early", entry$message)) warn(entry_text(entry, aliases))
    } else if (!quiet) {
      message(if (identical(format, "json")) line else entry_text(entry, aliases))
    }
  }
  failure <- function(status) {
    crash <- c(paste("the coordinator program ended with status", status), strays)
    paste(if (length(errors) > 0) errors else crash, collapse = "\n")
  }
  list(take = function(lines) lapply(lines, take_line), failure = failure)
}

# For a second reading of the input, whose warnings have been given already.
new_silent_log <- function(aliases) {
  log <- new_log(aliases, quiet = TRUE)
  list(take = function(lines) suppressWarnings(log$take(lines)), failure = log$failure)
}

parse_entry <- function(line) {
  entry <- tryCatch(jsonlite::parse_json(line), error = function(cause) NULL)
  if (is.list(entry) && is_text(entry[["level"]]) && is_text(entry[["message"]])) entry
}

entry_text <- function(entry, aliases) {
  text <- reword(entry$message, aliases)
  details <- unlist(entry[!names(entry) %in% c("level", "time", "message")])
  if (length(details) == 0 || "share_done" %in% names(details)) {
    return(text)
  }
  paste0(text, " (", paste0(names(details), ": ", details, collapse = ", "), ")")
}
