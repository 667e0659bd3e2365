predict.curvesweep <- function(object, newdata, ..., crop = NULL, argvals = NULL) {
  if (missing(newdata)) {
    return(object$assignments)
  }
  check_names(list(...), c(reading_arguments, "crop"), "predict.curvesweep")
  options <- check_options(list(..., crop = crop))
  options <- utils::modifyList(training_options(training_reading(object), newdata), options)
  grid <- training_grid(object)
  if (is_plain_vector(newdata) && is.null(options[["period"]])) {
    newdata <- t(newdata)
  }

  scratch <- new_scratch()
  on.exit(unlink(scratch, recursive = TRUE))
  input <- stage(newdata, options, scratch, argvals, name = "newdata", grid = grid)
  model <- write_model(object, file.path(scratch, "model.json"))
  log <- new_log(c(input$aliases, stats::setNames("the model", model)), quiet = TRUE)
  path <- file.path(scratch, "assignments.csv")
  succeed(run_program("predict", c(model, input$files), input$options, log, path))
  assignments <- read_table(path)
  assignments$id <- restore_ids(assignments$id, input)
  assignments
}

# The arguments that the training curves shared, as text, or NULL.
training_grid <- function(fit) {
  if (!isTRUE(parse_model(fit$model)$channels[[1]][["irregular"]])) colnames(fit$means[[1]])
}

# What R found in the training data, or else the columns that were named for a file.
training_reading <- function(fit) {
  named <- parse_model(fit$model)$reading
  is_long <- !is.null(named[["argument_column"]]) || !is.null(named[["value_columns"]])
  utils::modifyList(list(id_column = named[["id_column"]], is_long = is_long), fit$reading)
}

training_options <- function(reading, newdata) {
  if (stats::is.ts(newdata) && !is.null(reading[["ts_period"]])) {
    list(period = reading[["ts_period"]])
  } else if (is_plain_vector(newdata) && !is.null(reading[["ts_points"]])) {
    list(period = reading[["ts_points"]])
  } else if (is.data.frame(newdata) && isTRUE(reading[["id_column"]] %in% names(newdata))) {
    # The program would take the rows of one subject for a table with a curve in each column.
    is_long <- isTRUE(reading[["is_long"]]) && anyDuplicated(newdata[[reading[["id_column"]]]]) > 0
    c(reading["id_column"], if (is_long) list(layout = "long"))
  } else {
    list()
  }
}

is_plain_vector <- function(x) is.numeric(x) && is.null(dim(x)) && !stats::is.ts(x)
