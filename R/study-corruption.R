#' Robustness to outliers: how far bad subjects move the scores
#'
#' Corrupts the votes of some subjects, drawn anew in each run, and measures how far each method's
#' scores move from its own scores on the votes as they are. All methods meet the same corrupted
#' votes. Every combination of `n_subjects`, `probability` and `type` is tried.
#'
#' The paper has two such experiments. The defaults give the first, which varies the number of
#' shuffled subjects. `probability = seq(0, 1, 0.1)` gives the second, which varies the chance that
#' one of their votes is shuffled.
#'
#' @inheritParams corrupt_votes
#' @param methods A character vector of methods of [fit_scores()].
#' @param n_subjects Whole numbers: how many subjects to corrupt. `NULL` goes from none to 40% of
#'   the subjects in at most ten steps, or stays at 40% if there are several probabilities.
#' @param probability Numbers from 0 to 1: the chance that a vote of those subjects is corrupted.
#' @param type A character vector of types of [corrupt_votes()].
#' @param runs A whole number: how often to repeat the experiment. See [studies] on cores, seeds,
#'   progress and warnings.
#' @param ... `screen`, `convention` or `control` for [fit_scores()], the same for all methods.
#' @return A tibble with a row for each method and combination:
#'   * `method`, `type` (character), `n.corrupted` (integer: subjects) and `probability`.
#'   * `n`: the mean number of stimuli compared. A stimulus that lacks a score on either side, as
#'     when all its subjects were rejected, is left out.
#'   * `rmse`: the root mean square of the change in quality, in standard deviations of the method's
#'     uncorrupted scores, averaged over the runs.
#'   * `std.error`: the Monte Carlo standard error of that average.
#' @family studies
#' @export
#' @examplesIf rlang::is_installed(c("future.apply", "progressr"))
#' set.seed(1)
#' study_corruption(lab_votes, c("mos", "ap"), n_subjects = c(2, 8), runs = 5)
#' study_corruption(lab_votes, "ap", n_subjects = 10, probability = c(0.2, 0.6), runs = 5)
study_corruption <- function(votes, methods = c("mos", "bt500", "p913", "ap", "calibrated"),
                             n_subjects = NULL, probability = 1, type = "shuffled", value = NULL,
                             runs = 20, ..., shift = NULL) {
  study <- prepare_study(votes, methods, ...)
  check_numbers(probability, "numbers from 0 up to 1", function(x) x >= 0 & x <= 1)
  check_choice(type, corruption_types, several = TRUE)
  check_corruption(value, shift, type, scale_of(study$votes))
  check_count(runs)
  cases <- rev(expand.grid(
    probability = unique(as.double(probability)),
    n.corrupted = count_corrupted(n_subjects, study$votes, length(unique(probability)) > 1),
    type = unique(type), stringsAsFactors = FALSE
  ))

  clean <- score_by_methods(study)
  is_flat <- !vapply(clean$scores, has_spread, NA)
  refuse_if(
    any(is_flat), "no_spread",
    "The RMSE is measured against the spread of the stimuli's scores, and there is none.",
    x = "{name_some(study$methods[is_flat])} found no two stimuli with different scores.",
    i = "Study votes on stimuli that differ in quality."
  )
  repeated <- repeat_runs(cases, runs, run_corruption, "rmse", study, clean$scores, value, shift)
  table <- data.frame(method = study$methods, repeated$table)
  new_study(sort_by_method(table), "corruption", c(clean$log, repeated$log))
}

count_corrupted <- function(n_subjects, votes, fixed, call = rlang::caller_env()) {
  size <- length(unique(votes$subject))
  if (is.null(n_subjects)) {
    most <- max(1, round(0.4 * size))
    n_subjects <- if (fixed) most else round(seq(0, most, length.out = 11))
  }
  check_numbers(
    n_subjects, paste("whole numbers from 0 up to the number of subjects,", size),
    function(x) x >= 0 & x <= size & x == round(x),
    call = call
  )
  unique(as.integer(n_subjects))
}

run_corruption <- function(case, study, clean_scores, value, shift) {
  votes <- corrupt_votes(
    study$votes,
    n_subjects = case$n.corrupted, probability = case$probability, type = case$type,
    value = if (case$type == "constant") value, shift = if (case$type == "shifted") shift
  )
  corrupted <- score_by_methods(study, votes)
  measure <- function(scores, clean) {
    change <- (scores - clean) / stats::sd(clean, na.rm = TRUE)
    c(n = sum(!is.na(change)), rmse = sqrt(mean_of_known(change^2)))
  }
  figures <- do.call(rbind, Map(measure, corrupted$scores, clean_scores))
  list(figures = figures, log = corrupted$log)
}
