# Makes files of the user's data. The result has the `files`, the `options` that read them, their `aliases` for
# messages, and `ids`: the user's own ids if the curves are known to be in their order, or else `id_candidates`.
# `grid` is the training arguments, for new curves that have none.
stage <- function(x, options, scratch, argvals = NULL, labels = NULL, name = "x", grid = NULL) {
  place <- list(path = file.path(scratch, paste0(name, ".csv")), name = name)
  is_array <- is.array(x) && length(dim(x)) > 1 && !stats::is.ts(x)
  check_form(x, is_array, !is.null(argvals) || !is.null(labels), name)
  if (is.data.frame(x)) {
    stage_frame(x, options, place, grid)
  } else if (stats::is.ts(x)) {
    stage_ts(x, options, place, grid)
  } else if (is.character(x)) {
    list(files = path.expand(x), options = options, aliases = character())
  } else if (!is_array) {
    stage_vector(x, options, place, grid)
  } else if (is.matrix(x)) {
    stage_matrix(x, options, place, argvals, labels, grid)
  } else {
    stage_channels(x, options, place, argvals, labels, grid)
  }
}

check_form <- function(x, is_array, is_annotated, name) {
  if (inherits(x, "zoo")) {
    refuse("`", name, "` is a zoo or xts series: give data.frame(time = time(x), coredata(x)) instead")
  }
  is_path <- is.character(x) && !is_array && !anyNA(x)
  if (!any(is.data.frame(x), is_path, is.numeric(x) && length(dim(x)) <= 3)) {
    refuse("`", name, "` must be a numeric matrix, a data frame, a ts, a numeric array of three dimensions, or a path")
  }
  if (length(x) == 0 || NROW(x) == 0) {
    refuse("`", name, "` is empty")
  }
  if (is_annotated && !is_array) {
    refuse("`argvals` and `labels` go with a matrix or an array. Otherwise use `argument_column` and `label_column`")
  }
}

stage_table <- function(columns, options, place) {
  write_table(columns, place$path)
  list(files = place$path, options = options, aliases = stats::setNames(paste0("`", place$name, "`"), place$path))
}

# For a table with one curve a row, whose first column is `ids`. The program shows those in its report if it can, but
# it takes a row called "Total" for no curve. Then it gets numbers, so that every row keeps its place in the result.
stage_rows <- function(ids, columns, options, place) {
  options$layout <- "rows"
  options$header <- "yes"
  options$id_column <- NULL
  write <- function(shown) stage_table(c(list(id = shown), columns), options, place)
  numbers <- seq_along(ids)
  if (identical(ids, numbers) || !are_plain(ids)) {
    input <- write(numbers)
  } else {
    input <- write(as_text(ids))
    if (count_curves(input) != length(ids)) input <- write(numbers)
  }
  c(input, list(ids = ids))
}

are_plain <- function(ids) !anyNA(ids) && !any(grepl("^\\s*$|[[:cntrl:]]", as_text(ids)))
