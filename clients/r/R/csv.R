# Short where that loses nothing. For flags, ids and arguments, which people read.
as_text <- function(values) {
  if (inherits(values, "POSIXt")) {
    return(time_text(as.POSIXct(values)))
  }
  if (!is.double(values) || inherits(values, "Date")) {
    return(enc2utf8(as.character(values)))
  }
  values <- as.numeric(values)
  texts <- sprintf("%.15g", values)
  texts[is.na(values)] <- NA
  inexact <- which(as.numeric(texts) != values)
  texts[inexact] <- sprintf("%.17g", values[inexact])
  texts
}

# The clock of the times' own zone, which is what `period` cuts by, and the offset that makes each an instant.
time_text <- function(times) {
  seconds <- if (all(unclass(times) %% 1 == 0, na.rm = TRUE)) "%S" else "%OS6"
  # format() truncates fractions.
  texts <- format(times + 5e-7, paste0("%Y-%m-%dT%H:%M:", seconds, "%z"))
  sub("([0-9]{2})$", ":\\1", texts)
}

csv_cells <- function(values) {
  cells <- if (is.numeric(values)) {
    # R's own parser cannot vouch for a shorter form: it may differ from the program's in the last bit.
    sprintf("%.17g", as.numeric(values))
  } else {
    paste0("\"", gsub("\"", "\"\"", as_text(values), fixed = TRUE), "\"")
  }
  cells[is.na(values)] <- ""
  cells
}

# Writes a named list of columns, some rows at a time, since the text of a number takes ten times its memory.
write_table <- function(columns, path) {
  connection <- file(path, "wb")
  on.exit(close(connection))
  writeLines(paste(csv_cells(names(columns)), collapse = ","), connection, useBytes = TRUE)
  count <- length(columns[[1]])
  step <- max(1, 1e6 %/% length(columns))
  for (first in seq(1, count, by = step)) {
    rows <- first:min(count, first + step - 1)
    cells <- lapply(unname(columns), function(column) csv_cells(column[rows]))
    writeLines(do.call(paste, c(cells, sep = ",")), connection, useBytes = TRUE)
  }
}

text_columns <- c(
  "id", "label", "typical", "reason", "outlier_kind", "outlier_channel", "outlier_direction",
  "setting", "q", "runner_up_q", "flags", "view", "family"
)

# Reads a table that the program wrote. scan() is used because read.csv() is slow on many columns.
read_table <- function(path, rows = -1) {
  read <- function(...) {
    scan(path, ..., sep = ",", quote = "\"", na.strings = character(), quiet = TRUE, encoding = "UTF-8")
  }
  header <- read(what = "", nlines = 1)
  columns <- read(what = rep(list(""), length(header)), skip = 1, nmax = rows, multi.line = FALSE)
  list2DF(stats::setNames(Map(typed_column, columns, header), header))
}

typed_column <- function(cells, name) {
  cells[cells == ""] <- NA
  if (name %in% text_columns) {
    # The apostrophe keeps spreadsheets from running the text as a formula.
    return(sub("^'(?= *[-=+@])", "", cells, perl = TRUE))
  }
  if (any(cells %in% c("true", "false"))) {
    return(cells == "true")
  }
  if (name %in% c("cluster", "size", "k", "hits", "params", "trimmed")) {
    return(as.integer(cells))
  }
  if (name %in% c("outlier_from", "outlier_to")) parse_arguments(cells) else as.numeric(cells)
}

# The program writes arguments as numbers, dates, or times in UTC.
parse_arguments <- function(texts) {
  if (!any(grepl("^[0-9]{4}-[0-9]{2}-", texts))) {
    return(as.numeric(texts))
  }
  if (!any(grepl("T", texts, fixed = TRUE))) {
    return(as.Date(texts))
  }
  as.POSIXct(sub("^(.{10})$", "\\1T00:00:00", texts), tz = "UTC", format = "%Y-%m-%dT%H:%M:%OS")
}
