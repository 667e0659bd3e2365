new_scratch <- function() {
  scratch <- tempfile("curvesweep-input-")
  dir.create(scratch)
  scratch
}

# R deletes tempdir() as it exits, which a script does when it is interrupted. So a sweep runs beside that folder.
new_folder <- function() {
  folder <- tempfile("curvesweep-", dirname(tempdir()))
  if (!dir.create(folder, showWarnings = FALSE, mode = "0700")) {
    fail("cannot make a folder in ", dirname(folder), ": name one with `out`", class = "curvesweep_input_error")
  }
  folder
}

# A finished sweep moves into tempdir(), so that it goes when the session does.
adopt_folder <- function(folder) {
  inside <- file.path(tempdir(), basename(folder))
  if (suppressWarnings(file.rename(folder, inside))) inside else folder
}

has_store <- function(folder) file.exists(file.path(folder, "sweep.db"))

has_answer <- function(folder) {
  file.exists(file.path(folder, "summary.json")) && !is.null(read_summary(folder)[["recommended"]])
}

resume_advice <- function(folder) {
  if (!has_store(folder)) {
    return("No fit had been made yet.")
  }
  path <- encodeString(normalizePath(folder, "/"), quote = "\"")
  paste0("Its fits are stored: to resume, repeat the call with `out = ", path, "`.")
}
