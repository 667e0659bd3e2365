exit_done <- 0L
exit_usage <- 2L
exit_given_up <- 3L
exit_stopped <- 130L

curvesweep_program <- function(name = c("coordinator", "worker")) {
  name <- match.arg(name)
  chosen <- if (name == "coordinator") path.expand(Sys.getenv("CURVESWEEP_COORDINATOR")) else ""
  if (nzchar(chosen)) {
    if (!utils::file_test("-f", chosen) || file.access(chosen, 1) != 0) {
      fail("CURVESWEEP_COORDINATOR is ", chosen, ", which is not a program: correct it, or unset it")
    }
    return(normalizePath(chosen))
  }
  path <- system.file("bin", paste0(name, if (.Platform$OS.type == "windows") ".exe"), package = "curvesweep")
  if (!nzchar(path)) {
    fail("this installation lacks the ", name, " program: install the package file for ", R.version$platform)
  }
  path
}

start_program <- function(command, operands, options, stdout) {
  options$log_format <- "json"
  program <- curvesweep_program()
  tryCatch(
    processx::process$new(
      program, c(command, as_flags(options), "--", operands),
      stdout = stdout, stderr = "|", env = c(environment_without(as_variables(options)), as_variables(options)),
      encoding = "UTF-8", windows_hide_window = TRUE,
      # A sweep may run for hours, and must not outlive an R that is killed.
      supervise = command == "run"
    ),
    error = function(cause) {
      fail("cannot start ", program, ". Is it built for ", R.version$platform, "?\n", conditionMessage(cause))
    }
  )
}

environment_without <- function(variables) {
  inherited <- unclass(Sys.getenv())
  inherited[!names(inherited) %in% names(variables)]
}

# Runs the coordinator to its end, or until `enough()`, and relays its log. `stdout` is a file, or "|" to collect it.
run_program <- function(command, operands, options, log, stdout = "|", enough = function() FALSE) {
  # A warning that the sweep is waiting for a worker is of no use once the sweep is over.
  if (getOption("warn") == 0) {
    saved <- base::options(warn = 1)
    on.exit(base::options(saved))
  }
  process <- start_program(command, operands, options, stdout)
  on.exit(stop_program(process), add = TRUE)
  output <- character()
  interrupted <- tryCatch({
    while (is_talking(process) && !enough()) {
      process$poll_io(200)
      log$take(process$read_error_lines())
      if (process$has_output_connection()) {
        output <- c(output, pass_invitation(process$read_output()))
      }
    }
    if (!is_talking(process)) process$wait()
    FALSE
  }, interrupt = function(condition) TRUE)
  stop_program(process)
  status <- process$get_exit_status()
  list(status = status, interrupted = interrupted, output = paste(output, collapse = ""), failure = log$failure(status))
}

is_talking <- function(process) {
  process$is_incomplete_error() || (process$has_output_connection() && process$is_incomplete_output())
}

# The command for workers is needed at once, and holds a token, so it is shown and not kept.
pass_invitation <- function(text) {
  if (!grepl("worker [^\n]*--nats", text)) {
    return(text)
  }
  message(gsub("a --token", "a `token`", text, fixed = TRUE), appendLF = FALSE)
  ""
}

# Lets the program write what it has. A second interrupt ends it at once, which loses only the fits under way.
stop_program <- function(process) {
  if (!process$is_alive()) {
    return(invisible())
  }
  process$interrupt()
  tryCatch(
    while (process$is_alive()) {
      process$wait(100)
      process$read_error()
      if (process$has_output_connection()) process$read_output()
    },
    interrupt = function(condition) process$kill()
  )
}

succeed <- function(ending) {
  if (ending$interrupted) {
    resume_interrupt("Interrupted.")
  }
  if (ending$status != exit_done) {
    fail(ending$failure, class = if (ending$status == exit_usage) "curvesweep_input_error")
  }
  ending
}
