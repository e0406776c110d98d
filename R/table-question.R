# From the user's arguments to a question for a fit; see fit-estimates.R.

variances <- c("moderated", "pooled", "separate")

# The estimates of conditions. `by` is a quosure.
ask_about_conditions <- function(fit, by, contents = "new", subjects = "new", variance = NULL,
                                 jointly = FALSE, call = rlang::caller_env()) {
  check_choice(contents, c("new", "same"), call = call)
  check_choice(subjects, c("new", "same"), call = call)
  if (!is.null(variance)) check_choice(variance, variances, call = call)
  columns <- grouping_columns(fit, by, call, of_subjects = !is_choice_fit(fit))
  index <- index_of_fit(fit)
  classes <- if (is_choice_fit(fit)) {
    classify_choices(fit, columns, call)
  } else {
    classify_votes(index, columns, names(columns) %in% attr(columns, "of_subjects"))
  }
  refuse_if(
    length(classes$labels) == 0, "column",
    "No stimulus has a value in {name_some(names(columns))}.",
    i = "Choose other columns.",
    call = call
  )
  inform_if(
    anyNA(classes[["condition"]] %||% classes$of_vote), "no_condition",
    "Left out, since they have no {paste(names(columns), collapse = ' or ')}:
     {name_unclassified(fit, classes)}."
  )
  question <- list(
    index = index, classes = classes, contents = contents, subjects = subjects, variance = variance,
    jointly = jointly, by = by
  )
  estimate(fit, question, call)
}

name_unclassified <- function(fit, classes) {
  if (is_grouped(classes)) {
    count_of(sum(is.na(classes$of_vote)), "vote")
  } else {
    count_stimuli(stimuli_of(fit)$stimulus[is.na(classes$condition)])
  }
}

# The estimates of stimuli or of conditions. `given` has those of `contents`, `subjects` and
# `variance` that the user gave.
ask_about <- function(fit, by, given, call = rlang::caller_env()) {
  if (!is_by_stimulus(by)) {
    return(rlang::exec(ask_about_conditions, fit, by, !!!given, call = call))
  }
  for (name in names(given)) {
    is_valid <- is.null(given[[name]]) || name != "variance" && identical(given[[name]], "same")
    wanted <- "left out for stimuli, which are compared as they were tested"
    check_argument(given[[name]], is_valid, wanted, name, call)
  }
  estimate(fit, list(index = index_of_fit(fit)), call)
}

# The same question, put to another fit of the same votes.
ask_again <- function(found, fit) {
  question <- found$question
  given <- question[intersect(c("contents", "subjects", "variance"), names(question))]
  ask_about(fit, question[["by"]] %||% rlang::quo("stimulus"), given, NULL)
}

# The columns of the stimuli that `by`, a quosure, chooses: by name, or as tidyselect does. Where
# columns `of_subjects` are allowed, that attribute names them.
grouping_columns <- function(fit, by, call = rlang::caller_env(), of_subjects = FALSE) {
  if (rlang::quo_is_null(by) || identical(rlang::quo_get_expr(by), "condition")) {
    condition <- require_trait(stimuli_of(fit), "condition", "to score conditions", call)
    return(list(condition = condition))
  }
  rows <- rows_of_fit(fit, "stimulus")
  named <- names_in(by, names(rows))
  if (identical(named, "condition")) {
    return(grouping_columns(fit, rlang::quo(NULL), call))
  }
  if (!is.null(named)) {
    choices <- c("condition", names(optional_columns(rows)))
    check_choice(named, unique(choices), several = TRUE, arg = "by", call = call)
    by <- rlang::quo(tidyselect::all_of(!!named))
  }
  chosen <- select_columns(rows, by, "stimulus", "by", call)
  refuse_if(
    length(chosen) == 0, "column",
    "{.arg by} selects no column.",
    i = "{list_constant_columns(rows, 'stimulus')}",
    call = call
  )
  is_constant <- function(of) vapply(.subset(rows, chosen), is_constant_in, NA, rows[[of]])
  between <- if (of_subjects) is_constant("subject") & !is_constant("stimulus") else FALSE
  of <- ifelse(between, "subject", "stimulus")
  columns <- Map(function(name, of) column_of_each(rows, name, of, "by", call), chosen, of)
  structure(columns, of_subjects = names(chosen)[between])
}

is_by_stimulus <- function(by) {
  identical(names_in(by), "stimulus") || rlang::quo_is_symbol(by, "stimulus")
}

# The strings that a quosure gives, or NULL if it is a selection of columns. As in tidyselect, one
# of the `columns` hides a variable of the same name.
names_in <- function(selection, columns = NULL) {
  expression <- rlang::quo_get_expr(selection)
  by_helper <- any(c("all_of", "any_of") %in% all.names(expression))
  if (by_helper || any(all.vars(expression) %in% columns)) {
    return(NULL)
  }
  value <- tryCatch(rlang::eval_tidy(selection), error = function(error) NULL)
  if (is.character(value)) value
}
