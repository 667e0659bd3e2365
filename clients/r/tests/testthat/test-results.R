test_that("the verdict, the clusters and the outliers are at hand", {
  expect_identical(fit$structure, "separated")
  expect_identical(unname(lengths(split(fit$cluster, fit$cluster))), c(30L, 30L))
  expect_identical(as.list(fit$outliers[1, c("id", "kind", "from")]), list(id = "c07", kind = "spike", from = 5))
  expect_equal(fit$means$value[fit$cluster[["c60"]], ], colMeans(curves[31:60, ][!fit$outlier[31:60], ]))
  expect_output(print(fit), "60 curves, 2 clusters.*separated.*c07")
  words <- capture_output(print(summary(fit)))
  expect_match(words, "c07: spike")
  expect_no_match(words, "--[a-z]|coordinator|assignments.csv")
})

test_that("predict gives the command's answer", {
  new <- two_groups(3)
  model <- write_model(fit, tempfile())
  expected <- utils::read.csv(text = coordinator("predict", model, exact_csv(as_wide(new))))
  columns <- c("id", "cluster", "log_density", "outlier_score")
  expect_identical(predict(fit, new)[columns], expected[columns])
  expect_identical(predict(fit, unname(new[7, ]))$outlier_score, expected$outlier_score[7])
  expect_warning(predict(fit, new + 50), "outliers", class = "curvesweep_warning")
  expect_error(predict(fit, new, argvals = 0:23), "`crop = TRUE`", class = "curvesweep_input_error")
  expect_identical(nrow(suppressWarnings(predict(fit, new, argvals = 0:23, crop = TRUE))), 60L)
})

test_that("another setting can be chosen, until a later run takes the folder", {
  out <- tempfile()
  first <- curvesweep(curves, k = 1:2, alpha = 0.1, d = 10, starts = 5, out = out, quiet = TRUE)
  one <- choose_setting(first, "k1_alpha0.1_d10")
  expect_identical(one$cluster, stats::setNames(rep(1L, 60), rownames(curves)))
  expect_identical(choose_setting(one)$cluster, first$cluster)
  expect_gt(nrow(choose_setting(first, 1, false_alarms = 0.1)$outliers), nrow(first$outliers))
  expect_error(choose_setting(first, "absent"), "`setting", class = "curvesweep_input_error")
  expect_identical(curvesweep(curves, out = out, quiet = TRUE)$details$new_fits, 0L)
  expect_error(choose_setting(first), "a later run")
})

test_that("each plot draws the curves that it should, and restores the layout", {
  lines_drawn <- function(...) {
    grDevices::pdf(NULL)
    on.exit(grDevices::dev.off())
    grDevices::dev.control("enable")
    plot(fit, ...)
    expect_identical(graphics::par("mfrow"), c(1L, 1L))
    calls <- lapply(grDevices::recordPlot()[[1]], function(entry) entry[[2]])
    sum(vapply(calls, function(call) identical(call[[1]]$name, "C_plotXY") && identical(call[[3]], "l"), NA))
  }
  expect_identical(lines_drawn(), 62L)
  expect_identical(lines_drawn("means", xlab = "age"), 2L)
  expect_identical(lines_drawn("outliers", most = 3), 4L * nrow(fit$outliers))
  expect_error(plot(fit, channel = "knee"), "`channel`")
})

test_that("a saved result predicts and plots in a new process, with its folder gone", {
  saved <- small_sweep(curves)
  unlink(saved$folder, recursive = TRUE)
  expect_error(choose_setting(saved), "is gone")
  path <- tempfile()
  saveRDS(list(saved, curves), path)
  child <- start_r(bquote({
    both <- readRDS(.(path))
    grDevices::pdf(NULL)
    plot(both[[1]])
    writeLines(toString(predict(both[[1]], both[[2]])$cluster))
  }))
  expect_identical(read_until(child), toString(saved$cluster))
})

test_that("predict reads a single subject as it read the training table", {
  chicks <- suppressWarnings(small_sweep(ChickWeight))
  third <- suppressWarnings(predict(chicks, ChickWeight[ChickWeight$Chick == "3", ]))
  expect_identical(as.character(third$id), "3")
  expect_equal(third$log_density, chicks$assignments$log_density[3])
  expect_equal(predict(fit, as.data.frame(unname(curves)))$log_density, fit$assignments$log_density)
})
