# Tables that users bring, with a row for each stimulus: metrics, or rates.

# The table's other columns as a list, in the order of `stimuli`, and NA where it has no row.
align_stimuli <- function(table, stimuli, arg, call) {
  if (!is.data.frame(table)) {
    raise_bad_argument(table, "a data frame with a row for each stimulus", arg, call)
  }
  refuse <- function(kind, problem, remedy) {
    raise_error(kind, c("{.arg {arg}} {problem}.", i = "{remedy}"), call = call)
  }
  if (!"stimulus" %in% names(table)) {
    refuse("column", "has no column `stimulus`", "Give that name to its column of labels.")
  }
  unclear <- duplicated(names(table)) | names(table) %in% c("", NA) |
    !vapply(table, is_single_column, NA)
  if (any(unclear)) {
    refuse(
      "column", paste("cannot be read in", name_places(which(unclear), "column")),
      "Each column needs a name of its own, and one plain value in a row."
    )
  }
  labels <- as_labels(table[["stimulus"]])
  repeated <- intersect(labels[duplicated(labels)], stimuli)
  if (length(repeated) > 0) {
    refuse(
      "label", paste("has several rows for", count_stimuli(repeated)),
      "Keep one row for each stimulus, or average them."
    )
  }
  unmatched <- !labels %in% stimuli
  if (all(unmatched)) {
    refuse(
      "label", "names none of the scored stimuli",
      paste0("Make the labels the same. The scores are of ", name_some(stimuli, 2), ".")
    )
  }
  if (any(unmatched)) {
    raise_warning("unmatched", c(
      "Left out of {.arg {arg}}, since the scores lack them: {count_stimuli(labels[unmatched])}.",
      i = "Check their labels against those of the scores, or remove these rows."
    ))
  }
  lapply(as.list(table)[names(table) != "stimulus"], `[`, match(stimuli, labels))
}

# Warns of the stimuli that are `lacking` something, and returns where the others are.
leave_out <- function(stimuli, lacking, what, remedy) {
  if (any(lacking)) {
    raise_warning("left_out", c(
      "Left out for want of {what}: {count_stimuli(stimuli[lacking])}.", i = "{remedy}"
    ))
  }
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
