# What is left of an id after the program has read and written it.
id_keys <- function(ids) gsub("^'|[[:space:]\u00a0]", "", as_text(ids))

# Gives the user's own ids back, with their type, so that a result can be merged with the data.
restore_ids <- function(read, input) {
  if (length(input[["ids"]]) == length(read)) {
    return(input[["ids"]])
  }
  keys <- id_keys(read)
  for (column in input[["id_candidates"]]) {
    ids <- if (length(column) == length(read)) column else unique(column[!is.na(column)])
    if (length(ids) == length(read) && identical(id_keys(ids), keys)) {
      return(ids)
    }
  }
  if (identical(read, as.character(seq_along(input[["row_names"]])))) input[["row_names"]] else read
}
