#' The score of each condition
#'
#' A condition's score is the mean quality of its stimuli. Its interval is for new subjects and new
#' contents: it counts both as samples, where the usual interval treats all votes as independent
#' and is far too short. A condition needs two subjects and two contents to have an interval. See
#' `vignette("opinionscores")`.
#'
#' With the default method the kept subjects count alike, since between conditions their tastes
#' matter more than their noise. Only a subject who is noisier than most, and whom screening
#' doubts but cannot reject, counts for less; `screen = "none"` turns that off. Where conditions had
#' different subjects or contents, the scores are adjusted for those. In a full design this is the
#' two-way analysis of variance. The standard methods give the mean of their own scores, and warn
#' where unequal contents distort it. `"bounded"` has the default's scores and errors, and intervals
#' that are lopsided near the ends of the scale. A condition whose votes are all the same has none.
#'
#' Without a column `content`, each stimulus counts as a content of its own. If in truth the
#' conditions share a few sources, the intervals can then be much too short.
#'
#' @section Unbalanced tests:
#' Three warnings give both answers, where these lie over half an error apart. Their classes begin
#' with `opinionscores_warning_`.
#'
#' * `unequal_contents`: a standard method's conditions had different contents.
#' * `unequal_mixtures`: the conditions average over another factor in different proportions, as
#'   when one codec lacks a bitrate. A column counts as a factor if its values fill a regular grid,
#'   which those of a metric or a duration do not.
#' * `unequal_panels`: labs or other groups of subjects rated different conditions. Unless the
#'   stimuli that they share clearly deny it, the default takes subjects to be dealt at random, and
#'   a part of a group's severity stays in its conditions. It can warn only if a column of the votes
#'   names the groups.
#'
#' @inheritParams quality
#' @param by `NULL` for the column `condition`, or other columns of the votes that hold one value
#'   for each stimulus: a character vector, or a [selection][tidyselect::language] such as
#'   `c(codec, bitrate)`. Each combination of their values is then a condition.
#' @param contents A string. `"new"` answers for contents like these. `"same"` answers for the very
#'   stimuli that were tested, adjusts for no content, and needs only one.
#' @param rank `TRUE` or `FALSE`: whether to add `rank`, which is 1 for the best, and `group`.
#'   Conditions that share a letter of `group` cannot be told apart by [compare_quality()] with
#'   Holm's adjustment, at the level `1 - conf.level`. The letters start at the best.
#' @return A tibble of class `opinionscores_conditions`, with a row for each condition in order of
#'   first appearance: `condition` or the columns of `by`, `n` (the votes used), `estimate`,
#'   `std.error`, `conf.low`, `conf.high` and, if asked for, the integer `rank` and the string
#'   `group`. `autoplot()` draws it as a ranking.
#' @family tables
#' @examples
#' fit <- fit_scores(crowd_votes)
#' conditions(fit, rank = TRUE)
#' conditions(fit, by = content, contents = "same")
#' @export
conditions <- function(fit, conf.level = 0.95, ..., by = NULL, contents = "new", rank = FALSE) {
  check_no_dots(...)
  fit <- open_fit(fit, choices = TRUE)
  check_level(conf.level)
  check_flag(rank)
  model <- condition_model(fit, grouping_columns(fit, rlang::enquo(by)), contents)
  rows <- seq_along(model$labels)
  if (rank) {
    check_pair_limit(choose(length(rows), 2), environment(), c(i = "Leave {.arg rank} out."))
  }
  pairs <- if (rank) all_pairs(rows)
  result <- estimate_contrasts(model, contrasts_of(rows, pairs))
  own <- c(result[c("estimate", "adjustment")], lapply(result[c("error", "df")], `[`, rows))
  warn_of_unknown_conditions(model, own$error)
  warn_of_imbalance(model, own, identity, function(row) name_some(model$labels[row]))
  figures <- c(
    list(n = sum_by(stimuli_of(fit)$n, model$condition)),
    mean_interval(fit, own, conf.level)
  )
  if (rank) {
    gap <- own$estimate[pairs$first] - own$estimate[pairs$second]
    p_value <- core_two_sided_p(gap / result$error[-rows], result$df[-rows])
    differ <- stats::p.adjust(p_value, "holm") < 1 - conf.level
    ranks <- rank_conditions(merit(own$estimate, votes_of(fit)), differ, !is.na(own$error))
    figures <- c(figures, ranks)
  }
  new_table(
    append_columns(figures, model$keys, "by")[c(names(model$keys), names(figures))],
    "opinionscores_conditions",
    conf.level = conf.level, by = names(model$keys), contents = model$contents,
    better = better_of(votes_of(fit)), unit = choice_unit(fit)
  )
}
