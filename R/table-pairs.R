#' Test which stimuli or conditions differ significantly
#'
#' Says which of two scores is higher, by how much, and whether the difference is significant. What
#' the two scores share, such as their subjects' bias or their contents, cancels in the difference.
#' So two scores can differ significantly although their own confidence intervals overlap. By
#' default, differences between conditions hold for new subjects and new contents, as in
#' [conditions()]. See `vignette("opinionscores")`.
#'
#' With the default method and `"bounded"`, the variance of a difference between stimuli is a
#' compromise between the variance from `vcov()` and that of a paired t-test. This allows in part
#' for subjects who like one of the two stimuli and dislike the other.
#'
#' @inheritParams quality
#' @param by The string `"stimulus"` or `"condition"`, or other columns of the votes as in
#'   [conditions()]. With several columns, a condition's label is their values joined by `", "`.
#' @param contents,subjects,variance For conditions: strings, as in [conditions()].
#' @param adjust A string: how to adjust the p-values for the number of pairs, as the `method` of
#'   [p.adjust()]. The confidence intervals are not adjusted. `"hommel"` is slow, and is refused
#'   beyond 20,000 pairs.
#' @param pairs Which pairs to compare: `NULL` for all; a character vector of labels, for all pairs
#'   among them; or a data frame or matrix whose two columns hold the labels of each pair. More than
#'   a million pairs are refused.
#' @param baseline `NULL`, or a string: the label with which all other labels, or those in `pairs`,
#'   are compared.
#' @return A tibble of class `opinionscores_pairs`, with a row for each pair: `first`, `second`,
#'   `estimate` (first minus second), `std.error`, `conf.low`, `conf.high` and the adjusted
#'   `p.value`. `autoplot()` draws which pairs differ.
#' @concept significance test
#' @concept p-value
#' @concept t-test
#' @concept multiple comparisons
#' @concept confidence interval
#' @family tables
#' @examples
#' fit <- fit_scores(crowd_votes)
#' compare_quality(fit, by = "condition")
#' compare_quality(fit, by = "condition", baseline = crowd_votes$condition[1])
#' @export
compare_quality <- function(fit, by = "stimulus", adjust = "holm", pairs = NULL, baseline = NULL,
                            conf.level = 0.95, ..., contents = "new", subjects = "new",
                            variance = NULL) {
  check_no_dots(...)
  if (is_fit_by(fit)) {
    return(ask_each(fit, "compare_quality"))
  }
  fit <- open_fit(fit, choices = TRUE)
  check_choice(adjust, stats::p.adjust.methods)
  check_level(conf.level)
  given <- list(contents = contents, subjects = subjects, variance = variance)
  given <- given[c(!missing(contents), !missing(subjects), TRUE)]
  found <- ask_about(fit, rlang::enquo(by), given)
  pairs <- choose_pairs(found, pairs, baseline)
  check_adjustable(length(pairs$first), adjust)
  labels <- lapply(pairs, function(rows) found$labels[rows])
  pairs <- estimate_pairs(found, pairs)
  raise_answer_diagnostics(found, pairs, conf.level)
  unknown <- which(is.na(pairs$error))
  warn_if(
    length(unknown) > 0, "no_interval",
    "The confidence interval and p-value are NA for {count_of(length(unknown), 'pair')}, such as
     {name_some(c(labels$first[unknown[1]], labels$second[unknown[1]]))}.",
    i = found$why_unknown
  )
  limits <- c(-1, 1) * diff(score_limits(fit))
  figures <- t_interval(pairs$estimate, pairs$error, pairs$df, conf.level, limits)
  p_value <- stats::p.adjust(core_two_sided_p(figures$estimate / pairs$error, pairs$df), adjust)
  new_table(
    c(labels, figures, list(p.value = p_value), chances_of_preference(fit, figures)),
    "opinionscores_pairs",
    by = names(found$keys) %||% "stimulus", adjust = adjust, conf.level = conf.level,
    contents = found$question$contents, better = better_of(votes_of(fit)), unit = found$unit
  )
}

# Hommel's adjustment takes time as the square of the pairs: some seconds for this many.
most_pairs_for_hommel <- 20000

check_adjustable <- function(n_pairs, adjust, call = rlang::caller_env()) {
  refuse_if(
    adjust == "hommel" && n_pairs > most_pairs_for_hommel, "too_large",
    "{.code adjust = \"hommel\"} is too slow for {count_of(n_pairs, 'pair')}; the limit is
     {count_of(most_pairs_for_hommel, 'pair')}.",
    i = "Use {.val hochberg}, which is nearly as powerful, or narrow it with {.arg pairs}.",
    call = call
  )
}
