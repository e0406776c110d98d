# The generics that speak of single choices. ?"choice-tables" describes them.

# The advantage of the first, where the stimuli in `places` are shown in that order.
expected_differences <- function(fit, places) {
  estimate <- stimuli_of(fit)$estimate
  group <- stimuli_of(fit)$group
  difference <- estimate[places$first] - estimate[places$second] +
    zero_if_unknown(overall_of(fit)$lean$estimate)
  replace(difference, which(group[places$first] != group[places$second]), NA)
}

outcome_chances <- function(fit, places) {
  difference <- expected_differences(fit, places)
  lapply(list(first = difference, second = -difference), function(x) {
    core_chance_of_first(x - zero_if_unknown(overall_of(fit)$threshold$estimate), is_logistic(fit))
  })
}

expected_choices <- function(fit, places) {
  if (is_graded(fit)) {
    return(-expected_differences(fit, places))
  }
  chances <- outcome_chances(fit, places)
  (1 + chances$first - chances$second) / 2
}

# The grade; or 1 for the first, 0 for the second and a half for a tie. Empty if `rows` lack it.
answers_as_numbers <- function(fit, rows) {
  if (is_graded(fit)) rows[["grade"]] else c(1, 0, 0.5)[match(rows[["choice"]], choice_outcomes)]
}

predict_new_choices <- function(fit, newdata, call = rlang::caller_env()) {
  traits <- stimuli_of(fit)[trait_names(stimuli_of(fit))]
  needed <- c("first", "second", setdiff(names(traits), "condition"))
  check_argument(newdata, is.data.frame(newdata), "a data frame", call = call)
  refuse_if(
    !all(needed %in% names(newdata)), "argument",
    "{.arg newdata} lacks {.field {setdiff(needed, names(newdata))}}.",
    i = "It needs the columns {.field {needed}}.", call = call
  )
  labels <- lapply(as.list(newdata)[needed], as_labels)
  known <- seq_along(traits$condition)
  places <- lapply(labels[c("first", "second")], function(condition) {
    asked <- list(content = labels$content, condition = condition)[names(traits)]
    number <- group_ids(Map(c, traits, asked))
    match(number[-known], number[known])
  })
  expected <- expected_choices(fit, places)
  warn_if(
    anyNA(expected), "unseen",
    "The fit cannot compare the two stimuli of {name_places(which(is.na(expected)), 'row')}.",
    i = "The prediction is NA: it has not seen one of them, or nothing links the two."
  )
  expected
}

#' @rdname choice-tables
#' @export
predict.opinionscores_choice_fit <- function(object, newdata = NULL, ...) {
  check_no_dots(...)
  object <- open_fit(object, choices = TRUE)
  if (is.null(newdata)) fitted(object) else predict_new_choices(object, newdata)
}

#' @export
fitted.opinionscores_choice_fit <- function(object, ...) {
  check_no_dots(...)
  object <- open_fit(object, choices = TRUE)
  expected_choices(object, index_of_fit(object))
}

#' @export
residuals.opinionscores_choice_fit <- function(object, ...) {
  answers_as_numbers(object, choices_of(object)) - fitted(object, ...)
}

#' @rdname choice-tables
#' @export
augment.opinionscores_choice_fit <- function(x, newdata = NULL, ...) {
  expected <- predict(x, newdata, ...)
  columns <- as.list(newdata %||% choices_of(x))
  columns$.fitted <- expected
  answers <- answers_as_numbers(x, columns)
  if (is.numeric(answers) && length(answers) == length(expected)) {
    columns$.resid <- answers - expected
  }
  if (is.null(newdata)) {
    index <- index_of_fit(x)
    columns$.weight <- as.double(!panel_of(x)$excluded[index$subject] & index$first != index$second)
  }
  new_table(columns)
}

#' @rdname choice-tables
#' @export
simulate.opinionscores_choice_fit <- function(object, nsim = 1, seed = NULL, ...) {
  check_no_dots(...)
  object <- open_fit(object, choices = TRUE)
  if (is_graded(object)) {
    expected <- fitted(object)
    noise <- stats::sd(residuals(object), na.rm = TRUE)
    return(draw_sets(nsim, seed, function() expected + stats::rnorm(length(expected), 0, noise)))
  }
  chances <- outcome_chances(object, index_of_fit(object))
  draw_sets(nsim, seed, function() {
    uniform <- stats::runif(length(chances$first))
    choice_outcomes[1L + (uniform > chances$first) + (uniform > chances$first + chances$second)]
  })
}

#' @rdname choice-tables
#' @export
update.opinionscores_choice_fit <- function(object, ...) {
  object <- open_fit(object, choices = TRUE)
  settings <- change_settings(object, rlang::enquos(...), "fit_choices", "thurstone")
  fit_choices(
    settings$choices, settings$method, settings$reference, settings$screen, settings$control
  )
}
