# Columns that play no role, but whose name and values say that they should.

count_names <- c("n", "count", "counts", "freq", "wins", "nwins", "nchoices", "nvotes")
# What both stimuli of a choice may share, beyond the usual names of a content.
material_names <- c("utterance", "utt", "prompt", "video", "image", "clip", "song", "track")

# A reading of choices gains `diagnostics`, and the `materials` that may be its content.
audit_choices <- function(reading, request) {
  selections <- request$selections
  choices <- reading$choices
  columns <- as.list(choices)
  roles <- columns[intersect(choice_roles, names(columns))]
  taken <- c(choice_roles, declared_of(choices))
  others <- Filter(is_plain_column, columns[setdiff(names(columns), taken)])
  labels <- unique(c(unique(choices$first), unique(choices$second)))
  reading$lasting <- kinds_of(reading$diagnostics)
  reading$diagnostics <- c(
    reading$diagnostics, diagnose_marked(others), diagnose_lookalikes(labels),
    diagnose_grades(choices, request),
    diagnose_gold(others, c(choice_outcomes, labels), selections),
    flat_map(names(others), function(name) diagnose_unused_column(name, others[[name]], roles))
  )
  if (is.null(roles$content) && is.null(selections$content)) {
    is_material <- sub("(id|name)$", "", name_keys(names(others))) %in% material_names
    reading$materials <- names(Filter(groups_choices, others[is_material]))
  }
  reading
}

# The choices of a reading, once all that there is to say of it has been said.
release_choices <- function(reading, earlier = NULL, request = list()) {
  for (name in reading$materials) {
    raise_message("unused_column", c(
      "{.field {name}} was not taken for the content, so no confidence interval allows for new
       contents.",
      i = "Give it as {.arg content}, or say {.code content = NULL}."
    ))
  }
  raise_diagnostics(reading$diagnostics)
  record_diagnostics(reading$choices, reading, earlier, request[names(request) == "scale"])
}

diagnose_unused_column <- function(name, values, roles) {
  if (sub("(id|name)$", "", name_keys(name)) %in% count_names && counts_choices(values, roles)) {
    new_diagnostic(
      "unused_column", paste(name, "seems to count choices, but each row was taken for one."),
      "If so, repeat each row that often, as `tidyr::uncount()` does."
    )
  } else if (is_question_name(name) && parts_questions(name, values, roles)) {
    new_diagnostic(
      "unused_column",
      paste("Answers that differ in", name, "were taken for repetitions of one question."),
      c(
        advise_by(name, "fit_choices(choices"),
        paste0("Or keep the rows of one: ", name_some(as_labels(unique(values))), ".")
      ),
      facts = list(column = name),
      calls = flat_map(utils::head(unique(values), 2), function(value) {
        suggest_rows("For one question", name, value)
      })
    )
  }
}

# The same panel may answer all questions, or each its own.
parts_questions <- function(name, values, roles) {
  level <- number_values(values)
  splits_repetitions(values, roles) || (
    has_word(name, question_words) && max(level) > 1 && follows(level, number_values(roles$subject))
  )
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
