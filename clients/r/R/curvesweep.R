curvesweep <- function(
    x, k = NULL, ..., argvals = NULL, labels = NULL, quiet = FALSE,
    out = NULL, like = NULL, config = NULL, dry_run = NULL, max_time = NULL, http = NULL, false_alarms = NULL,
    view = NULL, dims = NULL, q = NULL, alpha = NULL, d = NULL, d1 = NULL, d2 = NULL, family = NULL, cattell = NULL,
    starts = NULL, max_iter = NULL, tol = NULL, seed = NULL, min_group = NULL, no_refine = NULL, refine = NULL,
    subsample = NULL,
    basis = NULL, nbasis = NULL, order = NULL, range = NULL, derivative = NULL, transform = NULL,
    layout = NULL, period = NULL, period_start = NULL, timezone = NULL, align = NULL, id_column = NULL,
    label_column = NULL, argument_column = NULL, value_column = NULL, channel_column = NULL, ignore_column = NULL,
    missing = NULL, average_repeats = NULL, stack = NULL, header = NULL, skip = NULL, sheet = NULL, block = NULL,
    encoding = NULL, decimal = NULL, dates = NULL,
    local_workers = NULL, nats = NULL, listen = NULL, nats_domain = NULL, require_kernel = NULL,
    token = NULL, creds = NULL, tls_ca = NULL, tls_cert = NULL, tls_key = NULL, log_format = NULL, log_level = NULL) {
  check_names(list(...), names(formals(curvesweep)), "curvesweep")
  # Unlike mget(), this reports a mistake in an argument's expression as R usually does.
  options <- lapply(stats::setNames(nm = run_arguments()), get, envir = environment())
  run_sweep(x, check_options(options), argvals, labels, quiet)
}

run_sweep <- function(x, options, argvals, labels, quiet) {
  scratch <- new_scratch()
  on.exit(unlink(scratch, recursive = TRUE))
  input <- stage(x, options, scratch, argvals, labels)
  options <- input$options
  if (inherits(options[["like"]], "curvesweep")) {
    options$like <- write_model(options[["like"]], file.path(scratch, "like.json"))
  }
  log <- new_log(input$aliases, quiet, options[["log_format"]])
  if (isTRUE(options[["dry_run"]])) {
    forecast <- reword(succeed(run_program("run", input$files, options, log))$output)
    cat(forecast)
    return(invisible(forecast))
  }

  temporary <- is.null(options[["out"]])
  folder <- if (temporary) new_folder() else options[["out"]]
  options$out <- folder
  ending <- NULL
  if (temporary) {
    # Also if the caller's handler of a warning leaves this call. Then nobody has been told of the folder.
    on.exit(if (!is_resumable(ending, options$out)) unlink(options$out, recursive = TRUE), add = TRUE)
  }
  ending <- run_program("run", input$files, options, log)
  if (temporary && ending$status %in% c(exit_done, exit_given_up) && !ending$interrupted) {
    folder <- adopt_folder(folder)
  }
  check_sweep(ending, folder)
  input <- describe_input(input, folder)
  new_fit(folder, ending$output, input)
}

is_resumable <- function(ending, folder) !is.null(ending) && ending$status != exit_usage && has_store(folder)

# Returns if the sweep has an answer, be it only a provisional one.
check_sweep <- function(ending, folder) {
  if (ending$interrupted) {
    resume_interrupt(paste("The sweep was interrupted.", resume_advice(folder)), folder)
  }
  if (ending$status == exit_stopped) {
    text <- paste("The sweep stopped before its end.", resume_advice(folder))
    if (!has_answer(folder)) {
      fail(text, class = "curvesweep_stopped", folder = folder)
    }
    warn(text, " The result is provisional.", class = "curvesweep_stopped", folder = folder)
  } else if (ending$status == exit_given_up) {
    warn(ending$failure)
  } else if (!ending$status %in% c(exit_done, exit_usage) && has_store(folder)) {
    fail(ending$failure, "\n", resume_advice(folder), folder = folder)
  } else {
    succeed(ending)
  }
}
