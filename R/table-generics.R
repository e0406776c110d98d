#' Coefficients, covariance, log-likelihood, AIC, BIC and other generics of a fit
#'
#' A fit from [fit_scores()] has the methods that other models in R have.
#'
#' `vcov()` has the squared standard errors of [quality()] on its diagonal. Two scores are
#' correlated where they share subjects. With `by`, the matrix is the covariance of conditions, and
#' gives the standard errors of [conditions()] and of their pairs. With `variance = "separate"`
#' those standard errors need not fit one matrix, and `vcov()` gives the nearest valid matrix with
#' the right diagonal. A matrix may have up to 10,000 stimuli of a fit of votes, and otherwise up to
#' a million pairs. For a larger test, choose some rows with `parm`.
#'
#' `sigma()` is the noise of a typical vote: the root mean square of the standard deviations that
#' the model gives to the votes that were used. `model.frame()` returns the votes.
#' [`predict()`][predict.opinionscores_fit] has a page of its own.
#'
#' `simulate()` takes the estimates as the truth, and draws a continuous score for each vote. The
#' methods that model no inconsistency draw with the standard deviation of the stimulus's votes.
#' `"bounded"` draws on the scale, and on the steps of the scale if the votes are discrete.
#'
#' `nobs()` counts all votes, those of excluded subjects too; `logLik()` sums over the votes kept.
#' The page of [glance()][tidiers] says when likelihoods can be compared. `AIC()` and `BIC()` of
#' several fits give a warning if the fits kept different votes.
#'
#' @param object,formula A fit from [fit_scores()], or from [fit_choices()] as [choice-tables] says.
#' @param component A string: `"quality"`, `"bias"`, `"inconsistency"` or `"ambiguity"`.
#' @param parm A character vector of labels or a numeric one of positions; all by default.
#' @param level,conf.level A number between 0 and 1: the confidence level.
#' @inheritParams compare_quality
#' @param k A number: the penalty for each parameter.
#' @param nsim A whole number: how many sets of scores to draw.
#' @param seed `NULL`, or a whole number for [set.seed()]. The generator's state is then put back.
#' @param ... For `update()`, the arguments of [fit_scores()] to change, by name. For `AIC()` and
#'   `BIC()`, further fits. Elsewhere not used.
#' @return
#' * `coef()`: a named numeric vector. `confint()`, `vcov()`: a numeric matrix.
#' * `fitted()`, `residuals()`: a numeric vector with an element for each vote.
#' * `sigma()`: a number. `model.frame()`: votes, as from [as_votes()].
#' * `simulate()`: a data frame with a row for each vote and columns `sim_1`, `sim_2` and so on.
#' * `nobs()`: an integer. `logLik()`: a number of class `logLik`. `update()`: a fit.
#' * `summary()`: a list with `method`, `screen`, `conf.level` and the tibbles `glance`, `quality`,
#'   `subjects` and `notes`. `notes` has the fit's warnings and remarks, as `kind`, `text` and
#'   `remedy`.
#' @family fitting
#' @examples
#' fit <- fit_scores(lab_votes)
#' summary(fit)
#' head(coef(fit, "bias"))
#' confint(fit, parm = 1:3, level = 0.9)
#' BIC(update(fit, method = "ap"))
#' @name fit-generics
#' @importFrom stats coef confint fitted logLik nobs predict residuals simulate update vcov
NULL

#' @rdname fit-generics
#' @export
coef.opinionscores_fit <- function(object, component = "quality", ...) {
  check_no_dots(...)
  terms <- chosen_component(object, component, 0.95)
  stats::setNames(terms$estimate, terms$term)
}

#' @rdname fit-generics
#' @export
confint.opinionscores_fit <- function(object, parm = NULL, level = 0.95, component = "quality",
                                      ...) {
  check_no_dots(...)
  check_level(level)
  terms <- chosen_component(object, component, level)
  rows <- locate_terms(parm, terms$term)
  tails <- format(50 * c(1 - level, 1 + level), trim = TRUE, scientific = FALSE, digits = 3)
  matrix(
    c(terms$conf.low[rows], terms$conf.high[rows]),
    ncol = 2, dimnames = list(terms$term[rows], paste(tails, "%"))
  )
}

chosen_component <- function(fit, component, level, call = rlang::caller_env()) {
  fit <- open_fit(fit, choices = TRUE, call = call)
  check_choice(component, components_of(fit), call = call)
  component_terms(component, fit, level)
}

locate_terms <- function(parm, terms, call = rlang::caller_env()) {
  if (is.null(parm)) {
    return(seq_along(terms))
  }
  locate_labels(parm, if (is.numeric(parm)) seq_along(terms) else terms, "parm", call)
}

#' @rdname fit-generics
#' @export
vcov.opinionscores_fit <- function(object, parm = NULL, ..., by = "stimulus", contents = "new",
                                   subjects = "new", variance = NULL) {
  check_no_dots(...)
  object <- open_fit(object, choices = TRUE)
  given <- list(contents = contents, subjects = subjects, variance = variance)
  given <- given[c(!missing(contents), !missing(subjects), TRUE)]
  found <- ask_about(object, rlang::enquo(by), given)
  rows <- locate_terms(parm, found$labels)
  covariance <- found$covariance(rows, environment())
  if (found$kind == "condition") {
    raise_answer_diagnostics(found)
  }
  # The largest matrices come with their names, since setting these would copy them.
  if (is.null(dimnames(covariance))) {
    dimnames(covariance) <- rep(list(found$labels[rows]), 2)
  }
  covariance
}

#' @rdname fit-generics
#' @export
fitted.opinionscores_fit <- function(object, ...) {
  check_no_dots(...)
  object <- open_fit(object)
  vote_term("fitted", object)
}

#' @rdname fit-generics
#' @export
residuals.opinionscores_fit <- function(object, ...) {
  check_no_dots(...)
  object <- open_fit(object)
  vote_term("residual", object)
}

#' @rdname fit-generics
#' @export
simulate.opinionscores_fit <- function(object, nsim = 1, seed = NULL, ...) {
  check_no_dots(...)
  object <- open_fit(object)
  index <- index_of_fit(object)
  mean <- vote_term("fitted", object, index)
  sd <- vote_term("sd", object, index)
  draw_sets(nsim, seed, function() response_of(method_of(object))$draw(object, mean, sd))
}

draw_sets <- function(nsim, seed, draw, call = rlang::caller_env()) {
  check_count(nsim, call = call)
  if (!is.null(seed)) check_count(seed, min = -.Machine$integer.max, call = call)
  state <- random_state()
  draw_all <- function() replicate(nsim, draw(), simplify = FALSE)
  draws <- if (is.null(seed)) draw_all() else with_own_seed(seed, draw_all())
  names(draws) <- paste0("sim_", seq_len(nsim))
  structure(list2DF(draws), seed = seed %||% state)
}

#' @rdname fit-generics
#' @export
nobs.opinionscores_fit <- function(object, ...) {
  object <- open_fit(object, choices = TRUE)
  sum(panel_of(object)$n)
}

#' @rdname fit-generics
#' @importFrom stats model.frame
#' @export
model.frame.opinionscores_fit <- function(formula, ...) {
  formula <- open_fit(formula, choices = TRUE)
  votes_of(formula) %||% choices_of(formula)
}

#' @rdname fit-generics
#' @export
logLik.opinionscores_fit <- function(object, ...) {
  object <- open_fit(object, choices = TRUE)
  model <- overall_of(object)
  structure(model$log_likelihood, df = model$parameters, nobs = nobs(object), class = "logLik")
}

#' @rdname fit-generics
#' @export
update.opinionscores_fit <- function(object, ...) {
  object <- open_fit(object)
  settings <- change_settings(object, rlang::enquos(...), "fit_scores", "ap")
  fit <- fit_scores(
    settings$votes, settings$method, settings$screen, settings$convention, settings$control,
    covariates = settings$covariates
  )
  with_audit_of(fit, object)
}

# A fit holds each argument of its `fitter` under that argument's name. The `changes` are quosures,
# since one such as `subset = lab == 1` must be refused before it is evaluated.
change_settings <- function(fit, changes, fitter, other_method, call = rlang::caller_env()) {
  settings <- arguments_of(fit, setdiff(names(formals(fitter)), c("...", "by")))
  settings[[1]] <- given_of(fit)
  refuse_if(
    !all(rlang::names2(changes) %in% names(settings)), "argument",
    "Each change must name an argument of {.fn {fitter}}: {.arg {names(settings)}}.",
    i = "For example: {.code update(fit, method = \"{other_method}\")}.",
    call = call
  )
  settings[names(changes)] <- lapply(changes, rlang::eval_tidy)
  settings
}
