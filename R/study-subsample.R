#' Study whether a share of the votes gives the same scores
#'
#' Draws a random share of the votes, and compares each method's scores from them with its own
#' scores from all votes. All methods meet the same draws. A small share leaves few votes on each
#' stimulus, as a sparse crowd test does.
#'
#' @inheritParams study_corruption
#' @param share Numbers above 0, up to 1: the shares of the votes to try.
#' @return A tibble with a row for each `method` and `share`. The other columns are means over the
#'   runs:
#'   * `n`: the number of stimuli compared. A stimulus left without a score is not.
#'   * `pearson` and `spearman`: the correlations between the two sets of scores. A run whose scores
#'     are too few or too alike for a correlation does not count in these.
#'   * `mean.diff` and `sd.diff`: the mean and standard deviation of the scores from the share less
#'     those from all votes.
#' @family studies
#' @export
#' @examplesIf rlang::is_installed(c("future.apply", "progressr"))
#' set.seed(1)
#' study_subsample(lab_votes, c("mos", "calibrated"), share = c(0.1, 0.5), runs = 5)
study_subsample <- function(votes, methods = c("mos", "bt500", "p913", "ap", "calibrated"),
                            share = 0.1, runs = 20, ...) {
  study <- prepare_study(votes, methods, ...)
  check_numbers(share, "numbers above 0, up to 1", function(x) x > 0 & x <= 1)
  check_count(runs)
  whole <- score_by_methods(study)
  cases <- data.frame(share = unique(as.double(share)))
  repeated <- repeat_runs(cases, runs, run_subsample, "sd.diff", study, whole$scores)
  table <- data.frame(method = study$methods, repeated$table[names(repeated$table) != "std.error"])
  new_study(sort_by_method(table), "subsample", c(whole$log, repeated$log))
}

run_subsample <- function(case, study, whole_scores) {
  size <- nrow(study$votes)
  rows <- sort(sample.int(size, max(1, round(case$share * size))))
  partial <- score_by_methods(study, study$votes[rows, ])
  figures <- do.call(rbind, Map(compare_scores, partial$scores, whole_scores))
  list(figures = figures, log = partial$log)
}
