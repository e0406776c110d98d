# What a printout, a paragraph or a report answers: which conditions, and for whom.

# `by` is a quosure; the other arguments are NULL for what suits the fit. The result has
#   by            the columns that make a condition, or NULL where there are not two conditions
#   is_between    whether one of them is a factor between subjects
#   contents_are  "new", "same", "unnamed" where the votes name none, or "unused" without conditions
#   contents, subjects         for the conditions
#   interval, stimuli_subjects for the stimuli
frame_question <- function(fit, by = rlang::quo(NULL), contents = NULL, subjects = NULL,
                           interval = NULL, call = rlang::caller_env()) {
  if (!is.null(contents)) check_choice(contents, c("new", "same"), call = call)
  if (!is.null(subjects)) check_choice(subjects, c("new", "same"), call = call)
  # The intervals of ITU-T P.910 are for the panel that was tested.
  follows_itu <- method_of(fit) == "ap" && !identical(subjects, "new")
  interval <- interval %||% if (follows_itu) "stimulus" else "model"
  check_choice(interval, intervals_of(fit), call = call)
  stimuli <- stimuli_of(fit)
  columns <- if (!rlang::quo_is_null(by)) grouping_columns(fit, by, call, !is_choice_fit(fit))
  by <- if (!is.null(columns)) {
    names(columns)
  } else if (length(unique(stats::na.omit(stimuli[["condition"]]))) > 1) {
    "condition"
  }
  contents_are <- if (is.null(by)) "unused" else nature_of_contents(fit, by, contents)
  list(
    by = by, is_between = length(attr(columns, "of_subjects")) > 0, contents_are = contents_are,
    contents = if (contents_are %in% c("same", "unused")) "same" else "new",
    subjects = subjects %||% "new", interval = interval,
    stimuli_subjects = if (is_for_this_panel(fit)) subjects %||% "same" else "new"
  )
}

nature_of_contents <- function(fit, by, asked) {
  stimuli <- stimuli_of(fit)
  in_condition <- !identical(by, "condition") | !is.na(stimuli[["condition"]] %||% NA)
  content <- stimuli[["content"]][in_condition]
  is_named <- !all(is.na(content))
  # A stimulus of choices is its condition, however many scenes were shown.
  has_one <- if (is_named) {
    length(unique(content)) == 1 | "content" %in% by
  } else {
    identical(by, "condition") & !is_choice_fit(fit) &
      !anyDuplicated(stimuli[["condition"]][in_condition])
  }
  contents <- asked %||% if (has_one) "same" else "new"
  if (contents == "new" && !is_named) "unnamed" else contents
}

# Completes "The confidence intervals are for ...".
name_population <- function(subjects, contents_are = "unused") {
  paste0(
    if (subjects == "new") "a new panel" else "this panel",
    switch(contents_are, new = " and new contents", same = " and these contents")
  )
}

# Calls conditions(), compare_quality() or anova() for the question.
ask <- function(table_of, fit, question, ...) {
  rlang::inject(table_of(
    fit, ...,
    by = !!question$by, contents = question$contents, subjects = question$subjects
  ))
}
