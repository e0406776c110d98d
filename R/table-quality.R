#' The quality of each stimulus
#'
#' @param fit A fit from [fit_scores()], or from [fit_choices()] as [choice-tables] says.
#' @param conf.level A number between 0 and 1: the confidence level.
#' @param interval A string. `"model"` is the method's own interval. For `"ap"`, `"nr"` and
#'   `"content"` it rests on the subjects' inconsistency alone (the paper's first interval), and
#'   `"stimulus"` rests on the scatter of each stimulus's residuals (its second, which the ITU
#'   reference code reports). For plain means the two are the same. `"calibrated"` draws on both
#'   sources, and has only `"model"`.
#' @param ... Nothing: a stray argument is an error.
#' @param keep Other columns of the votes to carry into the table, as bare names, strings or any
#'   [tidyselect][tidyselect::language] expression, such as `c(codec, bitrate)`. Each must have one
#'   value for a row of the table.
#' @return A tibble of class `opinionscores_quality`, with a row for each stimulus, in order of
#'   first appearance: `stimulus`, then `content` and `condition` where the votes have them, `n`
#'   (the votes used), `estimate`, `std.error`, `conf.low`, `conf.high` and the columns in `keep`.
#'   What the votes cannot tell is `NA`, and the printed fit says why. The interval is for this
#'   panel's average subject; see [conditions()] for one that covers new subjects. `autoplot()`
#'   draws the table.
#' @family tables
#' @examples
#' quality(fit_scores(lab_votes), keep = is_reference)
#' quality(fit_scores(lab_votes, "ap"), conf.level = 0.99, interval = "stimulus")
#' @export
quality <- function(fit, conf.level = 0.95, interval = "model", ..., keep = NULL) {
  check_no_dots(...)
  check_fit(fit, choices = TRUE)
  check_level(conf.level)
  check_choice(interval, if (is_choice_fit(fit)) "model" else score_methods[[fit$method]]$intervals)
  stimuli <- fit$stimuli
  error <- if (interval == "model") stimuli$error else stimuli$stimulus_error
  single <- if (interval == "stimulus") stimuli$n == 1 & is.na(error) & !is.na(stimuli$error)
  if (any(single)) {
    raise_warning("single_vote", c(
      "One vote has no scatter: the interval is NA for
       {count_stimuli(stimuli$stimulus[single])}.",
      i = "Use {.code interval = \"model\"}."
    ))
  }
  scores <- c(
    stimuli[c("stimulus", trait_names(stimuli), "n")],
    t_interval(stimuli$estimate, error, stimuli$df, conf.level)
  )
  if (!missing(keep)) {
    kept <- columns_of_each(rows_of_fit(fit, "stimulus"), rlang::enquo(keep), "stimulus", "keep")
    scores <- append_columns(scores, kept)
  }
  new_table(
    scores, "opinionscores_quality",
    conf.level = conf.level, better = attr(fit$votes, "better", exact = TRUE),
    unit = choice_unit(fit)
  )
}
