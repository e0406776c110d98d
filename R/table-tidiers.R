#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' Tidy a fit: its parameters, its BIC and its residuals
#'
#' `tidy()` has a row for each parameter, `glance()` one for the fit, and `augment()` one for each
#' vote.
#'
#' @section When NBIC can be compared:
#' NBIC, the normalised Bayesian information criterion, is `df * log(n) / n - 2 * logLik / m`, where
#' `n` counts all votes and `m` those kept after screening. Lower is better. Without screening NBIC
#' is `BIC / n`. For `J` stimuli, `I` subjects and `C` contents, `df` is `2J` for `"mos"` and
#' `"bt500"`, `2J + I` for `"p913"`, `J + 2I` for `"ap"` and `"nr"`, and `J + 2I + C` for
#' `"content"`. For `"calibrated"` and `"bounded"`, `df` is the effective number of parameters: a
#' shrunken estimate counts by the weight that its own votes have in it.
#'
#' * Dropping noisy votes lowers NBIC, and lowers `AIC` and `BIC` much more. Compare those two only
#'   between fits that keep the same votes.
#' * NBIC changes with the unit of the scores, so it cannot be compared across rescaled scores.
#' * `"calibrated"` does not maximise the likelihood, and excludes subjects. With `screen = "none"`
#'   on a full lab test, its NBIC is close to that of `"ap"` and can be compared with that of the
#'   other methods. On small or sparse tests NBIC rewards overfitting: use
#'   `compare_methods(holdout = TRUE)`.
#' * Once an inconsistency has collapsed in a maximum likelihood fit, the likelihood is unbounded,
#'   and `logLik`, `AIC`, `BIC` and `nbic` are `NA`.
#'
#' @param x A fit from [fit_scores()], or from [fit_choices()] as [choice-tables] says.
#' @param conf.int `TRUE` or `FALSE`: whether to add `conf.low` and `conf.high`.
#' @param newdata A data frame with a column `stimulus` and perhaps `subject` and `score`, or `NULL`
#'   for the fit's own votes.
#' @inheritParams quality
#' @return A tibble.
#' * `tidy()`: `component` (`"quality"`, `"bias"`, `"inconsistency"` or `"ambiguity"`, as far as the
#'   method has them), `term` (the label), `estimate` and `std.error`.
#' * `glance()`: `method`, `nobs`, `n.subjects`, `n.stimuli` (all three before screening),
#'   `n.excluded`, `df`, `logLik`, `AIC`, `BIC`, `nbic`, `ci.length` (the mean length of the 95%
#'   confidence intervals of quality), `iterations` and `converged`. `n.subjects` is `NA` where the
#'   subjects are unknown.
#' * `augment()`: the votes, with `.fitted`, `.resid`, `.std.resid` (the residual divided by the
#'   vote's standard deviation in the model) and `.weight` (0 where the vote was not used).
#'   `newdata` gets only `.fitted` and, if it has a `score`, `.resid`.
#' @family tables
#' @examples
#' fit <- fit_scores(lab_votes)
#' tidy(fit, conf.int = TRUE)
#' glance(fit)
#' augment(fit)
#' @name tidiers
NULL

#' @rdname tidiers
#' @export
tidy.opinionscores_fit <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  check_no_dots(...)
  x <- open_fit(x, choices = TRUE)
  check_flag(conf.int)
  check_level(conf.level)
  parts <- lapply(components_of(x), function(component) {
    tibble::tibble(component = component, !!!component_terms(component, x, conf.level))
  })
  terms <- do.call(rbind, parts)
  if (conf.int) terms else terms[c("component", "term", "estimate", "std.error")]
}

#' @rdname tidiers
#' @export
glance.opinionscores_fit <- function(x, ...) {
  check_no_dots(...)
  x <- open_fit(x, choices = TRUE)
  likelihood <- logLik(x)
  scores <- quality(x)
  lengths <- stats::na.omit(scores$conf.high - scores$conf.low)
  model <- overall_of(x)
  panel <- panel_of(x)$subject
  figures <- list(
    method = method_of(x), nobs = nobs(x),
    n.subjects = if (is_anonymous(votes_of(x)) || anyNA(panel)) NA_integer_ else length(panel),
    n.stimuli = nrow(scores), n.excluded = sum(panel_of(x)$excluded), df = model$parameters,
    logLik = model$log_likelihood, AIC = stats::AIC(likelihood), BIC = stats::BIC(likelihood),
    nbic = model$nbic %||% NA_real_,
    ci.length = if (length(lengths) > 0) mean(lengths) else NA_real_,
    iterations = if (model$iterations > 0) model$iterations else NA_integer_,
    converged = model$converged
  )
  new_table(c(figures, if (is_choice_fit(x)) choice_model_figures(x)))
}

#' @rdname tidiers
#' @export
augment.opinionscores_fit <- function(x, newdata = NULL, ...) {
  check_no_dots(...)
  x <- open_fit(x)
  if (!is.null(newdata)) {
    expected <- expected_scores(x, locate_new(x, newdata))
    newdata <- tibble::as_tibble(newdata)
    newdata$.fitted <- expected
    if (is.numeric(newdata[["score"]])) {
      newdata$.resid <- newdata$score - expected
    }
    return(newdata)
  }
  terms <- c(
    .fitted = "fitted", .resid = "residual", .std.resid = "standard_residual", .weight = "weight"
  )
  columns <- as.list(votes_of(x))
  columns[names(terms)] <- lapply(terms, vote_term, x, index_of_fit(x))
  restore_votes(new_table(columns), votes_of(x), may_be_votes = FALSE)
}
