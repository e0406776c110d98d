#' Fit quality scores to votes: MOS and the model of subject bias and inconsistency
#'
#' Estimates the quality of each stimulus and, with the subject model, each subject's bias and
#' inconsistency. Votes may be missing or repeated. `vignette("methods")` gives the mathematics,
#' says which method to choose, and states the limits.
#'
#' | method | what it is | its own `screen` |
#' |---|---|---|
#' | `"calibrated"` | the subject model by empirical Bayes, also for small tests | `"attention"` |
#' | `"ap"` | the subject model by alternating projection, as in ITU-T P.910 and P.913 | none |
#' | `"nr"` | the same maximum likelihood fit, by Newton-Raphson | none |
#' | `"mos"` | the plain mean opinion score | none |
#' | `"bt500"` | the mean after screening, as in ITU-R BT.500 | `"kurtosis"` |
#' | `"p913"` | the mean after bias removal and then screening, as in P.913 | `"kurtosis"` |
#' | `"content"` | the subject model plus an ambiguity for each content | none |
#' | `"bounded"` | `"calibrated"` on the votes' own scale, which no score leaves | `"attention"` |
#'
#' The subject model takes a vote to be the stimulus's quality, plus the subject's bias, plus normal
#' noise whose standard deviation is the subject's inconsistency. Biases sum to zero, so quality is
#' on the scale of this panel's average subject, and may fall a little outside the rating scale. To
#' say which column of a table is which, use [as_votes()]. Where most stimuli have a single vote,
#' the default takes the biases from the mixed model of [conditions()].
#'
#' `"bounded"` lets bias and noise shrink towards the ends of the scale, so its confidence intervals
#' are asymmetric there. This method suits five-point scales, sliders and yes or no answers, and
#' uses the `scale` declared in [as_votes()]. If none is declared, the method takes a common scale
#' that the votes evidently fill, and says so. If there is no such scale, the fit stops with an
#' error. The methods other than `"calibrated"` and `"bounded"` are called the standard methods.
#'
#' @section Warnings:
#' Each warning has the class `opinionscores_warning_<kind>`, is stored in the fit, and is printed
#' with the fit. `summary(fit)$notes` lists these warnings, and also the remarks that are only
#' printed.
#'
#' | kind | meaning |
#' |---|---|
#' | `collapsed` | the scores copy some subjects, whose estimated inconsistency has fallen to 0 |
#' | `unconnected` | groups share no subject or stimulus, and are taken to be equally severe |
#' | `weakly_linked` | the links are too weak for the standard errors of the biases to converge |
#' | `not_converged` | the solver, or the mixed model behind it, did not converge |
#' | `saturated` | no vote is left over to measure the noise with |
#' | `noise_free` | the votes show no noise |
#' | `confounded` | bias is confounded with noise, or a covariate with the conditions |
#' | `single_vote` | a stimulus's one vote gives no confidence interval, or still holds a bias |
#' | `unscored` | all votes on a stimulus were excluded |
#' | `rescued` | only excluded subjects rated a stimulus, so their votes on it were kept |
#' | `swayed` | the scores are sensitive to the subjects' weights or to stricter screening |
#' | `minority` | some subjects vote against the rest: by preference, or with the scale reversed |
#' | `stray_vote` | a subject is excluded for a score far outside the others' range |
#' | `grouped` | the votes have dplyr's groups, which the fit pools |
#' | `pooled`, `reused` and others | the audit of a data frame; see [as_votes()] |
#' | `unanimous`, `all_rejected`, `hard_gold` | see [screen_subjects()] |
#'
#' @param votes A votes object, or a data frame or matrix that [as_votes()] takes.
#' @param method A string from the table below. Anonymous votes take only `"mos"`, which is then
#'   the default.
#' @param screen Which subjects to exclude. `NULL` takes the method's own rule; `"calibrated"` and
#'   `"bounded"` first apply `"gold"` if gold questions are declared. `"none"` excludes nobody. A
#'   character vector names subjects and rules of [screen_subjects()], such as
#'   `c("s01", "attention", "zscore")`, and each rule judges the subjects who are left. A table from
#'   [screen_subjects()] lets you use other thresholds, or your own verdicts in its column
#'   `rejected`. A list combines these, as in `list(verdicts, "attention")`. Gold questions are
#'   never scored.
#' @param convention A string, `"sureal"` or `"itu"`: how the `"kurtosis"` rule counts. See
#'   [screen_subjects()].
#' @param control A list from [score_control()].
#' @param ... Not used. Any further argument is an error.
#' @param covariates `NULL`, or a one-sided formula of columns of the votes to adjust for, such as
#'   `~ factor(day) + order`. All scores are then estimated at the means of the covariates, and
#'   their standard errors include the uncertainty of the adjustment. Only `"calibrated"` and
#'   `"bounded"` take covariates. Never adjust for something that the conditions cause, such as a
#'   response time.
#' @param by `NULL`, or columns that split the test, such as the question or the device, as bare
#'   names or strings. Each part gets a fit of its own: see [several-questions].
#' @return A list of class `opinionscores_fit`. Read the fit with [quality()], [subjects()],
#'   [conditions()], the [tidiers] and the [usual generics][fit-generics]; its elements are
#'   internal. A fit is plain data, and one stored with [saveRDS()] opens in every later version.
#' @references Li, Bampis, Krasula, Janowski and Katsavounidis (2020). A simple model for subject
#'   behavior in subjective experiments. \doi{10.48550/arXiv.2004.02067}
#' @concept mean opinion score
#' @concept ACR
#' @concept ITU-R BT.500
#' @concept ITU-T P.910
#' @concept ITU-T P.913
#' @concept SUREAL
#' @family fitting
#' @examples
#' fit <- fit_scores(lab_votes)
#' fit
#' quality(fit)
#'
#' fit_scores(lab_votes, method = "ap", screen = "correlation")
#' @export
fit_scores <- function(votes, method = "calibrated", screen = NULL, convention = "sureal",
                       control = score_control(), ..., covariates = NULL, by = NULL) {
  check_no_dots(...)
  check_choice(method, names(score_methods))
  check_choice(convention, conventions)
  check_control(control)
  by <- rlang::enquo(by)
  if (!rlang::quo_is_null(by)) {
    return(fit_each(votes, by, screen, "fit_scores"))
  }
  index <- index_votes(votes, usable_threads(control))
  if (missing(method) && is_anonymous(index$votes)) {
    raise_message("anonymous", "The votes are anonymous, so the method is {.val mos}.")
    method <- "mos"
  }
  covariates <- check_covariates(covariates, index$votes, method, environment())
  fit <- fit_index(index, method, screen, convention, control, environment(), covariates)
  fit$diagnostics <- c(
    diagnose_grouping(votes), diagnose_pooled_questions(index$votes),
    standing_diagnostics(index$votes), fit$diagnostics
  )
  raise_diagnostics(fit$diagnostics)
  fit
}

fit_index <- function(index, method, screen, convention, control, call, covariates = NULL,
                      checked = TRUE) {
  spec <- score_methods[[method]]
  if (method != "mos") {
    require_subjects(index$votes, "for this method", call)
  }
  index$votes <- response_of(method)$prepare(index$votes, call)
  given <- index
  plan <- plan_screening(
    index$votes, screen, spec$screen, index$subjects, names(screening_rules), call
  )
  if (!is.null(plan$rows)) {
    index <- index_of_rows(index, plan$rows, call)
  }
  content <- if ("ambiguity" %in% spec$components) {
    number_trait(require_all_contents(index$traits, index$stimuli, "for this method", call))
  }
  index <- adjust_for_covariates(index, covariates, method, call)
  screening <- screen_votes(index, plan, convention, spec$remove_bias, call)
  panel <- screening$subjects
  if (any(panel$excluded)) {
    index <- adjust_for_covariates(index, covariates, method, call, panel$excluded)
  }
  modelled <- if (method == "calibrated") find_modelled_biases(index, panel$excluded)
  settings <- list(
    method = spec$core, remove_bias = spec$remove_bias, excluded = panel$excluded,
    minority = panel$flag %in% c("taste", "mirror"), provisional = panel$provisional,
    find_outlying = "attention" %in% plan$rules && !"zscore" %in% plan$rules,
    scale = as.double(scale_of(index$votes)), content = as.integer(content),
    tolerance = control$tolerance %||% spec$tolerance,
    max_iterations = control$max_iterations %||% spec$max_iterations,
    accelerate = control$accelerate
  )
  core <- core_fit(without_modelled_biases(index, modelled), settings, index$threads)
  fit <- list(
    format_version = fit_format, method = method, screen = screen, rule = screening$rule,
    convention = convention, control = control, votes = index$votes,
    stimuli = c(list(stimulus = index$stimuli), index$traits, core$stimuli),
    subjects = c(panel, core$subjects),
    contents = c(list(content = attr(content, "labels")), core$contents),
    model = core$model, adjusts = spec$adjusts
  )
  fit$link <- core$link
  fit$given <- if (!is.null(plan$rows)) given$votes
  fit$covariates <- covariates
  fit <- with_covariate_error(with_modelled_biases(fit, modelled, index), index)
  fit$stimuli$estimate <- keep_within(fit$stimuli$estimate, score_limits(fit))
  fit <- add_reference_error(fit, index)
  fit$diagnostics <- c(
    unique(c(index$covariate_diagnostics, modelled$diagnostics)), screening$diagnostics,
    diagnose_unjudged(fit), diagnose_fit(fit),
    if (method == "bounded") diagnose_single_votes(index),
    if (!is.null(plan$rows)) diagnose_withheld(take_scored(given$votes)$stimulus, index$stimuli),
    if (checked) {
      diagnose_sensitivity(fit, index, function(method, screen) {
        fit_index(given, method, screen, convention, control, call, covariates, checked = FALSE)
      })
    }
  )
  class(fit) <- "opinionscores_fit"
  fit
}
