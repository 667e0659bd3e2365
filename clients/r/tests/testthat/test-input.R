test_that("a matrix, a wide data frame and a path give the command's answer", {
  expect_same_answer(fit, reference)
  expect_same_answer(small_sweep(t(curves), layout = "columns"), reference)
  expect_same_answer(small_sweep(data.frame(curves)), reference)
  expect_same_answer(small_sweep(as_wide(curves)), reference)
  expect_same_answer(small_sweep(data.frame(name = rownames(curves), spectra = I(curves))), reference)
  expect_same_answer(small_sweep(curves_file), reference)
})

test_that("a data frame of another layout is read as its file would be", {
  expect_same_answer(small_sweep(data.frame(age = as.numeric(colnames(curves)), t(curves))), reference)
  with_units <- stats::setNames(as.data.frame(curves), paste0(colnames(curves), "nm"))
  expect_same_answer(small_sweep(with_units), reference)
})

test_that("argvals and labels describe a bare matrix", {
  bare <- small_sweep(unname(curves), argvals = seq(0, 11.5, by = 0.5), labels = rep(c("up", "down"), each = 30))
  expect_identical(bare$assignments$log_density, fit$assignments$log_density)
  expect_identical(bare$cluster, unname(fit$cluster))
  expect_identical(bare$winners$ccr, 1)
})

test_that("a long data frame keeps the type of its ids", {
  chicks <- suppressWarnings(small_sweep(
    ChickWeight, id_column = "Chick", argument_column = "Time", value_column = "weight", label_column = "Diet"
  ))
  file <- exact_csv(as.data.frame(ChickWeight))
  expect_same_answer(chicks, command_sweep(file, "--id-column=Chick", "--label-column=Diet"))
  expect_identical(chicks$assignments$id, unique(ChickWeight$Chick))
  expect_named(chicks$means, "weight")
})

test_that("times are cut by their own zone's clock, across a change to summer time", {
  time <- seq(as.POSIXct("2024-03-01", tz = "Europe/Madrid"), by = "hour", length.out = 60 * 24 - 1)
  load <- c(t(curves))[seq_along(time)]
  days <- small_sweep(data.frame(time, load), period = as.difftime(1, units = "days"))
  file <- exact_csv(data.frame(time = format(time, "%F %R"), load))
  expect_same_answer(days, command_sweep(file, "--period=24h"))
  expect_identical(names(days$cluster), format(as.Date("2024-03-01") + 0:59))
})

test_that("a ts gives a curve for each cycle, and a late start is a gap", {
  series <- stats::ts(c(t(curves))[-(1:2)], start = c(1901, 3), frequency = 24)
  expected <- curves
  expected[1, 1:2] <- NA
  dimnames(expected) <- list(1901:1960, 1:24)
  cycles <- small_sweep(series)
  expect_same_answer(cycles, command_sweep(exact_csv(as_wide(expected))))
  expect_identical(predict(cycles, stats::window(series, 1931))$cluster, unname(cycles$cluster[31:60]))
  expect_identical(unname(small_sweep(c(t(curves)), period = 24)$cluster), unname(fit$cluster))
  expect_same_answer(small_sweep(stats::ts(t(curves), start = 0, frequency = 2)), reference)
})

test_that("an array's channels give the answer of one file each", {
  knee <- two_groups(2) * 3
  both <- array(c(curves, knee), c(60, 24, 2), c(dimnames(curves), list(c("hip", "knee_2"))))
  joints <- small_sweep(both)
  expect_same_answer(joints, command_sweep(curves_file, exact_csv(as_wide(knee))))
  expect_equal(joints$curves$knee_2, knee, ignore_attr = TRUE)
  expect_identical(predict(joints, aperm(both, c(1, 3, 2)))$cluster, unname(joints$cluster))
})

test_that("every row keeps its place and its id", {
  odd <- curves
  odd[9, ] <- NA
  odd[10, 3] <- NaN
  ids <- c("=1+1", "twin", "twin", "# note", "a,\"b\"", "NA", "\u00e9", "007", rownames(curves)[-(1:8)])
  for (last in c("plain", "Total", "two\nlines", "")) {
    rownames(odd) <- c(ids[-60], last)
    kept <- suppressWarnings(small_sweep(odd))
    expect_identical(as.data.frame(kept)$id, rownames(odd))
    expect_identical(which(is.na(unname(kept$cluster))), 9L)
    expect_identical(kept$outliers$id[1], "\u00e9")
    expect_true(all(kept$clusters$typical %in% rownames(odd)))
  }
})

test_that("data that cannot be used is refused in R's terms", {
  refused <- function(x, pattern, ...) expect_error(small_sweep(x, ...), pattern, class = "curvesweep_input_error")
  refused(list(1, 2), "must be a numeric matrix")
  refused(curves[0, ], "`x` is empty")
  refused(1:100, "give `period`")
  refused(Nile, "frequency 1")
  refused(curves, "24 different values", argvals = 1:3)
  refused("absent.csv", "absent.csv")
  refused(replace(curves, 5, Inf), "^`x`, row 5: .*`missing = Inf`")
})
