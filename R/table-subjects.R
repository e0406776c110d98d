#' The bias and inconsistency of each subject
#'
#' Bias is how much higher a subject votes than the panel's average subject, and inconsistency is
#' the standard deviation of the subject's votes around what the fit expects. Both are in the unit
#' of the scores. An excluded subject does not count in the scores, but still gets a bias and an
#' inconsistency.
#'
#' @section Groups of subjects:
#' `by` asks whether labs, or experts and novices, differ. Each group is compared with all other
#' kept subjects, on the stimuli that both rated. The subjects are the sample and count alike, so
#' the answer is for new subjects of the same kind, with any method. A comparison needs three
#' subjects on each side, and there may be up to 100 groups. The analysis is the mixed model of
#' [conditions()], with the group as a factor between subjects. It uses up to 300 conditions or
#' stimuli, those that most subjects on both sides rated.
#'
#' * **Severity.** `bias` is how much higher the group votes than the average subject. Where every
#'   subject rated every stimulus, the confidence interval and the p-value are those of Welch's
#'   t-test on the subjects' mean votes.
#' * **Preference.** This is the group by condition interaction: whether the differences between the
#'   conditions are the same in the group as outside it. If the votes have no conditions, the
#'   stimuli take their place. `preference` is the root mean square of the interaction, corrected
#'   for sampling noise. `favourite` is the condition that the group most clearly likes better than
#'   the others do. The test is an F test that allows for the subject by condition interaction and
#'   for unequal noise. A group that uses more or less of the scale than the others also shows an
#'   interaction.
#'
#' With three groups or more, each column of p-values is adjusted by Holm's method.
#' `vignette("opinionscores")` has an example, and `vignette("measurements")` has the type I error
#' rates of the tests.
#'
#' @inheritParams quality
#' @param by `NULL`, or columns of the votes that sort the subjects into groups, chosen like `keep`.
#' @return A tibble of class `opinionscores_subjects`, with a row for each subject, in order of
#'   first appearance: `subject`; `n`, the votes cast; `bias`, `bias.low`, `bias.high`;
#'   `inconsistency`, `inconsistency.low`, `inconsistency.high`; `weight`, which is 1 for the kept
#'   subjects on average and 0 for the excluded; `excluded`; `reason`, in words, or `NA`; the
#'   columns in `keep`; and `flag`, which says why a suspect subject is kept, as `spared` does in
#'   [screen_subjects()]. A figure that the method does not have is `NA`: plain means have neither
#'   bias nor inconsistency, and `"p913"` has only the bias. `autoplot()` draws the table.
#'
#'   With `by`, a tibble of class `opinionscores_groups`, with a row for each group: the columns in
#'   `by`, `n.subjects` (those kept), `bias`, `bias.low`, `bias.high`, `bias.p.value`, `preference`,
#'   `preference.p.value` and `favourite`. `autoplot()` draws this table too.
#' @concept subject bias
#' @concept between-subjects factor
#' @family tables
#' @examples
#' panel <- subjects(fit_scores(lab_votes))
#' panel[panel$excluded, c("subject", "inconsistency", "reason")]
#'
#' votes <- lab_votes
#' votes$lab <- ifelse(votes$subject <= "s12", "north", "south")
#' subjects(fit_scores(votes), by = lab)
#' @export
subjects <- function(fit, conf.level = 0.95, ..., keep = NULL, by = NULL) {
  check_no_dots(...)
  if (is_fit_by(fit)) {
    return(ask_each(fit, "subjects"))
  }
  fit <- open_fit(fit, choices = TRUE)
  check_level(conf.level)
  by <- rlang::enquo(by)
  keep <- rlang::enquo(keep)
  if (!rlang::quo_is_null(by)) {
    refuse_if(
      !rlang::quo_is_null(keep), "argument",
      "{.arg keep} is for single subjects, and {.arg by} for groups.",
      i = "Give one of the two."
    )
    refuse_choices(fit, "Comparing groups of subjects")
    columns <- columns_of_each(votes_of(fit), by, "subject", "by")
    return(compare_groups(fit, columns, conf.level))
  }
  figures <- if (is_choice_fit(fit)) chooser_figures(fit) else voter_figures(fit, conf.level)
  kept <- columns_of_each(rows_of_fit(fit, "subject"), keep, "subject", "keep")
  figures <- c(append_columns(figures, kept), if (!"flag" %in% names(kept)) panel_of(fit)["flag"])
  new_table(
    figures, "opinionscores_subjects",
    conf.level = conf.level, better = attr(votes_of(fit), "better", exact = TRUE)
  )
}

voter_figures <- function(fit, level) {
  panel <- panel_of(fit)
  bias <- component_terms("bias", fit, level)
  noise <- component_terms("inconsistency", fit, level)
  list(
    subject = panel$subject, n = panel$n,
    bias = bias$estimate, bias.low = bias$conf.low, bias.high = bias$conf.high,
    inconsistency = noise$estimate, inconsistency.low = noise$conf.low,
    inconsistency.high = noise$conf.high,
    weight = panel$weight, excluded = panel$excluded, reason = panel$reason
  )
}
