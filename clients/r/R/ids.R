# What is left of an id after the program has read and written it.
id_keys <- function(ids) gsub("^'|[[:space:]\u00a0]", "", as_text(ids))

# Gives the user's own ids back, with their type, so that a result can be merged with the data.
restore_ids <- function(read, input) {
  if (length(input[["ids"]]) == length(read)) {
    return(input[["ids"]])
  }
  source <- find_id_source(read, input)
  if (!is.na(source)) {
    return(one_per_curve(input$id_candidates[[source]], length(read)))
  }
  if (identical(read, as.character(seq_along(input[["row_names"]])))) input[["row_names"]] else read
}

# The place of the column from which the program took its ids, among the candidates, or NA.
find_id_source <- function(read, input) {
  keys <- id_keys(read)
  Position(x = input[["id_candidates"]], function(column) {
    ids <- one_per_curve(column, length(read))
    length(ids) == length(read) && identical(id_keys(ids), keys)
  })
}

one_per_curve <- function(column, count) if (length(column) == count) column else unique(column[!is.na(column)])
