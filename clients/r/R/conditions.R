fail <- function(..., class = NULL, folder = NULL) {
  stop(errorCondition(paste0(...), folder = folder, class = c(class, "curvesweep_error")))
}

refuse <- function(...) fail(..., class = "curvesweep_input_error")

warn <- function(..., class = NULL, folder = NULL) {
  warning(warningCondition(paste0(...), folder = folder, class = c(class, "curvesweep_warning")))
}

# Carries on an interrupt that was held while the program stopped. It is no error, so try() in a loop does not hide it.
resume_interrupt <- function(text, folder = NULL) {
  message(text)
  signalCondition(structure(
    list(message = text, call = NULL, folder = folder),
    class = c("curvesweep_interrupt", "interrupt", "condition")
  ))
  invokeRestart("abort")
}
