#' The score of each stimulus, with its confidence interval
#'
#' Gives the quality of each stimulus: its mean opinion score (MOS), or the model's estimate of that
#' score. To test whether two scores differ significantly, use [compare_quality()].
#'
#' @section Pooled scores:
#' A score from four or five votes is mostly noise. With `pool = TRUE` each score is shrunk towards
#' what its condition and its content predict. The shrinkage is stronger where the score is less
#' precise, and where the stimuli of a condition or a content prove more alike. With a formula, such
#' as `pool = ~ vmaf + log(bitrate)`, a score also borrows from these covariates, as far as they
#' prove to predict the votes. This is the model of Fay and Herriot, and works with every method.
#' Use pooling where single stimuli are to be predicted from few votes.
#'
#' A numeric covariate has a linear and a quadratic term, which may differ between contents and
#' between the levels of a factor. Text and factors, such as the codec, are random effects, as the
#' condition is. A stimulus that lacks a covariate borrows from the others. A row of `stimuli` that
#' no one rated gets a prediction, with a wider confidence interval.
#'
#' A stimulus that is truly unlike the related ones, such as the one clip on which a good system
#' fails, is still shrunk towards them. Its pooled score hides part of the failure, and its
#' confidence interval covers the true score less often than stated: the confidence level is an
#' average over stimuli. The column `conflict` marks such stimuli. Pooled scores are not
#' independent, so make no test of your own from them, and do not judge a metric by them.
#' [conditions()] and [compare_quality()] never use them, and [compare_metrics()] refuses them.
#'
#' @param fit A fit from [fit_scores()], or from [fit_choices()] as [choice-tables] says.
#' @param conf.level A number between 0 and 1: the confidence level.
#' @param interval A string. `"model"` is the method's own confidence interval. For `"ap"`, `"nr"`
#'   and `"content"` that interval comes from the subjects' inconsistency alone, and is the first of
#'   the two intervals in Li et al. (2020). `"stimulus"` is their second interval, which the ITU
#'   reference code reports. It comes from the variance of each stimulus's residuals. For plain
#'   means the two are the same. `"calibrated"` and `"bounded"` draw on both sources, and have only
#'   `"model"`.
#' @param ... Not used. Any further argument is an error.
#' @param pool `FALSE`, `TRUE` or a one-sided formula: whether each score borrows from the other
#'   stimuli of its condition and of its content, and from which covariates as well. The covariates
#'   are columns of the votes or of `stimuli`. `~ .` takes all columns of `stimuli` or, without that
#'   table, all columns of the votes that have one value for each stimulus.
#' @param keep Other columns of the votes to carry into the table, as bare names, strings or any
#'   [tidyselect][tidyselect::language] expression, such as `c(codec, bitrate)`. Each must have one
#'   value for a row of the table.
#' @param subjects A string. With `"same"` the confidence interval is for this panel's average
#'   subject. `"new"` adds the variance of a panel's mean bias, and is the interval to compare with
#'   another test. Plain means and choices always include that variance, so for them the two are the
#'   same. The table's attribute `"subjects"` says which intervals the table has.
#' @param stimuli `NULL`, or for `pool` a data frame with a row for each stimulus: the column
#'   `stimulus`, covariates, and `content` and `condition` if the votes lack them. Rows that no one
#'   rated are added to the result, with an `n` of 0.
#' @return A tibble of class `opinionscores_quality`, with a row for each stimulus, in order of
#'   first appearance: `stimulus`, then `content` and `condition` where the votes have them, `n`
#'   (the votes used), `estimate`, `std.error`, `conf.low`, `conf.high` and the columns in `keep`. A
#'   figure that cannot be estimated is `NA`, and the printed fit says why. `autoplot()` draws the
#'   table. Pooled scores have two more columns. `n.equivalent` is the number of votes that a plain
#'   mean would need to be as precise. `conflict` is `TRUE` where a stimulus's own votes contradict
#'   what the others predict, at the 1% level.
#' @family tables
#' @concept MOS
#' @concept confidence interval
#' @concept shrinkage
#' @examples
#' quality(fit_scores(lab_votes), keep = is_reference)
#' quality(fit_scores(lab_votes, "ap"), conf.level = 0.99, interval = "stimulus")
#' quality(fit_scores(crowd_votes), pool = TRUE)
#' @export
quality <- function(fit, conf.level = 0.95, interval = "model", ..., pool = FALSE, keep = NULL,
                    subjects = "same", stimuli = NULL) {
  check_no_dots(...)
  if (is_fit_by(fit)) {
    return(ask_each(fit, "quality"))
  }
  fit <- open_fit(fit, choices = TRUE)
  check_level(conf.level)
  check_choice(interval, intervals_of(fit))
  check_choice(subjects, c("same", "new"))
  check_pool(pool, interval, stimuli)
  widen <- function(figures) if (subjects == "new") for_new_panel(figures, fit) else figures
  scores <- stimuli_of(fit)[c("stimulus", trait_names(stimuli_of(fit)), "n")]
  kept <- if (!missing(keep)) {
    columns_of_each(rows_of_fit(fit, "stimulus"), rlang::enquo(keep), "stimulus", "keep")
  }
  scores <- if (!isFALSE(pool)) {
    refuse_choices(fit, "Pooling")
    pooled_quality(fit, pool, stimuli, kept, conf.level, widen)
  } else if (interval == "model") {
    append_columns(c(scores, quality_interval(fit, conf.level, widen)), kept)
  } else {
    append_columns(c(scores, residual_interval(stimuli_of(fit), conf.level, widen)), kept)
  }
  new_table(
    scores, "opinionscores_quality",
    conf.level = conf.level, better = attr(votes_of(fit), "better", exact = TRUE),
    rating_scale = scale_of(votes_of(fit)), pooled = if (!isFALSE(pool)) TRUE,
    unit = choice_unit(fit), subjects = if (is_for_this_panel(fit)) subjects else "new"
  )
}

intervals_of <- function(fit) {
  if (is_choice_fit(fit)) "model" else score_methods[[method_of(fit)]]$intervals
}

residual_interval <- function(stimuli, level, widen) {
  single <- stimuli$n == 1 & is.na(stimuli$stimulus_error) & !is.na(stimuli$error)
  warn_if(
    any(single), "single_vote",
    "One vote has no variance: the confidence interval is NA for
     {count_stimuli(stimuli$stimulus[single])}.",
    i = "Use {.code interval = \"model\"}."
  )
  figures <- widen(list(error = stimuli$stimulus_error, df = stimuli$df))
  t_interval(stimuli$estimate, figures$error, figures$df, level)
}
