flags_in <- function(help) {
  lines <- strsplit(help, "\n")[[1]]
  flags <- regmatches(lines, regexpr("^(  |  -h, |      )--\\K[a-z0-9-]+", lines, perl = TRUE))
  setdiff(chartr("-", "_", flags), c("help", "version"))
}

test_that("every flag is an argument", {
  expect_setequal(run_arguments(), flags_in(coordinator("run", "--help")))
  expect_setequal(c(reading_arguments, "crop", "log_format", "log_level"), flags_in(coordinator("predict", "--help")))
})

test_that("only what was given is passed, and secrets are not on the command line", {
  options <- check_options(list(
    k = 2:3, alpha = NULL, d = c(1, Inf), q = list(1:2, 3), seed = 1e5, refine = FALSE, header = TRUE, max_time = 90,
    missing = c(-999, 0.1), token = "secret", nats = "nats://user:secret@broker.example.org"
  ))
  expect_setequal(as_flags(options), c(
    "--k=2,3", "--d=1,none", "--q=1,2", "--q=3", "--seed=100000", "--no-refine=true", "--header=yes", "--max-time=90s",
    "--missing=-999", "--missing=0.1"
  ))
  expect_named(as_variables(options), c("CURVESWEEP_TOKEN", "CURVESWEEP_NATS"))
})

test_that("vectors and lists shape the grid", {
  grid <- curvesweep(curves, q = list(1, c(1, 1)), alpha = c(0.05, 0.1), d = Inf, starts = 20, quiet = TRUE)
  expect_identical(grid$winners$k, c(1L, 1L, 2L, 2L))
  expect_identical(unique(grid$winners$d1), Inf)
  expect_identical(grid$structure, NA_character_)
})

test_that("a mistake names the argument", {
  expect_error(curvesweep(curves, maxiter = 5), "did you mean `max_iter`")
  expect_error(curvesweep(curves, 2, 0.1), "without a name")
  expect_error(curvesweep(curves, k = NA), "`k` must be")
  expect_error(curvesweep(curves, align = "yes"), "`align` must be TRUE or FALSE")
  expect_error(small_sweep(curves, max_iter = -1), "`max_iter", class = "curvesweep_input_error")
  expect_error(predict(fit, curves, k = 2), "no argument `k`")
})

test_that("flags in messages become arguments", {
  expect_identical(
    reword("cut it with --period, such as --period 24h or --id-column day. Give --align --crop, or --k 1-3."),
    paste(
      "cut it with `period`, such as `period = \"24h\"` or `id_column = \"day\"`.",
      "Give `align = TRUE` `crop = TRUE`, or `k = 1:3`."
    )
  )
  untouched <- "the curve \"--k\" can join with: worker --nats nats://head:4222 --token TOKEN"
  expect_identical(reword(untouched), untouched)
})

test_that("a dry run prints a forecast and writes nothing", {
  out <- tempfile()
  expect_output(small_sweep(curves, dry_run = TRUE, out = out), "fits")
  expect_false(file.exists(out))
})

test_that("like numbers the clusters as another result does", {
  fewer <- curves[c(1:30, 31:50), ]
  others <- curves[c(1:20, 31:60), ]
  first <- small_sweep(fewer)
  expect_false(small_sweep(others)$cluster[["c01"]] == first$cluster[["c01"]])
  expect_identical(small_sweep(others, like = first)$cluster[["c01"]], first$cluster[["c01"]])
})
