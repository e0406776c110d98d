#' Scale paired comparisons: Thurstone (JOD), Bradley-Terry and CMOS
#'
#' Estimates the quality of each stimulus from choices between two. `vignette("paired-comparisons")`
#' goes from a file to a ranking, and gives the model and its limits.
#'
#' | method | what it is | unit | its standard errors take as the sample |
#' |---|---|---|---|
#' | `"calibrated"` | Thurstone's model, made to hold on real panels | JOD | subjects |
#' | `"thurstone"` | Thurstone's case V by maximum likelihood | JOD | single choices |
#' | `"bradley-terry"` | the Bradley-Terry model by maximum likelihood | log-odds | single choices |
#'
#' A difference of 1 JOD (just objectionable difference) means that the better stimulus gets 75% of
#' the panel's choices. The two textbook methods count a tie as half a win. `"calibrated"` has a
#' weak prior, which keeps scores finite; a threshold below which a difference gives a tie; and,
#' where the order of presentation varies, a position bias. It excludes subjects who are shown to
#' choose at random or to keep to one side. It keeps those with preferences of their own, those with
#' fewer than 5 choices, and those who may honestly see no difference, as in a test of just two
#' conditions. Declared gold questions screen subjects first, and are never scored.
#'
#' Stimuli that no comparison links, such as those of different contents, are scaled apart. Each
#' such group is centred on 0, or on its reference, so scores compare only within a group.
#'
#' @section Graded comparisons:
#' Where [as_choices()] was given a `grade`, as in a CCR or CMOS test, the default fits a linear
#' mixed model by REML, and the scores are in the unit of the grades. For two systems the printed
#' fit has the comparison mean opinion score (CMOS), its confidence interval and its p-value.
#' The two textbook methods use only the sign of each grade. Screening goes by the signs too, but
#' keeps a subject whose grades follow the panel's, apart from a position bias of their own.
#'
#' The tables of conditions warn, with the class `opinionscores_warning_inconsistent`, if the fitted
#' difference of a pair is significantly different from that of the pair's own grades. An anchor
#' whose grades reach the end of the scale causes this, and shrinks the other differences.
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
#' | `fixed_order` | a few pairs came in the other order, too few to estimate the position bias |
#' | `unscored` | all subjects of a stimulus were excluded |
#' | `swayed` | keeping everyone, or stricter screening, gives another answer |
#' | `not_converged` | the solver stopped at its limit of iterations |
#'
#' With a few choices for each of many contents, such as prompts, `separated` and `unconnected` are
#' only printed, provided that the conditions have an estimate. Report [conditions()] then.
#'
#' @param choices Choices, or a data frame or matrix that [as_choices()] takes.
#' @param method A string from the table below.
#' @param reference `NULL`, or a character vector: the label that scores 0 in each content. Give
#'   several where contents name their references differently.
#' @param screen As in [fit_scores()], with the rules `"none"`, `"gold"` and `"attention"`.
#' @param control A list from [score_control()], for its `tolerance` and `max_iterations`.
#' @param ... Nothing: a stray argument is an error.
#' @param by `NULL`, or columns that divide the test, such as the question or the device, as bare
#'   names or strings. Each part gets a fit of its own: see [several-questions].
#' @return A list of class `opinionscores_choice_fit`, which [the tables and generics of
#'   votes][choice-tables] read; its elements are internal. It is plain data, and a fit stored with
#'   [saveRDS()] opens in every later version.
#' @references
#' Thurstone, L. L. (1927). A law of comparative judgment. *Psychological Review*, 34(4), 273-286.
#'
#' Bradley, R. A. and Terry, M. E. (1952). Rank analysis of incomplete block designs: I. The method
#' of paired comparisons. *Biometrika*, 39(3/4), 324-345.
#'
#' Firth, D. (1993). Bias reduction of maximum likelihood estimates. *Biometrika*, 80(1), 27-38.
#' @family paired comparisons
#' @concept Bradley-Terry
#' @concept Thurstone
#' @concept JOD
#' @concept pairwise comparison
#' @concept CMOS
#' @concept CCR
#' @examples
#' fit <- fit_choices(lab_choices, reference = "reference")
#' fit
#' conditions(fit)
#' @export
fit_choices <- function(choices, method = "calibrated", reference = NULL, screen = NULL,
                        control = score_control(), ..., by = NULL) {
  check_no_dots(...)
  check_choice(method, names(choice_methods))
  check_control(control)
  by <- rlang::enquo(by)
  if (!rlang::quo_is_null(by)) {
    return(fit_each(choices, by, screen, "fit_choices"))
  }
  choices <- coerce_choices(choices)
  fit <- fit_known_choices(choices, method, reference, screen, control, environment())
  fit$diagnostics <- c(standing_choice_diagnostics(choices), fit$diagnostics)
  raise_diagnostics(fit$diagnostics)
  fit
}

fit_known_choices <- function(given, method, reference, screen, control, call, checked = TRUE) {
  own <- choice_methods[[method]]$screen
  plan <- plan_screening(given, screen, own, unique(given$subject), "attention", call)
  choices <- if (is.null(plan$rows)) given else take_scored(given, plan$rows)
  index <- index_choices(choices)
  fit <- list(
    format_version = choice_fit_format, method = method, screen = screen, control = control,
    reference = check_reference(reference, index$traits$condition, call), choices = choices
  )
  fit$given <- if (!is.null(plan$rows)) given
  check_decisive(index, logical(length(index$subjects)), call)
  fit <- c(fit, screen_choices(index, plan))
  class(fit) <- c("opinionscores_choice_fit", "opinionscores_fit")
  check_decisive(index, fit$subjects$excluded, call)
  core <- scale_stimuli(fit, index)
  fit$stimuli <- c(list(stimulus = index$stimuli), index$traits, core$stimuli, core$quality)
  fit$model <- core$model
  check_one_reference(fit, call)
  fit$diagnostics <- c(
    fit$diagnostics, diagnose_unjudged(fit), diagnose_choice_fit(fit, index),
    if (!is.null(plan$rows)) {
      diagnose_withheld(index_choices(take_scored(given))$stimuli, index$stimuli)
    },
    if (checked) {
      diagnose_sensitivity(fit, index, function(method, screen) {
        fit_known_choices(given, method, reference, screen, control, call, checked = FALSE)
      })
    }
  )
  fit
}

check_reference <- function(reference, labels, call) {
  if (is.null(reference)) {
    return(NULL)
  }
  is_valid <- is.atomic(reference) && length(reference) > 0 && !anyNA(reference)
  check_argument(reference, is_valid, "one or more labels, or NULL", call = call)
  labels <- unique(labels)
  unique(labels[locate_labels(as_labels(reference), labels, "reference", call)])
}

check_one_reference <- function(fit, call) {
  rows <- which(fit$stimuli$condition %in% fit$reference & fit$stimuli$group > 0)
  group <- fit$stimuli$group[rows]
  sharing <- rows[group %in% group[anyDuplicated(group)]]
  refuse_if(
    length(sharing) > 0, "argument",
    "{.arg reference} names stimuli that share a scale:
     {name_some(fit$stimuli$stimulus[sharing])}.",
    i = "Only one of them can score 0.", call = call
  )
}

check_decisive <- function(index, excluded, call) {
  tie <- match("tie", choice_outcomes)
  is_used <- function(rows) index$first[rows] != index$second[rows] & !excluded[index$subject[rows]]
  any_decisive <- function(rows) any(is_used(rows) & index$outcome[rows] != tie)
  # The first row nearly always settles it.
  refuse_if(
    !any_decisive(1) && !any_decisive(TRUE), "no_choices",
    "No choice {if (any(excluded)) 'of the kept subjects '}prefers one stimulus to another.",
    x = if (any(is_used(TRUE))) "All are ties." else "Each sets a stimulus against itself.",
    i = "Check the columns and the {.arg answers} in {.fn as_choices}.", call = call
  )
}
