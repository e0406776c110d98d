#' The bias and inconsistency of each subject
#'
#' Bias is how much higher a subject votes than the panel's average subject, and inconsistency the
#' standard deviation of their votes around what the fit expects. Both are in the unit of the
#' scores. An excluded subject has no say in the scores, but is still described against them.
#'
#' @inheritParams quality
#' @return A tibble of class `opinionscores_subjects`, with a row for each subject, in order of
#'   first appearance: `subject`; `n`, the votes cast; `bias`, `bias.low`, `bias.high`;
#'   `inconsistency`, `inconsistency.low`, `inconsistency.high`; `weight`, which is 1 for the kept
#'   subjects on average and 0 for the excluded; `excluded`; `reason`, in words, or `NA`; and the
#'   columns in `keep`. A figure that the method does not have is `NA`: plain means have neither,
#'   and `"p913"` has only the bias. `autoplot()` draws the table.
#' @family tables
#' @examples
#' panel <- subjects(fit_scores(lab_votes))
#' panel[panel$excluded, c("subject", "inconsistency", "reason")]
#' @export
subjects <- function(fit, conf.level = 0.95, ..., keep = NULL) {
  check_no_dots(...)
  check_fit(fit)
  check_level(conf.level)
  panel <- fit$subjects
  bias <- component_terms("bias", fit, conf.level)
  noise <- component_terms("inconsistency", fit, conf.level)
  figures <- list(
    subject = panel$subject, n = panel$n,
    bias = bias$estimate, bias.low = bias$conf.low, bias.high = bias$conf.high,
    inconsistency = noise$estimate, inconsistency.low = noise$conf.low,
    inconsistency.high = noise$conf.high,
    weight = panel$weight, excluded = panel$excluded, reason = panel$reason
  )
  kept <- columns_of_each(fit$votes, rlang::enquo(keep), "subject", "keep")
  figures <- append_columns(figures, kept)
  new_table(
    figures, "opinionscores_subjects",
    conf.level = conf.level, better = attr(fit$votes, "better", exact = TRUE)
  )
}
