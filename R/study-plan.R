#' Sample size and power: plan a test
#'
#' Predicts the confidence intervals and the power that a test would have with other numbers of
#' subjects and contents, from a pilot or from guesses. Subjects are taken to see all conditions
#' alike, and all conditions to have the same contents.
#'
#' @section What a plan rests on:
#' The standard error of a difference between two conditions has three sources, each a standard
#' deviation on the scale of the votes. The typical values are the median and range of nine
#' five-point video tests by VQEG and AVT, the crowd of the Voice Conversion Challenge 2020, and a
#' MUSHRA test of speech codecs from 0 to 100 by Stahl, Windtner and Sontacchi.
#'
#' | name | what varies | averaged out by | video lab | speech crowd | MUSHRA |
#' |---|---|---|---|---|---|
#' | `noise` | a single vote | both | 0.50 (0.41 to 0.57) | 0.67 | 13 |
#' | `taste` | subject by condition interaction | subjects | 0.18 (0.12 to 0.24) | 0.24 | 8 |
#' | `content` | content by condition interaction | contents | 0.47 (0.29 to 0.77) | 0.35 | 8 |
#'
#' A pilot gives those of its mixed model, scaled to its median pair of conditions. Pairs differ
#' severalfold, and two similar codecs often have a smaller `content`: name the pair that matters in
#' `conditions`. A small pilot makes a rough plan. With two conditions on six contents, `content` is
#' uncertain by a third or more. Repetitions are taken to be as in the pilot, and so are several
#' stimuli of one content and condition, such as the rates of a codec. `noise` is then that of a
#' subject's mean over them.
#'
#' The power is that of one comparison by [compare_quality()], without adjusting for others. For one
#' of ten comparisons, give `conf.level = 1 - 0.05 / 10`.
#'
#' @param fit A pilot's fit from [fit_scores()] or [fit_choices()], or `NULL` to plan from `guess`
#'   alone. The plan is for the pilot's method, or else for the default. With choices or grades it
#'   is for the pilot's pairs of conditions, and for differences that are small.
#' @param subjects,contents Whole numbers from 2: the sizes to try, in all combinations. `subjects`
#'   counts those who are kept. `contents = NULL` takes the pilot's number for a condition.
#' @param difference `NULL`, or numbers: the true differences of two conditions to give the power
#'   for. The sign does not matter.
#' @param guess `NULL`, or a named numeric vector with `noise`, `taste` and `content`. With a pilot,
#'   any of them, which replace the pilot's for the difference.
#' @param conditions `NULL`, or a character vector: the pilot's conditions that are like those to be
#'   compared.
#' @param votes_per_stimulus A whole number: how many subjects rate each stimulus, at most. `NULL`
#'   takes the same share of the subjects as in the pilot, and all of them without one or if its
#'   votes are anonymous.
#' @param power A number between 0 and 1: the chance with which `smallest.difference` is found.
#' @inheritParams quality
#' @return A tibble of class `opinionscores_plan`, with a row for each size and difference. Its
#'   attribute `"components"` has the three standard deviations, and `liking`: the subject by
#'   content interaction, which matters only in a crowd. [autoplot()][plot-plan] draws the table.
#'
#' | column | meaning |
#' |---|---|
#' | `subjects`, `contents` | the size |
#' | `half.width.stimulus` | of the median stimulus's confidence interval in [quality()] |
#' | `half.width.difference` | the median one for two conditions in [compare_quality()] |
#' | `difference`, `power` | the chance that this difference is found; `NA` if none was given |
#' | `smallest.difference` | the difference that is found with the chance in the argument `power` |
#' | `half.width.limit` | what `half.width.difference` would be with any number of subjects |
#' | `add` | `"subjects"` or `"contents"`: twice as many of which shorten that interval more |
#' @concept power analysis
#' @concept number of subjects
#' @family studies
#' @examples
#' plan_test(fit_scores(lab_votes), subjects = c(12, 24, 48), contents = c(8, 16), difference = 0.3)
#'
#' plan_test(guess = c(noise = 0.56, taste = 0.2, content = 0.45), contents = 10)
#' @export
plan_test <- function(fit = NULL, subjects = c(8, 15, 24, 40, 60), contents = NULL,
                      difference = NULL, guess = NULL, conditions = NULL, votes_per_stimulus = NULL,
                      power = 0.8, conf.level = 0.95, ...) {
  check_no_dots(...)
  call <- environment()
  check_level(power)
  check_level(conf.level)
  check_guess(guess, is.null(fit), call)
  pilot <- if (is.null(fit)) {
    guess_pilot(guess, conditions, call)
  } else {
    read_pilot(fit, conditions, call)
  }
  components <- replace(pilot$components, names(guess), guess)
  sizes <- plan_sizes(subjects, contents %||% pilot$contents, difference, call)
  sizes$votes <- if (is.null(votes_per_stimulus)) {
    pmax(1, pilot$filled * sizes$subjects)
  } else {
    check_count(votes_per_stimulus)
    pmin(sizes$subjects, votes_per_stimulus)
  }
  diagnose_plan(pilot, components, votes_per_stimulus)

  predict_for <- function(...) {
    changed <- utils::modifyList(sizes, list(...))
    changed$votes <- pmin(changed$subjects, pilot$raters * changed$votes)
    core_plan_differences(changed, components, pilot$conditions, conf.level, power)
  }
  planned <- predict_for()
  unlimited <- rep(Inf, length(sizes$subjects))
  more_subjects <- predict_for(subjects = 2 * sizes$subjects, votes = 2 * sizes$votes)$half_width
  more_contents <- predict_for(contents = 2 * sizes$contents)$half_width
  new_table(
    list(
      subjects = as.integer(sizes$subjects), contents = as.integer(sizes$contents),
      half.width.stimulus = vapply(sizes$votes, core_plan_stimulus, 0, pilot$stimuli, conf.level),
      half.width.difference = planned$half_width, difference = sizes$difference,
      power = planned$power, smallest.difference = planned$smallest,
      half.width.limit = predict_for(subjects = unlimited, votes = unlimited)$half_width,
      add = c("subjects", "contents")[1 + (more_contents < more_subjects)]
    ),
    "opinionscores_plan",
    components = components, power = power, conf.level = conf.level
  )
}

# Each row costs some milliseconds.
most_plan_rows <- 10000

# A few missing votes need no message.
nearly_filled <- 0.9

check_guess <- function(guess, is_needed, call) {
  if (is.null(guess) && !is_needed) {
    return()
  }
  is_sound <- is.numeric(guess) && rlang::is_dictionaryish(guess) &&
    all(names(guess) %in% guessed_components, is.finite(guess), guess >= 0)
  refuse_if(
    !is_sound || (is_needed && length(guess) < length(guessed_components)), "argument",
    if (is_needed) "Without a pilot, {.arg guess} must give three standard deviations.",
    if (!is_needed) "{.arg guess} must give standard deviations by name.",
    i = "For example: {.code guess = c(noise = 0.56, taste = 0.2, content = 0.45)}.
         {.help plan_test} has typical values.", call = call
  )
}

plan_sizes <- function(subjects, contents, difference, call) {
  check_sizes <- function(x, arg) {
    is_size <- function(x) x >= 2 & x <= .Machine$integer.max & x == round(x)
    check_numbers(x, "whole numbers from 2", is_size, arg, call)
    unique(as.double(x))
  }
  is_valid <- is.null(difference) || (is.numeric(difference) && all(is.finite(difference)))
  check_argument(difference, is_valid, "finite numbers, or NULL", call = call)
  wanted <- list(
    subjects = check_sizes(subjects, "subjects"), contents = check_sizes(contents, "contents"),
    difference = if (length(difference) > 0) unique(as.double(difference)) else NA_real_
  )
  refuse_if(
    prod(lengths(wanted)) > most_plan_rows, "too_large",
    "That is {count_of(prod(lengths(wanted)), 'combination')}; the limit is {most_plan_rows}.",
    i = "Try fewer sizes or differences.", call = call
  )
  as.list(expand.grid(wanted, KEEP.OUT.ATTRS = FALSE))
}

diagnose_plan <- function(pilot, components, votes_per_stimulus) {
  warn_if(
    anyNA(components), "no_components",
    "The pilot has no estimate of {.field {names(which(is.na(components)))}}, so only the half-width
     of a stimulus is planned.",
    i = "A difference needs a column {.field condition}, and subjects who rated several contents
         under several conditions.",
    i = "Or state what is missing in {.arg guess}."
  )
  warn_if(
    all(components %in% 0), "no_components",
    "Nothing varies, so the difference of two conditions has no standard error to plan.",
    i = "State the noise that real votes would have in {.arg guess}."
  )
  inform_if(
    pilot$filled < nearly_filled && is.null(votes_per_stimulus), "sparse_pilot",
    "As in the pilot, {signif(100 * pilot$filled, 2)}% of the subjects rate each stimulus.",
    i = "For another design, give {.arg votes_per_stimulus}."
  )
}
