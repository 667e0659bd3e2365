reading_arguments <- c(
  "layout", "period", "period_start", "timezone", "align", "id_column", "label_column", "argument_column",
  "value_column", "channel_column", "ignore_column", "missing", "average_repeats", "stack", "header", "skip", "sheet",
  "block", "encoding", "decimal", "dates"
)
switch_arguments <- c("dry_run", "no_refine", "refine", "align", "average_repeats", "stack", "crop")
# Each value of these is a flag of its own. Other vectors are joined by commas.
repeated_arguments <- c("value_column", "ignore_column", "missing", "block")
path_arguments <- c("out", "like", "config", "creds", "tls_ca", "tls_cert", "tls_key")
# These travel in the environment, out of the process list. A URL may hold a password, and `listen` goes with it
# because the program sees that the two conflict only if they come from one source.
private_arguments <- c("token", "nats", "listen")

# The arguments of curvesweep() that are flags of `coordinator run`.
run_arguments <- function() setdiff(names(formals(curvesweep)), c("x", "...", "argvals", "labels", "quiet"))

check_names <- function(extra, known, caller) {
  given <- if (is.null(names(extra))) character(length(extra)) else names(extra)
  if (!all(nzchar(given))) {
    refuse(caller, "() got a value without a name: name it, as in `period = \"24h\"`")
  }
  for (name in setdiff(given, known)) {
    distance <- utils::adist(name, known, ignore.case = TRUE)
    near <- c(known[startsWith(known, name)], known[distance == min(distance) & distance <= min(2, nchar(name) / 2)])
    hint <- if (length(near) > 0) paste0("did you mean `", near[1], "`?") else paste0("see ?", caller)
    refuse(caller, "() has no argument `", name, "`: ", hint)
  }
}

# Keeps only what was given, since passing a default would change the search.
check_options <- function(options) {
  options <- Filter(Negate(is.null), options)
  for (name in names(options)) {
    check_option(name, options[[name]])
  }
  for (pair in list(c("refine", "no_refine"), c("no_refine", "refine"))) {
    if (isFALSE(options[[pair[1]]]) && !isFALSE(options[[pair[2]]])) {
      options[[pair[1]]] <- NULL
      options[[pair[2]]] <- TRUE
    }
  }
  paths <- names(options) %in% path_arguments & vapply(options, is.character, NA)
  options[paths] <- lapply(options[paths], path.expand)
  options
}

check_option <- function(name, value) {
  if (name %in% switch_arguments) {
    check_switch(name, value)
  } else if (name %in% path_arguments) {
    if (!is_text(value) && !(name == "like" && inherits(value, "curvesweep"))) {
      refuse("`", name, "` must be one path", if (name == "like") ", or a result of curvesweep()")
    }
  } else if (name == "q" && is.list(value)) {
    lapply(value, check_values, name = name)
  } else {
    check_values(name, value)
  }
}

check_switch <- function(name, value) {
  if (!isTRUE(value) && !isFALSE(value)) {
    refuse("`", name, "` must be TRUE or FALSE")
  }
}

check_values <- function(name, value) {
  if (!is.atomic(value) || length(value) == 0 || anyNA(value)) {
    refuse("`", name, "` must be a number, a text or a vector of them, without NA. Leave it out for the default")
  }
}

is_text <- function(value) is.character(value) && length(value) == 1 && !is.na(value) && nzchar(value)

# The texts of an argument: one for each time that its flag is given.
flag_texts <- function(name, value) {
  if (is.list(value)) {
    return(vapply(value, flag_texts, "", name = name))
  }
  texts <- if (inherits(value, "difftime") || (name == "max_time" && is.numeric(value))) {
    duration_text(value)
  } else if (is.logical(value)) {
    if (name == "header") ifelse(value, "yes", "no") else tolower(value)
  } else if (name %in% c("d", "d1", "d2")) {
    sub("^Inf$", "none", as_text(value))
  } else {
    as_text(value)
  }
  if (name %in% repeated_arguments) texts else paste(texts, collapse = ",")
}

duration_text <- function(value) {
  plain <- function(number) format(number, digits = 17, scientific = FALSE, decimal.mark = ".")
  if (!inherits(value, "difftime")) {
    return(paste0(plain(value), "s"))
  }
  paste0(plain(as.numeric(value, units = "hours")), "h")
}

as_flags <- function(options) {
  flags <- lapply(setdiff(names(options), private_arguments), function(name) {
    paste0("--", chartr("_", "-", name), "=", flag_texts(name, options[[name]]))
  })
  as.character(unlist(flags))
}

as_variables <- function(options) {
  private <- intersect(names(options), private_arguments)
  texts <- vapply(private, function(name) flag_texts(name, options[[name]]), "")
  stats::setNames(texts, sprintf("CURVESWEEP_%s", toupper(private)))
}

reading_options <- function(options) options[names(options) %in% reading_arguments]
