# Tables that users bring, with a row for each stimulus: metrics, or rates.

# The table's other columns as a list, in the order of `stimuli`, and NA where it has no row.
align_stimuli <- function(table, stimuli, arg, call) {
  labels <- check_stimulus_table(table, stimuli, arg, call)
  unmatched <- !labels %in% stimuli
  warn_if(
    any(unmatched), "unmatched",
    "Left out of {.arg {arg}}, since the scores lack them: {count_stimuli(labels[unmatched])}.",
    i = "Check their labels against those of the scores, or remove these rows."
  )
  lapply(as.list(table)[names(table) != "stimulus"], `[`, match(stimuli, labels))
}

# Warns of the stimuli that are `lacking` something, and returns where the others are.
leave_out <- function(stimuli, lacking, what, remedy) {
  problem <- "Left out, since they lack {what}: {count_stimuli(stimuli[lacking])}."
  warn_if(any(lacking), "left_out", problem, i = "{remedy}")
  !lacking
}

leave_out_unscored <- function(scores, wanted) {
  unscored <- wanted & is.na(scores$estimate)
  wanted & leave_out(scores$stimulus, unscored, "a score", "For a fit, its printout says why.")
}

# Numbers from 1 in an order that the order of the rows does not change.
number_sorted <- function(labels) {
  match(labels, sort(unique(labels), method = "radix"))
}

# A stimulus without a content is a content of its own. `content` may be NULL.
number_contents <- function(content, stimuli) {
  content <- content %||% rep(NA, length(stimuli))
  number_sorted(paste(is.na(content), ifelse(is.na(content), stimuli, content)))
}
