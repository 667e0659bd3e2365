# A ts is cut here, by counting, since its times are fractions that would not fall on the same arguments each cycle.
stage_ts <- function(x, options, place, grid) {
  period <- options[["period"]]
  options[c("period", "layout")] <- NULL
  if (is.null(period) && NCOL(x) > 1) {
    return(stage_matrix(t(unclass(x)), options, place, argvals = as.numeric(stats::time(x))))
  }
  if (!is.null(options[["period_start"]])) {
    refuse("`period_start` does not go with a ts: give a data frame of times and values instead")
  }
  period <- ts_period(period, stats::frequency(x), place$name)
  curves <- cut_ts(x, period)
  if (identical(options[["basis"]], "fourier")) {
    options$period <- ncol(curves)
  }
  c(stage_matrix(curves, options, place, grid = grid), list(ts_period = period, ts_points = ncol(curves)))
}

stage_vector <- function(x, options, place, grid) {
  if (!is.numeric(options[["period"]])) {
    refuse("`", place$name, "` is one long series: give `period` as the number of values in a curve, as `period = 24`")
  }
  stage_ts(stats::ts(as.vector(x)), options, place, grid)
}

# The length of a curve, in the series' own unit of time.
ts_period <- function(period, frequency, name) {
  if (is.null(period) || (identical(period, "1y") && frequency %in% c(4, 12))) {
    period <- 1
  }
  points <- if (is.numeric(period) && length(period) == 1) period * frequency else NA
  if (!isTRUE(points >= 2 && abs(points - round(points)) < 1e-6)) {
    refuse(
      "`", name, "` is a ts of frequency ", frequency, ", so `period` must be a number in its unit of time that holds ",
      "a whole number of values, such as `period = ", as_text(signif(24 / frequency, 10)), "` for 24 of them"
    )
  }
  period
}

# One row for each period of each series, named by the time at which it begins. Partial periods have gaps.
cut_ts <- function(x, period) {
  frequency <- stats::frequency(x)
  points <- round(period * frequency)
  start <- stats::tsp(x)[1]
  origin <- floor(start + getOption("ts.eps"))
  before <- round((start - origin) * frequency)
  count <- ceiling((before + NROW(x)) / points)
  values <- matrix(NA_real_, count * points, NCOL(x))
  values[before + seq_len(NROW(x)), ] <- x
  ids <- as_text(signif(origin + (seq_len(count) - 1) * period, 12))
  if (NCOL(x) > 1) {
    ids <- paste(rep(colnames(x), each = count), ids)
  }
  curves <- matrix(values, ncol = points, byrow = TRUE, dimnames = list(ids, NULL))
  curves[rowSums(!is.na(curves)) > 0, , drop = FALSE]
}
