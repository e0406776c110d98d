#' Scale paired comparisons
#'
#' Estimates the quality of each stimulus from choices between two. `vignette("paired-comparisons")`
#' goes from a file to a ranking, and gives the model and its limits.
#'
#' | method | what it is | unit | its errors take as the sample |
#' |---|---|---|---|
#' | `"calibrated"` | Thurstone's model, made to hold on real panels | JOD | subjects |
#' | `"thurstone"` | Thurstone's case V by maximum likelihood | JOD | single choices |
#' | `"bradley-terry"` | the Bradley-Terry model by maximum likelihood | log-odds | single choices |
#'
#' A difference of 1 JOD (just objectionable difference) means that the better stimulus gets 75% of
#' the panel's choices. The two textbook methods count a tie as half a win. `"calibrated"` has a
#' weak prior, which keeps scores finite; a threshold below which a difference gives a tie; and,
#' where the order of showing varies, a leaning towards the first stimulus. It excludes subjects who
#' more likely than not (with 70%, between just two conditions) choose at random or keep to one
#' side, but not those with a taste of their own.
#'
#' Stimuli that no comparison links, such as those of different contents, are scaled apart. Each
#' such group is centred on 0, or on its reference, so scores compare only within a group.
#'
#' @section Warnings:
#' Each has the class `opinionscores_warning_<kind>`, stays in the fit, and is printed with it.
#'
#' | kind | meaning |
#' |---|---|
#' | `separated` | a stimulus never loses or never wins, so a textbook estimate does not exist |
#' | `unconnected` | the stimuli of one content fall into groups that were not compared |
#' | `no_reference` | a group lacks the reference, and is centred on its mean |
#' | `self_comparison` | choices between a stimulus and itself were left out |
#' | `one_subject` | the subjects are one, or unknown, so choices are taken as independent |
#' | `unscored` | all subjects of a stimulus were excluded |
#' | `not_converged` | the solver stopped at its limit of rounds |
#'
#' @param choices Choices, or a data frame or matrix that [as_choices()] takes.
#' @param method A string from the table below.
#' @param reference `NULL`, or a character vector: the label that scores 0 in each content. Give
#'   several where contents name their references differently.
#' @param screen `NULL` for the method's own rule, or a character vector: `"none"`, `"attention"`
#'   (the rule of `"calibrated"`), the labels of subjects to exclude, or labels and a rule.
#' @param control A list from [score_control()], for its `tolerance` and `max_iterations`.
#' @param ... Nothing: a stray argument is an error.
#' @return A list of class `opinionscores_choice_fit`, which [the tables and generics of
#'   votes][choice-tables] read; its elements are internal. It is plain data, and a fit stored with
#'   [saveRDS()] opens in every later version.
#' @family paired comparisons
#' @examples
#' fit <- fit_choices(lab_choices, reference = "reference")
#' fit
#' conditions(fit)
#' @export
fit_choices <- function(choices, method = "calibrated", reference = NULL, screen = NULL,
                        control = score_control(), ...) {
  check_no_dots(...)
  check_choice(method, names(choice_methods))
  check_control(control)
  call <- environment()
  choices <- coerce_choices(choices)
  index <- index_choices(choices)
  fit <- list(
    format_version = choice_fit_format, method = method, screen = screen, control = control,
    reference = check_reference(reference, index$traits$condition, call), choices = choices
  )
  check_decisive(index, logical(length(index$subjects)), call)
  fit <- c(fit, screen_choices(index, screen %||% choice_methods[[method]]$screen, call))
  if (any(fit$subjects$excluded)) {
    check_decisive(index, fit$subjects$excluded, call)
  }
  core <- scale_choices(fit, index, index$traits$condition %in% fit$reference)
  fit$stimuli <- c(list(stimulus = index$stimuli), index$traits, core$stimuli, core$quality)
  fit$model <- core$model
  check_one_reference(fit, call)
  fit$diagnostics <- c(note_choice_fit(fit, index), note_exclusions(fit, index))
  fit$diagnostics <- c(standing_choice_diagnostics(choices), fit$diagnostics)
  raise_diagnostics(fit$diagnostics)
  structure(fit, class = c("opinionscores_choice_fit", "opinionscores_fit"))
}

# Runs the core on `index`, whose stimuli may be the fit's own or sets of them. `sampling` numbers
# the clusters of each choice, as in errors.h; `pairs` are differences to give errors for.
scale_choices <- function(fit, index, is_reference, sampling = NULL, pairs = NULL) {
  calibrated <- fit$method == "calibrated"
  core_fit_choices(index, list(
    logistic = is_logistic(fit), calibrated = calibrated,
    tolerance = fit$control$tolerance %||% 1e-8,
    max_iterations = fit$control$max_iterations %||% 1000,
    excluded = fit$subjects$excluded, is_reference = is_reference,
    sampling = sampling %||% if (calibrated) list(index$subject) else list(),
    first = as.integer(pairs$first), second = as.integer(pairs$second)
  ))
}

# Says how far the rule's exclusions move the scores, where that is beyond an interval.
note_exclusions <- function(fit, index) {
  if (!any(fit$subjects$excluded) || fit$rule != "attention") {
    return(NULL)
  }
  stimuli <- fit$stimuli
  fit$subjects$excluded[] <- FALSE
  other <- scale_choices(fit, index, stimuli$condition %in% fit$reference, list())$quality$estimate
  moved <- abs(other - stimuli$estimate) / (core_t_multiplier(0.95, stimuli$df) * stimuli$error)
  row <- which.max(moved)
  if (any(moved[row] > 1)) {
    new_diagnostic(
      "swayed",
      paste0(
        "The exclusions move ", count_of(sum(moved > 1, na.rm = TRUE), "score"), " by more than ",
        "the interval reaches: ", name_some(stimuli$stimulus[row]), " is ",
        signif(stimuli$estimate[row], 3), ", and ", signif(other[row], 3), " with everyone."
      ),
      "`update(fit, screen = \"none\")` keeps everyone.",
      severity = "remark"
    )
  }
}

check_reference <- function(reference, labels, call) {
  if (is.null(reference)) {
    return(NULL)
  }
  if (!is.atomic(reference) || length(reference) == 0 || anyNA(reference)) {
    raise_bad_argument(reference, "one or more labels, or NULL", "reference", call)
  }
  labels <- unique(labels)
  unique(labels[locate_labels(as_labels(reference), labels, "reference", call)])
}

check_one_reference <- function(fit, call) {
  rows <- which(fit$stimuli$condition %in% fit$reference & fit$stimuli$group > 0)
  group <- fit$stimuli$group[rows]
  if (anyDuplicated(group)) {
    rows <- rows[group == group[anyDuplicated(group)]]
    raise_error(
      "argument",
      c(
        "{.arg reference} names stimuli that share a scale:
         {name_some(fit$stimuli$stimulus[rows])}.",
        i = "Only one of them can score 0."
      ),
      call = call
    )
  }
}

check_decisive <- function(index, excluded, call) {
  tie <- match("tie", choice_outcomes)
  is_used <- function(rows) index$first[rows] != index$second[rows] & !excluded[index$subject[rows]]
  any_decisive <- function(rows) any(is_used(rows) & index$outcome[rows] != tie)
  # The first row nearly always settles it.
  if (!any_decisive(1) && !any_decisive(TRUE)) {
    raise_error(
      "no_choices",
      c(
        "No choice {if (any(excluded)) 'of the kept subjects '}prefers one stimulus to another.",
        x = if (any(is_used(TRUE))) "All are ties." else "Each sets a stimulus against itself.",
        i = "Check the columns and the {.arg answers} in {.fn as_choices}."
      ),
      call = call
    )
  }
}
