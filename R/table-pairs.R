#' Differences between stimuli or between conditions
#'
#' Says which of two scores is higher, by how much, and how sure that is. What the two share, such
#' as their subjects' bias or their contents, cancels, so two scores can differ although their own
#' intervals overlap. Differences between conditions are for new subjects and new contents, as in
#' [conditions()]. See `vignette("opinionscores")`.
#'
#' @inheritParams quality
#' @param by The string `"stimulus"` or `"condition"`, or other columns of the votes as in
#'   [conditions()]. With several, a label is their values joined by `", "`.
#' @param contents For conditions: a string, `"new"` or `"same"`, as in [conditions()].
#' @param adjust A string: how to adjust the p-values for the number of pairs, as the `method` of
#'   [p.adjust()]. The intervals are not adjusted. `"hommel"` is slow, and is refused beyond
#'   20,000 pairs.
#' @param pairs Which pairs to compare: `NULL` for all; a character vector of labels, for all pairs
#'   among them; or a data frame or matrix whose two columns hold the labels of each pair. More than
#'   a million pairs are refused.
#' @param baseline `NULL`, or a string: the label to compare all others with, or those in `pairs`.
#' @return A tibble of class `opinionscores_pairs`, with a row for each pair: `first`, `second`,
#'   `estimate` (first less second), `std.error`, `conf.low`, `conf.high` and the adjusted
#'   `p.value`. `autoplot()` draws which pairs differ.
#' @family tables
#' @examples
#' fit <- fit_scores(crowd_votes)
#' compare_quality(fit, by = "condition")
#' compare_quality(fit, by = "condition", baseline = crowd_votes$condition[1])
#' @export
compare_quality <- function(fit, by = "stimulus", adjust = "holm", pairs = NULL, baseline = NULL,
                            conf.level = 0.95, ..., contents = "new") {
  check_no_dots(...)
  fit <- open_fit(fit, choices = TRUE)
  check_choice(adjust, stats::p.adjust.methods)
  check_level(conf.level)
  by <- rlang::enquo(by)
  contents <- if (!missing(contents)) contents
  model <- compared_scores(fit, by, contents)
  pairs <- choose_pairs(model, pairs, baseline)
  check_adjustable(length(pairs$first), adjust)
  labels <- lapply(pairs, function(rows) model$labels[rows])
  differences <- function(scores) scores[pairs$first] - scores[pairs$second]
  name <- function(row) paste(name_some(labels$first[row]), "less", name_some(labels$second[row]))
  result <- model$estimate_pairs(model, pairs)
  warn_of_imbalance(model, result, differences, name)
  warn_of_unknown_pairs(labels, is.na(result$error), model$why_unknown)
  estimate <- replace(differences(result$estimate), result$unlinked, NA)
  figures <- t_interval(estimate, result$error, result$df, conf.level, difference_limits(fit))
  scores_of <- function(other) {
    model <- compared_scores(other, by, contents)
    stats::setNames(model$estimate_pairs(model, all_pairs(1:2))$estimate, model$labels)
  }
  check_sensitivity(fit, model$labels, model[["condition"]], figures, differences, name, scores_of)
  p_value <- stats::p.adjust(core_two_sided_p(figures$estimate / result$error, result$df), adjust)
  new_table(
    c(labels, figures, list(p.value = p_value), chances_of_preference(fit, figures)),
    "opinionscores_pairs",
    by = names(model$keys) %||% "stimulus", adjust = adjust, conf.level = conf.level,
    contents = model[["contents"]], better = better_of(votes_of(fit)), unit = choice_unit(fit)
  )
}

# Hommel's adjustment takes time as the square of the pairs: some seconds for this many.
most_pairs_for_hommel <- 20000

check_adjustable <- function(n_pairs, adjust, call = rlang::caller_env()) {
  if (adjust == "hommel" && n_pairs > most_pairs_for_hommel) {
    raise_error(
      "too_large",
      c(
        "{.code adjust = \"hommel\"} is too slow for {count_of(n_pairs, 'pair')}; the limit is
         {count_of(most_pairs_for_hommel, 'pair')}.",
        i = "Use {.val hochberg}, which is nearly as powerful, or narrow it with {.arg pairs}."
      ),
      call = call
    )
  }
}

warn_of_unknown_pairs <- function(labels, unknown, why) {
  if (any(unknown)) {
    raise_warning("no_interval", c(
      "The interval and p-value are NA for {count_of(sum(unknown), 'pair')}, such as
       {name_some(c(labels$first[unknown][1], labels$second[unknown][1]))}.",
      i = why
    ))
  }
}
