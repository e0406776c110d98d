#' Compare methods by BIC, confidence interval length and cross-validation
#'
#' Fits each method to the same votes, and puts their rows from [glance()][tidiers] into one table.
#'
#' NBIC, the Bayesian information criterion per vote, favours methods that drop votes or overfit,
#' and a short confidence interval is of no use unless it covers the true score. The prediction
#' error on withheld votes (cross-validation) has neither fault. The subjects of each stimulus are
#' split at random into five folds, and each fold's votes are predicted from a fit to the other
#' four. All methods are judged on the same votes. To judge the scores, use the prediction error
#' from quality alone: adding the subject's bias predicts a vote better, but changes no score. Most
#' of either prediction error is the noise of the withheld votes, so even small differences between
#' methods matter. Call [set.seed()] first to repeat the folds.
#'
#' @inheritParams fit_scores
#' @param methods A character vector of methods of [fit_scores()].
#' @param holdout `TRUE` or `FALSE`: whether to add the prediction error on withheld votes.
#' @return A tibble of class `opinionscores_methods`, with a row for each method and the columns of
#'   [glance()][tidiers]. `holdout = TRUE` adds two root mean squared errors: `holdout.rmse`, from
#'   quality and bias, and `holdout.quality.rmse`, from quality alone. `autoplot()` draws the table.
#' @concept NBIC
#' @concept model selection
#' @concept cross-validation
#' @family fitting
#' @examples
#' compare_methods(lab_votes)
#'
#' set.seed(1)
#' compare_methods(lab_votes, c("mos", "calibrated"), holdout = TRUE)$holdout.quality.rmse
#' @export
compare_methods <- function(votes, methods = c("mos", "bt500", "p913", "ap", "calibrated"),
                            holdout = FALSE, convention = "sureal", control = score_control(),
                            ...) {
  check_no_dots(...)
  check_choice(methods, names(score_methods), several = TRUE)
  check_flag(holdout)
  check_choice(convention, conventions)
  check_control(control)
  call <- environment()
  fit_all <- function(index) {
    lapply(unique(methods), function(m) fit_index(index, m, NULL, convention, control, call))
  }
  index <- index_votes(votes, usable_threads(control))
  warn_of_pooling(index$votes)
  index$votes <- prepare_for_methods(index$votes, methods, call)
  fits <- fit_all(index)
  raise_diagnostics(unique(flat_map(fits, diagnostics_of)))
  table <- as.list(do.call(rbind, lapply(fits, glance)))
  if (holdout) {
    table[c("holdout.rmse", "holdout.quality.rmse")] <- holdout_errors(index, fit_all, call)
  }
  new_table(table, "opinionscores_methods")
}

holdout_errors <- function(index, fit_all, call, folds = 5) {
  fold <- replace(deal_folds(index, folds), which(!is.na(gold_of(index$votes))), NA)
  errors <- unconverged <- NULL
  for (k in unique(fold[!is.na(fold)])) {
    withheld <- fold %in% k
    fits <- fit_all(index_votes(index$votes[!withheld, ], index$threads))
    places <- locate_new(fits[[1]], index$votes[withheld, ])
    scores <- lapply(fits, function(fit) stimuli_of(fit)$estimate[places$stimulus])
    predicted <- do.call(cbind, c(lapply(fits, expected_scores, places), scores))
    errors <- rbind(errors, stats::na.omit(predicted - index$score[withheld]))
    stopped <- Filter(function(fit) !overall_of(fit)$converged, fits)
    unconverged <- union(unconverged, vapply(stopped, method_of, ""))
  }
  refuse_if(
    length(errors) == 0, "too_few", "No vote can be withheld.",
    i = "That takes a stimulus rated by two subjects or more.", call = call
  )
  warn_if(
    length(unconverged) > 0, "not_converged",
    "With votes withheld, some fits of {name_some(unconverged)} did not converge.",
    i = "They count as they stood at the last iteration; see {.fn score_control}."
  )
  split(sqrt(colMeans(errors^2)), rep(1:2, each = length(fits)))
}

# A subject's repetitions stay together, and a stimulus's only subject is never withheld (NA).
deal_folds <- function(index, folds) {
  cell <- cross_groups(index$stimulus, index$subject)
  stimulus <- index$stimulus[!duplicated(cell)] + 1L
  fold <- integer(length(stimulus))
  fold[order(stimulus, stats::runif(length(stimulus)))] <- seq_along(stimulus) %% folds
  replace(fold, tabulate(stimulus)[stimulus] == 1, NA)[cell]
}
