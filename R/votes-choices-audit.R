# Columns that play no role, but whose name and values say that they should.

count_names <- c("n", "count", "counts", "freq", "wins", "nwins", "nchoices", "nvotes")
# What both stimuli of a choice may share, beyond the usual names of a content.
material_names <- c("utterance", "utt", "prompt", "video", "image", "clip", "song", "track")

audit_choices <- function(choices, selections) {
  columns <- as.list(choices)
  roles <- columns[intersect(choice_roles, names(columns))]
  others <- Filter(is_plain_column, columns[setdiff(names(columns), choice_roles)])
  lacks_content <- is.null(roles$content) && is.null(selections$content)
  if (is.null(gold_of(choices))) {
    given <- c(choice_outcomes, choices$first, choices$second)
    for (doubt in doubt_gold(others, given, selections)) {
      raise_warning("gold", c(doubt$text, i = "Give `gold = gold`, or else `gold = NULL`."))
    }
  }
  for (name in names(others)) {
    doubt_unused_column(name, others[[name]], roles, lacks_content)
  }
}

doubt_unused_column <- function(name, values, roles, lacks_content) {
  key <- sub("(id|name)$", "", name_keys(name))
  if (key %in% count_names && counts_choices(values, roles)) {
    raise_warning("unused_column", c(
      "{.field {name}} seems to count choices, but each row was taken for one.",
      i = "If so, repeat each row that often, as {.fn tidyr::uncount} does."
    ))
  } else if (is_question_name(name) && splits_repetitions(values, roles)) {
    raise_warning("unused_column", c(
      "Answers that differ in {.field {name}} were taken for repetitions of one question.",
      i = "If they are not, keep the rows of one: {name_some(as_labels(unique(values)))}."
    ))
  } else if (lacks_content && key %in% material_names && groups_choices(values)) {
    raise_message("unused_column", c(
      "{.field {name}} was not taken for the content, so no interval allows for new contents.",
      i = "Give it as {.arg content}, or say {.code content = NULL}."
    ))
  }
}

# A tally has each kind of row once. Numbers that mostly rise by 1 are those of trials.
counts_choices <- function(values, roles) {
  is.numeric(values) && any(values != 1, na.rm = TRUE) && !anyDuplicated(group_ids(roles)) &&
    !isTRUE(mean(diff(values) == 1, na.rm = TRUE) > 0.5)
}

# Whether a subject meets most pairs again under another of a few values.
splits_repetitions <- function(values, roles) {
  trial <- group_ids(c(
    roles[intersect(c("subject", "content"), names(roles))],
    list(pmin(roles$first, roles$second), pmax(roles$first, roles$second))
  ))
  cell <- group_ids(list(trial, values))
  # The numbers of a questionnaire's items tell the pairs apart; a question is asked of them all.
  asked <- max(cell) / max(trial)
  asked > max(1, length(unique(values)) / 2)
}

groups_choices <- function(values) {
  anyDuplicated(values) > 0 && length(unique(values)) > 1
}
