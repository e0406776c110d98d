# The scores of conditions and the errors of contrasts between them: what conditions(),
# compare_quality(), vcov() and the bridge to emmeans share.

# The columns of the stimuli that `by`, a quosure, chooses: by name, or as tidyselect does.
grouping_columns <- function(fit, by, call = rlang::caller_env()) {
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
  columns <- columns_of_each(rows, by, "stimulus", "by", call)
  if (length(columns) == 0) {
    raise_error(
      "column",
      c("{.arg by} selects no column.", i = "{offer_steady_columns(rows, 'stimulus')}"),
      call = call
    )
  }
  columns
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

condition_model <- function(fit, columns, contents, call = rlang::caller_env()) {
  check_choice(contents, c("new", "same"), call = call)
  stimuli <- stimuli_of(fit)
  model <- number_conditions(columns)
  if (length(model$labels) == 0) {
    raise_error(
      "column",
      c("No stimulus has a value in {name_some(names(columns))}.", i = "Choose other columns."),
      call = call
    )
  }
  if (anyNA(model$condition)) {
    raise_message(
      "no_condition",
      "Left out for want of a {paste(names(columns), collapse = ' or ')}:
       {count_stimuli(stimuli$stimulus[is.na(model$condition)])}."
    )
  }
  model$contents <- contents
  if (is_choice_fit(fit)) {
    return(choice_condition_model(fit, model, call))
  }
  content <- number_classes(stimuli[["content"]] %||% stimuli$stimulus)
  index <- weighted_index(fit)
  if (adjusts(fit)) {
    index$score <- index$score - own_reference_offset(votes_of(fit))
  }
  model <- c(
    model,
    list(
      content = content, new_contents = contents == "new", shrinks_biases = TRUE, index = index,
      fit = fit
    ),
    if (adjusts(fit)) list(credit = subject_credit(fit)) else list(fitted = fitted_subjects(fit))
  )
  with_removed_bias(model)
}

# Biases that were removed before the fit are as unsure as those that a fit removes. Their mean
# stays out, so that a part of the panel keeps the level that its votes now have.
with_removed_bias <- function(model) {
  removed <- removed_bias(votes_of(model$fit), model$index$subjects)
  if (any(removed != 0)) {
    removed <- removed - mean(removed)
    model$index$score <- model$index$score + removed[model$index$subject + 1L]
    if (!is.null(model$fitted)) {
      model$fitted$bias <- model$fitted$bias + removed
      if (model$fitted$rule == "none") model$fitted$rule <- "one_step"
    }
  }
  model
}

# Contrast k has the `condition`s and `coefficient`s from start[k] up to before start[k + 1].
contrasts_of_matrix <- function(coefficients) {
  used <- which(t(coefficients) != 0, arr.ind = TRUE)
  list(
    start = cumsum(c(1L, tabulate(used[, 2], nrow(coefficients)))), condition = used[, 1],
    coefficient = t(coefficients)[used]
  )
}

# Each of `singles` alone, then the first less the second of each pair.
contrasts_of <- function(singles = integer(), pairs = list()) {
  n <- length(pairs$first)
  list(
    start = cumsum(c(1L, rep(1:2, c(length(singles), n)))),
    condition = c(singles, rbind(pairs$first, pairs$second)),
    coefficient = c(rep(1, length(singles)), rep(c(1, -1), n))
  )
}

mean_by_condition <- function(x, model) {
  scored <- stimuli_of(model$fit)$n > 0
  total <- sum_by(replace(x, !scored, 0), model$condition)
  divide_or_na(total, sum_by(as.integer(scored), model$condition))
}

# Each condition's `estimate`, and the `adjustment` that unequal contents call for; each contrast's
# `error` and `df`.
estimate_contrasts <- function(model, contrasts) {
  if (is_choice_fit(model$fit)) {
    return(estimate_choice_contrasts(model, contrasts))
  }
  core <- core_conditions(model$index, model, contrasts)
  core$estimate <- if (adjusts(model$fit)) {
    core$adjusted
  } else {
    mean_by_condition(stimuli_of(model$fit)$estimate, model)
  }
  core$adjustment <- core$adjusted - core$mean
  core
}

# Every variance of a condition and of a difference is that of the tables.
condition_covariance <- function(model, rows = seq_along(model$labels)) {
  n <- length(rows)
  places <- all_pairs(seq_len(n))
  pairs <- lapply(places, function(place) rows[place])
  variance <- estimate_contrasts(model, contrasts_of(rows, pairs))$error^2
  own <- variance[seq_len(n)]
  apart <- replace(variance[-seq_len(n)], pairs$first == pairs$second, 0)
  covariance <- diag(own / 2, n)
  covariance[lower.tri(covariance)] <- (own[places$first] + own[places$second] - apart) / 2
  structure(covariance + t(covariance), dimnames = rep(list(model$labels[rows]), 2))
}
