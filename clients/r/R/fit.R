read_summary <- function(folder) jsonlite::read_json(file.path(folder, "summary.json"))

# Reads a folder's answer into an object that needs the folder no more.
new_fit <- function(folder, screen, input) {
  folder <- normalizePath(folder, "/")
  summary <- read_summary(folder)
  model_path <- file.path(folder, "model.json")
  model <- readBin(model_path, "raw", file.size(model_path))
  channels <- channel_names(parse_model(model))

  assignments <- read_table(file.path(folder, "assignments.csv"))
  clusters <- read_table(file.path(folder, "clusters.csv"))
  typical <- match(clusters$typical, assignments$id)
  reading <- remembered_reading(assignments$id, input)
  assignments$id <- restore_ids(assignments$id, input)
  clusters$typical <- assignments$id[typical]
  ids <- if (!identical(assignments$id, seq_len(nrow(assignments)))) as_text(assignments$id)
  is_mean <- grepl("[0-9]$", names(clusters))

  structure(class = "curvesweep", list(
    cluster = stats::setNames(assignments$cluster, ids),
    outlier = stats::setNames(assignments$outlier, ids),
    structure = or_na(summary$answer[["structure"]]),
    setting = summary$recommended,
    clusters = clusters[!is_mean],
    outliers = outlier_table(assignments),
    solutions = solution_table(summary$answer$solutions),
    winners = read_table(file.path(folder, "winners.csv")),
    assignments = assignments,
    means = split_channels(clusters[is_mean], channels, ":"),
    curves = kept_curves(input[["curves"]], channels),
    state = summary$state,
    folder = folder,
    report = file.path(folder, "report.html"),
    details = summary,
    screen = reword(without_file_list(screen)),
    model = model,
    reading = reading
  ))
}

# What predict() must know of the input, beyond what the model holds.
remembered_reading <- function(read_ids, input) {
  reading <- input[intersect(names(input), c("ts_period", "ts_points", "id_column", "is_long"))]
  source <- find_id_source(read_ids, input)
  if (!is.na(source)) {
    reading$id_column <- names(input$id_candidates)[source]
    reading$is_long <- length(input$id_candidates[[source]]) > length(read_ids)
  }
  reading
}

parse_model <- function(model) {
  text <- rawToChar(model)
  Encoding(text) <- "UTF-8"
  jsonlite::parse_json(text)
}

channel_names <- function(model) {
  unnamed <- c(grep("^[0-9]+$", unlist(model$reading[["value_columns"]]), invert = TRUE, value = TRUE), "value")
  vapply(model$channels, function(channel) c(channel[["name"]], unnamed)[1], "")
}

kept_curves <- function(table, channels) {
  if (is.data.frame(table)) split_channels(table[!names(table) %in% c("id", "label")], channels, "_") else table
}

or_na <- function(text) if (is.null(text)) NA_character_ else text

outlier_table <- function(assignments) {
  odd <- which(assignments$outlier)
  odd <- odd[order(-assignments$outlier_score[odd])]
  columns <- c(
    id = "id", cluster = "cluster", score = "outlier_score", kind = "outlier_kind", channel = "outlier_channel",
    from = "outlier_from", to = "outlier_to"
  )
  stats::setNames(assignments[odd, columns], names(columns))
}

solution_table <- function(solutions) {
  texts <- function(field) vapply(solutions, function(solution) or_na(solution[[field]]), "")
  data.frame(
    setting = texts("setting"), description = texts("description"), view = texts("view"),
    structure = texts("structure"),
    ari = vapply(solutions, function(solution) c(solution[["ari_with_recommended"]], NA_real_)[1], 0)
  )
}

without_file_list <- function(screen) {
  paragraphs <- strsplit(screen, "\n\n", fixed = TRUE)[[1]]
  is_list <- grepl("\n +report[.]html ", paragraphs)
  paste(trimws(paragraphs[!is_list], "right"), collapse = "\n\n")
}

check_fit <- function(fit) {
  if (!inherits(fit, "curvesweep")) {
    refuse("`fit` must be a result of curvesweep()")
  }
}

write_model <- function(fit, path) {
  check_fit(fit)
  if (!is_text(path)) {
    refuse("`path` must be one path")
  }
  writeBin(fit$model, path)
  invisible(path)
}
