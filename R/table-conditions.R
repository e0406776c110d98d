#' The score of each condition, with its confidence interval
#'
#' Estimates each condition's mean vote, for new subjects and new contents. The usual confidence
#' interval of a mean opinion score (MOS) treats all votes as independent, and is far too short to
#' hold for new subjects and contents. `vignette("methods")` gives the model, and the call to
#' lmerTest that reproduces the results.
#'
#' With the default method and `"bounded"`, the scores are the fixed effects of a linear mixed model
#' of the kept subjects' votes, with random effects for subjects, contents and their interactions.
#' The subjects count alike, so a score is near the mean of its stimuli in [quality()], but not
#' equal to that mean. Where every subject rated every stimulus and the conditions share their
#' contents, a score is the plain mean of the kept votes. Where conditions had different subjects or
#' contents, the scores are adjusted for those. `"bounded"` has confidence intervals that are
#' asymmetric near the ends of the scale. The other methods, called the standard methods, give the
#' mean of their scores of the stimuli.
#'
#' Without a column `content`, each stimulus counts as a content of its own. If in truth the
#' conditions share a few sources, the intervals can then be much too short. The mixed model takes
#' up to 1,414 conditions. With more conditions, the default gives a warning, and scores them as the
#' standard methods do.
#'
#' @section Warnings:
#' [compare_quality()], `vcov()`, `anova()` and emmeans give the same warnings. The classes of the
#' warnings begin with `opinionscores_warning_`. Each warning shows the result of the other
#' analysis, or the call that gives that result.
#'
#' * `unequal_contents`: a standard method's conditions had different contents, and adjusting for
#'   the contents moves a difference by over half a standard error.
#' * `unequal_subjects`: the conditions had different subjects, and adjusting for the subjects moves
#'   a difference out of its confidence interval.
#' * `unequal_mixtures`: conditions average over another factor in different proportions, as when
#'   one codec lacks a bitrate, and adjusting for that factor moves a difference by over half a
#'   standard error. A column counts as a factor if its values and the conditions form a regular
#'   grid. The values of a metric or a duration do not.
#' * `confounded_column`, `unequal_panels`: a column of the votes (such as the day or the order), or
#'   of the subjects (such as the lab), is confounded with the conditions and has an effect, and
#'   adjusting for the column changes which differences are significant, or moves one out of its
#'   confidence interval. There is also a warning if each condition has one value of a column such
#'   as the day. See `covariates` in [fit_scores()].
#' * `few_df`: with `"separate"`, a typical condition of a standard method has fewer than five
#'   subjects or contents.
#' * `swayed`: a conclusion is sensitive to weighting or excluding subjects.
#'
#' @inheritParams quality
#' @param by `NULL` for the column `condition`, or other columns of the votes: a character vector,
#'   or a [selection][tidyselect::language] such as `c(codec, bitrate)`. Each combination of their
#'   values is then a condition. A column must hold one value for each stimulus, or one for each
#'   subject, such as the device or the lab. With such a factor between subjects, every method takes
#'   its scores from the mixed model.
#' @param contents A string. With `"new"` the contents are a random sample, and the results hold for
#'   others like them. With `"same"` the results hold only for the stimuli that were tested. No
#'   score is then adjusted for contents, and one content is enough.
#' @param rank `TRUE` or `FALSE`: whether to add `rank`, which is 1 for the best, `group`,
#'   `rank.low` and `rank.high`. Conditions that share a letter of `group` are not significantly
#'   different in [compare_quality()], at the level `1 - conf.level`. The letters start at the best,
#'   and are `NA` beyond 100 conditions. `rank.low` is 1 plus the number of conditions that are
#'   significantly better, and `rank.high` is the last rank less the number that are significantly
#'   worse.
#' @param subjects A string. With `"new"` the results hold for another panel like this one, and with
#'   `"same"` only for this panel.
#' @param variance A string, or `NULL` for `"moderated"` with the default and `"bounded"`, and
#'   `"separate"` with the standard methods. `"pooled"` is the plain mixed model, in which all pairs
#'   of conditions vary alike. `"separate"` gives each contrast its own cluster-robust variance,
#'   which has few degrees of freedom where contents are few. `"moderated"` shrinks the separate
#'   variances towards the pooled ones.
#' @param adjust A string: how `rank` adjusts its p-values for the number of pairs, as the `method`
#'   of [p.adjust()].
#' @return A tibble of class `opinionscores_conditions`, with a row for each condition in order of
#'   first appearance: `condition` or the columns of `by`, `n` (the votes used), `estimate`,
#'   `std.error`, `conf.low`, `conf.high` and, if asked for, `rank`, `group`, `rank.low` and
#'   `rank.high`. `autoplot()` draws the table as a ranking. Where the mixed model was used, the
#'   attribute `"variances"` has its variance components.
#' @family tables
#' @concept MOS
#' @concept mixed model
#' @concept confidence interval
#' @concept ranking
#' @examples
#' fit <- fit_scores(crowd_votes)
#' conditions(fit, rank = TRUE)
#' conditions(fit, by = content, contents = "same")
#' @export
conditions <- function(fit, conf.level = 0.95, ..., by = NULL, contents = "new", rank = FALSE,
                       subjects = "new", variance = NULL, adjust = "holm") {
  check_no_dots(...)
  if (is_fit_by(fit)) {
    return(ask_each(fit, "conditions"))
  }
  fit <- open_fit(fit, choices = TRUE)
  check_level(conf.level)
  check_flag(rank)
  check_choice(adjust, stats::p.adjust.methods)
  found <- ask_about_conditions(fit, rlang::enquo(by), contents, subjects, variance)
  rows <- seq_along(found$labels)
  if (rank) {
    check_pair_limit(choose(length(rows), 2), environment(), c(i = "Leave {.arg rank} out."))
    check_adjustable(choose(length(rows), 2), adjust)
  }
  own <- c(found["estimate"], found$errors(indicators(rows))[c("error", "df")])
  warn_of_unknown_conditions(found, own$error)
  raise_answer_diagnostics(found, level = conf.level)
  figures <- c(found["n"], mean_interval(fit, own, conf.level))
  if (rank) {
    pairs <- estimate_pairs(found, all_pairs(rows))
    p_value <- stats::p.adjust(core_two_sided_p(pairs$estimate / pairs$error, pairs$df), adjust)
    merits <- merit(own$estimate, votes_of(fit))
    figures <- c(figures, rank_conditions(merits, p_value < 1 - conf.level, !is.na(own$error)))
  }
  new_table(
    append_columns(figures, found$keys, "by")[c(names(found$keys), names(figures))],
    "opinionscores_conditions",
    conf.level = conf.level, by = names(found$keys), contents = contents, subjects = subjects,
    variance = found[["variance"]], variances = found$components[!is.na(found$components)],
    better = better_of(votes_of(fit)), unit = found$unit, rating_scale = scale_of(votes_of(fit))
  )
}

# A ranking says which direction it took, since nothing in its numbers does.
#' @export
tbl_sum.opinionscores_conditions <- function(x, ...) {
  better <- attr(x, "better", exact = TRUE)
  is_ranked <- "rank" %in% names(x) && !is.null(better)
  c(NextMethod(), Ranking = if (is_ranked) paste(better, "scores are better"))
}
