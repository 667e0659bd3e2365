# Puts the program's words in R's terms: `--max-iter 50` becomes `max_iter = 50`.
reword <- function(text, aliases = character()) {
  for (path in names(aliases)) {
    text <- name_rows(text, path, aliases[[path]])
    text <- gsub(path, aliases[[path]], text, fixed = TRUE)
  }
  text <- gsub("[.]? See: coordinator \\w+ --help", "", text)
  text <- gsub("`?coordinator report \\S+ --setting NAME`?", "`choose_setting(fit, \"NAME\")`", text)
  text <- gsub("`coordinator predict`", "`predict()`", text, fixed = TRUE)
  text <- gsub("the same command", "the same call", text, fixed = TRUE)
  text <- gsub("repeat that flag for", "give a vector for", text, fixed = TRUE)
  text <- gsub("in assignments.csv", "in `as.data.frame(fit)`", text, fixed = TRUE)
  text <- gsub("in winners.csv", "in `fit$winners`", text, fixed = TRUE)
  replace_matches(text, flag_pattern, reword_flag)
}

flag_pattern <- paste0(
  # A worker is started from a shell, so its command stays as it is.
  "\\bworker --[^\\n]*(*SKIP)(*FAIL)|",
  "(?<![\\w\"'-])--([a-z][a-z0-9-]*)",
  # The next word, without its closing punctuation.
  "(?:([ =])(\"[^\"]*\"|(?!--)[^\\s`]*[^\\s`.,:;)]))?"
)

flag_choices <- c(
  "auto", "none", "stable", "rows", "columns", "long", "yes", "no", "point", "comma", "dmy", "mdy", "bspline",
  "fourier", "log", "log1p", "sqrt", "center", "zscore", "plain", "shape", "slope", "timing"
)
joining_words <- c("or", "and", "if", "to", "needs", "is", "names", "for", "with", "as", "in", "takes", "must")

reword_flag <- function(whole, flag, separator, word) {
  name <- chartr("-", "_", flag)
  if (!name %in% c(run_arguments(), "crop", "setting")) {
    return(whole)
  }
  if (name %in% switch_arguments) {
    return(paste0("`", name, " = TRUE`", if (separator == " ") paste0(" ", word)))
  }
  if (separator == "=" || is_flag_value(name, word)) {
    return(paste0("`", name, " = ", as_r_value(word), "`"))
  }
  paste0("`", name, "`", separator, word)
}

is_flag_value <- function(name, word) {
  takes_any_word <- endsWith(name, "_column") || name %in% c("sheet", "setting", "out")
  grepl("^[-0-9\"]", word) || word %in% flag_choices || (takes_any_word && nzchar(word) && !word %in% joining_words)
}

as_r_value <- function(word) {
  parts <- strsplit(word, ",", fixed = TRUE)[[1]]
  if (grepl("^[0-9]+-[0-9]+$", word)) {
    sub("-", ":", word, fixed = TRUE)
  } else if (!anyNA(suppressWarnings(as.numeric(parts)))) {
    if (length(parts) > 1) paste0("c(", toString(parts), ")") else word
  } else if (startsWith(word, "\"")) {
    word
  } else {
    encodeString(word, quote = "\"")
  }
}

# A line of a file that the user never saw is a row of their data, after the header.
name_rows <- function(text, path, alias) {
  pattern <- paste0("\\Q", path, "\\E, line ([0-9]+)(?:, column [0-9]+)?")
  replace_matches(text, pattern, function(whole, line) {
    if (line == "1") alias else paste0(alias, ", row ", as.integer(line) - 1L)
  })
}

# Calls `replacement` with each match and its groups.
replace_matches <- function(text, pattern, replacement) {
  found <- gregexpr(pattern, text, perl = TRUE)
  regmatches(text, found) <- lapply(regmatches(text, found), function(matches) {
    groups <- regmatches(matches, regexec(pattern, matches, perl = TRUE))
    vapply(groups, function(group) do.call(replacement, as.list(group)), "")
  })
  text
}
