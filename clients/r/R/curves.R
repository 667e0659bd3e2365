# A result keeps the curves for its plots, up to this much of their text, and this many values and gaps.
most_curve_bytes <- 64e6
most_curve_cells <- 4e6

# Has the program write the curves as it reads them, one a row, beside the input or in `path`.
inspect_curves <- function(input, options, path, enough = function() FALSE) {
  log <- new_silent_log(input$aliases)
  run_program("inspect", input$files, c(options, list(csv = TRUE)), log, path, enough)
}

count_curves <- function(input) {
  path <- tempfile("curves-")
  on.exit(unlink(path))
  succeed(inspect_curves(input, reading_options(input$options), path))
  count_lines(path) - 1
}

count_lines <- function(path, most_bytes = Inf) {
  connection <- file(path, "rb")
  on.exit(close(connection))
  lines <- 0
  while (most_bytes > 0 && length(bytes <- readBin(connection, "raw", min(1e6, most_bytes))) > 0) {
    lines <- lines + sum(bytes == as.raw(10))
    most_bytes <- most_bytes - length(bytes)
  }
  lines
}

# What a result needs to know of its input, once the files are gone.
describe_input <- function(input, folder) {
  path <- tempfile("curves-")
  on.exit(unlink(path))
  # These include what came from `config`, or from the folder's last run.
  options <- lapply(read_summary(folder)$options, unlist)
  names(options) <- chartr("-", "_", names(options))
  options <- utils::modifyList(reading_options(options), reading_options(input$options))
  ending <- inspect_curves(input, options, path, function() file.size(path) > most_curve_bytes)
  if (ending$interrupted) {
    check_sweep(ending, folder)
  }
  rows <- count_lines(path, most_curve_bytes) - 1
  if (rows > 0) {
    width <- sum(charToRaw(readLines(path, 1)) == charToRaw(",")) + 1
    input$curves <- read_table(path, min(rows, ceiling(most_curve_cells / width)))
  }
  input
}

# Splits columns named as "hip_0.5" or "hip:0.5" into one matrix a channel, with its arguments as column names.
split_channels <- function(table, channels, separator) {
  if (length(channels) == 1) {
    return(stats::setNames(list(as.matrix(table)), channels))
  }
  pattern <- paste0("^'?(.*?)", separator, "([-+0-9.e]+|[0-9-]{10}T[0-9:.]+)$")
  owner <- sub(pattern, "\\1", names(table), perl = TRUE)
  names(table) <- sub(pattern, "\\2", names(table), perl = TRUE)
  lapply(stats::setNames(nm = channels), function(channel) {
    do.call(cbind, as.list(table)[owner == sub("^'", "", channel)])
  })
}
