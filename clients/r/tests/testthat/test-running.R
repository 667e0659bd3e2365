test_that("an interrupted script shows progress, stops the program, and leaves a folder that resumes", {
  skip_on_os("windows")
  child <- start_r(bquote({
    try(curvesweep(.(curves_file), k = 2, alpha = 0.1, d = 10, starts = 1e6, local_workers = 1))
    writeLines("went on")
  }))
  on.exit(child$kill())
  expect_match(read_until(child, "% done"), "% done", all = FALSE)
  child$interrupt()
  said <- read_until(child)
  child$wait()
  expect_false(child$get_exit_status() == 0)
  expect_false("went on" %in% said)
  folder <- sub(".*`out = \"(.*)\"`.*", "\\1", grep("to resume", said, value = TRUE))
  on.exit(unlink(folder, recursive = TRUE), add = TRUE)
  expect_identical(jsonlite::read_json(file.path(folder, "summary.json"))$state, "partial")

  # The folder's lock would refuse this if the program still ran.
  resumed <- small_sweep(curves, out = folder)
  expect_same_answer(resumed, reference)
  expect_lt(resumed$details$new_fits, fit$details$new_fits)
})

test_that("max_time ends a sweep with a condition that names the folder", {
  stopped <- tryCatch(
    curvesweep(curves, k = 2, alpha = 0.1, d = 10, starts = 1e6, max_time = 0.2, local_workers = 1, quiet = TRUE),
    condition = identity
  )
  on.exit(unlink(stopped$folder, recursive = TRUE))
  expect_s3_class(stopped, "curvesweep_stopped")
  expect_true(file.exists(file.path(stopped$folder, "sweep.db")))
})

test_that("the package's worker does the fits of a fleet, and the token stays out of the result", {
  worker <- NULL
  on.exit(worker$kill())
  join <- function(condition) {
    url <- regmatches(conditionMessage(condition), regexpr("nats://127[0-9.:]+", conditionMessage(condition)))
    if (length(url) == 1 && is.null(worker)) {
      variables <- c("current", CURVESWEEP_TOKEN = "open-sesame")
      worker <<- processx::process$new(curvesweep_program("worker"), c("--nats", url, "--slots=1"), env = variables)
    }
    invokeRestart("muffleMessage")
  }
  shared <- withCallingHandlers(message = join, curvesweep(
    curves, k = 2, alpha = 0.1, d = 10, starts = 5,
    listen = "127.0.0.1:0", token = "open-sesame", local_workers = 0, max_time = "2m"
  ))
  expect_same_answer(shared, reference)
  expect_length(grepRaw("open-sesame", serialize(shared, NULL)), 0)
})

test_that("CURVESWEEP_COORDINATOR names another program", {
  skip_on_os("windows")
  on.exit(Sys.unsetenv("CURVESWEEP_COORDINATOR"))
  link <- tempfile()
  file.copy(curvesweep_program(), link)
  Sys.setenv(CURVESWEEP_COORDINATOR = link)
  expect_identical(curvesweep_program(), normalizePath(link))
  expect_same_answer(small_sweep(curves), reference)
  unlink(link)
  expect_error(small_sweep(curves), "CURVESWEEP_COORDINATOR")
})

test_that("the command for workers is shown even when quiet, and its token is not kept", {
  skip_on_os("windows")
  # The program makes a token only for a public address, so a wrapper prints the invitation.
  wrapper <- tempfile()
  writeLines(c(
    "#!/bin/sh",
    "[ $1 != run ] || echo 'worker --nats nats://head.example.org:4222 --token open-sesame'",
    paste("exec", shQuote(curvesweep_program()), "\"$@\"")
  ), wrapper)
  Sys.chmod(wrapper, "755")
  on.exit(Sys.unsetenv("CURVESWEEP_COORDINATOR"))
  Sys.setenv(CURVESWEEP_COORDINATOR = wrapper)
  expect_message(invited <- small_sweep(curves), "--token open-sesame")
  expect_length(grepRaw("open-sesame", serialize(invited, NULL)), 0)
})
