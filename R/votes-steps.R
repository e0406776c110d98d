# What the steps from votes to votes share.

# The old scale no longer holds, and a row whose new score is NA is no vote. The votes remember each
# `step`, so that a report can name it.
with_scores <- function(votes, score, step, removed_bias = NULL, metadata = metadata_of(votes)) {
  metadata$scale <- NULL
  metadata$removed_bias <- removed_bias
  metadata$steps <- c(metadata$steps, step)
  votes$score <- score
  state_metadata(if (anyNA(score)) votes[!is.na(score), ] else votes, metadata)
}

# The votes after `step` was taken within each question, or NULL if they answer only one. What the
# step subtracted is kept with its question: see keep_asked().
within_questions <- function(votes, step) {
  if (!asks_several(votes)) {
    warn_of_pooling(votes)
    return(NULL)
  }
  votes$.row <- seq_len(nrow(votes))
  rows <- split(votes$.row, as_labels(votes$question))
  parts <- Map(rows, names(rows), f = function(own, question) {
    prefix_conditions(paste0("For question ", name_some(question), ": "), step(votes[own, ]))
  })
  join <- function(read) {
    records <- Filter(length, lapply(parts, function(part) read(metadata_of(part))))
    tables <- lapply(records, function(record) new_table(record[names(record) != "question"]))
    if (length(tables) > 0) c(vctrs::vec_rbind(!!!tables, .names_to = "question"))
  }
  metadata <- metadata_of(parts[[1]])
  metadata$differenced$offsets <- join(function(known) known$differenced$offsets)
  metadata$differenced$noise <- join(function(known) known$differenced$noise)
  pluck <- function(name) unlist(lapply(parts, `[[`, name), use.names = FALSE)
  score <- pluck("score")[match(votes$.row, pluck(".row"))]
  votes$.row <- NULL
  with_scores(votes, score, NULL, join(function(known) known$removed_bias), metadata)
}

# For whatever takes its votes for answers to one question, once the columns `apart` are set apart.
warn_of_pooling <- function(votes, remedy = "Take the rows of one value at a time.", apart = NULL) {
  standing <- if (was_found_pooled(votes)) standing_diagnostics(votes)
  found <- Filter(function(diagnostic) diagnostic$kind == "pooled", standing)
  columns <- c(if (asks_several(votes)) "question", unlist(lapply(found, `[[`, "facts")))
  warn_if(
    !all(columns %in% apart), "pooled",
    "This pools votes that differ in {name_some(setdiff(columns, apart))}.", i = "{remedy}"
  )
}
