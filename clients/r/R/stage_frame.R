stage_frame <- function(x, options, place, grid = NULL) {
  columns <- frame_columns(x, place$name)
  # These are the names that R gives to columns that have none.
  if (length(grid) > 0 && identical(names(columns), paste0("V", seq_along(grid)))) {
    names(columns) <- grid
  }
  row_names <- attr(x, "row.names")
  if (!is_wide(columns, options)) {
    return(stage_any_layout(columns, row_names, options, place))
  }
  id <- find_id_column(columns, options, is.character(row_names))
  if (is.na(id)) {
    return(stage_rows(row_names, columns, name_columns(options, columns), place))
  }
  input <- stage_rows(columns[[id]], columns[-id], name_columns(options, columns), place)
  c(input, list(id_column = names(columns)[id]))
}

# The program finds the layout, as it would in a file from write.csv().
stage_any_layout <- function(columns, row_names, options, place) {
  is_described <- any(c(long_arguments, "id_column") %in% names(options))
  if (is.character(row_names) && !is_described && sum(vapply(columns, is.numeric, NA)) > 3) {
    options <- name_columns(options, columns)
    columns <- c(stats::setNames(list(row_names), ""), columns)
  }
  keys <- Filter(function(column) !is.double(column) || is_whole(column), columns)
  c(stage_table(columns, options, place), list(id_candidates = keys, row_names = row_names))
}

long_arguments <- c("period", "argument_column", "value_column", "channel_column")

# A matrix in one column, as spectra are often kept, becomes its own columns.
frame_columns <- function(x, name) {
  parts <- lapply(seq_along(x), function(at) {
    column <- x[[at]]
    if (is.matrix(column)) {
      points <- lapply(seq_len(ncol(column)), function(point) as.vector(column[, point]))
      return(stats::setNames(points, point_names(colnames(column), ncol(column), NULL, NULL)))
    }
    if (inherits(column, "POSIXlt")) {
      column <- as.POSIXct(column)
    }
    if (!is.atomic(column)) {
      refuse("the column \"", names(x)[at], "\" of `", name, "` is a list: leave it out, or give one value a row")
    }
    stats::setNames(list(column), names(x)[at])
  })
  do.call(c, parts)
}

# Whether each row is plainly a curve.
is_wide <- function(columns, options) {
  keys <- options[["id_column"]]
  has_one_key <- is.null(keys) || identical(keys, "none") || !is.na(column_number(keys, columns))
  if (any(long_arguments %in% names(options)) || !has_one_key) {
    return(FALSE)
  }
  if (isTRUE(options[["layout"]] != "auto")) {
    return(options[["layout"]] == "rows")
  }
  is_point <- grepl("^(V|X[.]?)?-?[0-9.:]+(e[-+.]?[0-9]+)?$", names(columns))
  sum(is_point) > max(3, length(columns) / 2) && (is_point[1] || !is.null(keys) || !may_be_axis(columns))
}

# After a first column of times, the numbered columns may be curves.
may_be_axis <- function(columns) {
  first <- columns[[1]]
  is_words <- (is.character(first) || is.factor(first)) && !any(grepl("[0-9][-:/][0-9]", first))
  !is_words && tolower(names(columns)[1]) != "id"
}

column_number <- function(key, columns) {
  if (length(key) != 1) {
    return(NA)
  }
  match(key, if (is.numeric(key)) seq_along(columns) else names(columns))
}

find_id_column <- function(columns, options, has_row_names) {
  if (!is.null(options[["id_column"]])) {
    return(column_number(options[["id_column"]], columns))
  }
  named <- match("id", tolower(names(columns)))
  if (!is.na(named) || has_row_names) {
    return(named)
  }
  first <- columns[[1]]
  taken <- c("label", unlist(name_columns(options, columns)[c("label_column", "ignore_column")]))
  is_key <- !is.numeric(first) && !is.logical(first) && !anyDuplicated(first)
  if (is_key && !names(columns)[1] %in% taken) 1L else NA
}

# Moving the ids to the front changes the columns' numbers, but not their names.
name_columns <- function(options, columns) {
  for (name in intersect(c("label_column", "ignore_column"), names(options))) {
    if (is.numeric(options[[name]]) && all(options[[name]] %in% seq_along(columns))) {
      options[[name]] <- names(columns)[options[[name]]]
    }
  }
  options
}

is_whole <- function(values) all(as.numeric(values) %% 1 == 0, na.rm = TRUE)
