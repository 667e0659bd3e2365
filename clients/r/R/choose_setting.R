choose_setting <- function(fit, setting = NULL, false_alarms = NULL) {
  check_fit(fit)
  if (is.numeric(setting)) {
    if (!isTRUE(setting %in% seq_len(nrow(fit$solutions)))) {
      refuse("`setting` must be a name from `fit$winners`, or a row of `fit$solutions`, up to ", nrow(fit$solutions))
    }
    setting <- fit$solutions$setting[setting]
  }
  options <- check_options(list(setting = setting, false_alarms = false_alarms))
  if (!has_store(fit$folder)) {
    refuse(
      "the folder of this result, ", fit$folder, ", is gone. Run curvesweep() again, with `out` to keep its folder"
    )
  }
  if (!identical(read_summary(fit$folder)$started, fit$details$started)) {
    refuse("a later run has used the folder ", fit$folder, ": choose from that run's result")
  }
  ending <- succeed(run_program("report", fit$folder, options, new_log(quiet = TRUE)))
  new_fit(fit$folder, ending$output, c(list(ids = fit$assignments$id, curves = fit$curves), fit$reading))
}
