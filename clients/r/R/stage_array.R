stage_matrix <- function(x, options, place, argvals = NULL, labels = NULL, grid = NULL) {
  if (identical(options[["layout"]], "long")) {
    if (!is.null(argvals) || !is.null(labels)) {
      refuse("`argvals` and `labels` do not go with `layout = \"long\"`: use `argument_column` and `label_column`")
    }
    return(stage_frame(as.data.frame(x), options, place))
  }
  if (identical(options[["layout"]], "columns")) {
    x <- t(x)
  }
  columns <- lapply(seq_len(ncol(x)), function(point) as.vector(x[, point]))
  names(columns) <- point_names(colnames(x), ncol(x), argvals, grid)
  if (!is.null(labels)) {
    columns <- c(list(label = check_labels(labels, nrow(x))), columns)
  }
  stage_rows(curve_names(x), columns, options, place)
}

# As in the program's reading of NumPy arrays, the shorter of the last two dimensions is the channels.
stage_channels <- function(x, options, place, argvals, labels, grid) {
  if (dim(x)[2] < dim(x)[3] && length(argvals) != dim(x)[2]) {
    x <- aperm(x, c(1, 3, 2))
  }
  size <- dim(x)
  ids <- curve_names(x)
  shown <- if (are_plain(ids) && !anyDuplicated(id_keys(ids))) ids else seq_along(ids)
  channels <- if (is.null(dimnames(x)[[3]])) paste0("dim", seq_len(size[3])) else dimnames(x)[[3]]
  if (anyDuplicated(channels)) {
    refuse("the channels of `", place$name, "` must have different names")
  }
  columns <- list(
    id = rep_len(shown, length(x)),
    channel = rep(channels, each = size[1] * size[2]),
    argument = rep_len(rep(point_names(colnames(x), size[2], argvals, grid), each = size[1]), length(x)),
    value = as.vector(x)
  )
  if (!is.null(labels)) {
    columns$label <- rep_len(check_labels(labels, size[1]), length(x))
  }
  options[c("layout", "id_column", "channel_column", "argument_column", "value_column")] <-
    list("long", "id", "channel", "argument", "value")
  c(stage_table(columns, options, place), list(ids = ids))
}

curve_names <- function(x) if (is.null(rownames(x))) seq_len(nrow(x)) else rownames(x)

point_names <- function(given, count, argvals, grid) {
  if (!is.null(argvals)) {
    if (length(argvals) != count || anyNA(argvals) || anyDuplicated(argvals)) {
      refuse("`argvals` must have ", count, " different values, one for each point of a curve, and no NA")
    }
    return(as_text(argvals))
  }
  if (!is.null(given)) {
    return(given)
  }
  if (length(grid) == count) as_text(grid) else as.character(seq_len(count))
}

check_labels <- function(labels, count) {
  if (!is.atomic(labels) || length(labels) != count) {
    refuse("`labels` must have ", count, " values, one for each curve")
  }
  as_text(labels)
}
