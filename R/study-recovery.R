#' Parameter recovery and the coverage of confidence intervals, by simulation
#'
#' Takes the estimates of a fit as the truth, simulates votes from it for the same
#' subjects and stimuli, and fits again. `study_recovery()` does so once and sets each estimate
#' beside its truth. `study_coverage()` repeats it and counts how often the confidence intervals
#' cover the truth.
#'
#' As in the paper, each method is by default tested on votes that [simulate()][fit-generics] draws
#' from its own fit. These follow the method's assumptions, which real votes need not. To compare
#' methods on the same votes, name one fit as the `truth`.
#'
#' Quality is on the scale of the average subject. Where the second fit excludes other subjects
#' than the first, the true qualities and biases are moved to the scale of those that it kept.
#'
#' @inheritParams study_corruption
#' @param truth A string: the method whose fit is the truth for all `methods`. With `NULL`, each
#'   method has its own.
#' @param conf.level A number between 0 and 1: the confidence level of the intervals.
#' @return A tibble. `component` is `"quality"`, `"bias"`, `"inconsistency"` or `"ambiguity"`, as
#'   far as both the method and the truth have it.
#'
#'   `study_recovery()` has a row for each method and parameter: `method`, `component`, `term` (its
#'   label), and the numbers `truth`, `estimate`, `conf.low` and `conf.high`.
#'
#'   `study_coverage()` has a row for each method, component and kind of interval:
#'   * `method`, `component` and `interval` (character). The last is `"model"`, or `"stimulus"`
#'     for the second interval of [quality()].
#'   * `conf.level`, and `n`: the mean number of intervals in a run. A parameter without a truth or
#'     without an interval is left out.
#'   * `coverage`: the share of intervals that cover the truth, and `std.error`: its Monte Carlo
#'     standard error.
#'   * `ci.length`: the mean length of the intervals, and `rmse`: the root mean square error of the
#'     estimates.
#'   * `seconds` and `iterations`: the mean time and iterations of the method's fits.
#' @family studies
#' @export
#' @examples
#' set.seed(1)
#' study_recovery(lab_votes, "ap")
#' @examplesIf rlang::is_installed(c("future.apply", "progressr"))
#' study_coverage(lab_votes, c("mos", "ap"), runs = 10)
study_recovery <- function(votes, methods = c("mos", "ap", "calibrated"), truth = NULL,
                           conf.level = 0.95, ...) {
  study <- prepare_study(votes, methods, ...)
  check_level(conf.level)
  truths <- fit_truths(study, truth)
  recovered <- recover_truths(study, truths, conf.level)
  table <- vctrs::vec_rbind(!!!unlist(lapply(recovered, `[[`, "parts"), recursive = FALSE))
  shown <- table$interval == "model" & !is.na(table$truth)
  log <- c(log_warnings(truths), join_logs(recovered))
  new_study(table[shown, names(table) != "interval"], "recovery", log)
}

#' @rdname study_recovery
#' @export
study_coverage <- function(votes, methods = c("mos", "ap", "calibrated"), truth = NULL,
                           conf.level = 0.95, runs = 100, ...) {
  study <- prepare_study(votes, methods, ...)
  check_level(conf.level)
  check_count(runs)
  truths <- fit_truths(study, truth)
  cases <- data.frame(conf.level = conf.level)
  repeated <- repeat_runs(cases, runs, run_coverage, "coverage", study, truths)
  parts <- vctrs::vec_rbind(!!!unname(Map(list_parts, study$methods, truths)))
  table <- cbind(parts, repeated$table, rmse = sqrt(repeated$table$mse))
  figures <- c("n", "coverage", "std.error", "ci.length", "rmse", "seconds", "iterations")
  table <- table[c(names(parts), "conf.level", figures)]
  new_study(table, "coverage", c(log_warnings(truths), repeated$log))
}

# One fit for each method, or one for all.
fit_truths <- function(study, truth, call = rlang::caller_env()) {
  if (!is.null(truth)) {
    check_choice(truth, names(score_methods), call = call)
  }
  lapply(truth %||% study$methods, fit_for_study, study)
}

# What can be judged of `method` on votes simulated from `truth`. For the MOS methods, the two
# intervals of quality are one and the same.
list_parts <- function(method, truth) {
  spec <- score_methods[[method]]
  others <- intersect(spec$components[-1], score_methods[[method_of(truth)]]$components)
  intervals <- if ("inconsistency" %in% spec$components) spec$intervals else "model"
  component <- c(rep("quality", length(intervals)), others)
  interval <- c(intervals, rep("model", length(others)))
  vctrs::data_frame(method = method, component = component, interval = interval)
}

# Simulates from each truth once, and fits again. Gives for each method the `parts` of its estimates
# beside the true values, and the `cost` and the `log` of its fit.
recover_truths <- function(study, truths, conf.level) {
  simulated <- lapply(truths, function(truth) {
    columns <- as.list(study$votes)
    columns$score <- simulate(truth)[[1]]
    refuse_if(
      all(is.na(columns$score)), "too_few",
      "No votes can be simulated: the {.val {method_of(truth)}} fit could not measure their noise.",
      i = "See what {.fn fit_scores} says about these votes.", call = study$call
    )
    # Normal votes leave the scale, and a method that needs one gets one that holds them.
    scale <- scale_of(study$votes)
    metadata <- if (!is.null(scale)) list(scale = range(scale, columns$score, na.rm = TRUE))
    new_votes(columns, as.list(metadata))[!is.na(columns$score), ]
  })
  Map(study$methods, truths, simulated, USE.NAMES = FALSE, f = function(method, truth, votes) {
    start <- as.double(Sys.time())
    fit <- fit_for_study(method, study, votes)
    cost <- c(seconds = as.double(Sys.time()) - start, iterations = overall_of(fit)$iterations)
    of <- list_parts(method, truth)
    parts <- Map(set_beside_truth, of$component, of$interval, list(fit), list(truth), conf.level)
    list(parts = unname(parts), cost = cost, log = log_warnings(list(fit)))
  })
}

set_beside_truth <- function(component, interval, fit, truth, conf.level) {
  found <- component_terms(component, fit, conf.level)
  if (interval != "model") {
    # The column `n` of the study tells of the intervals that a single vote leaves out.
    bounds <- suppressWarnings(
      quality(fit, conf.level, interval),
      classes = "opinionscores_warning_single_vote"
    )
    found[c("conf.low", "conf.high")] <- bounds[c("conf.low", "conf.high")]
  }
  true <- component_terms(component, truth, conf.level)
  slope <- response_of(method_of(truth))$slope(truth)
  shift <- switch(component, quality = slope / mean(slope), bias = -1, 0)
  true$estimate <- true$estimate + shift * shift_of_origin(fit, truth)
  vctrs::data_frame(
    method = method_of(fit), component = component, interval = interval, term = found$term,
    truth = true$estimate[match(found$term, true$term)],
    estimate = found$estimate, conf.low = found$conf.low, conf.high = found$conf.high
  )
}

# The subject model puts quality on the scale of the average subject that it kept. Where two fits
# kept different subjects, the first's estimates need moving before they are the second's truth.
shift_of_origin <- function(fit, truth) {
  if (!has_component(truth, "inconsistency")) {
    return(0)
  }
  kept <- !panel_of(fit)$excluded | !has_component(fit, "inconsistency")
  panel <- panel_of(truth)
  bias <- zero_if_unknown(panel$bias)
  mean(bias[panel$subject %in% panel_of(fit)$subject[kept]]) - mean(bias[!panel$excluded])
}

run_coverage <- function(case, study, truths) {
  recovered <- recover_truths(study, truths, case$conf.level)
  judge <- function(own) lapply(own$parts, function(part) c(judge_intervals(part), own$cost))
  figures <- do.call(rbind, flat_map(recovered, judge))
  list(figures = figures, log = join_logs(recovered))
}

judge_intervals <- function(part) {
  # An interval of no width, as for a stimulus on which all agree, covers its truth up to rounding.
  miss <- pmax(part$conf.low - part$truth, part$truth - part$conf.high)
  c(
    n = sum(!is.na(miss)),
    coverage = mean_of_known(miss <= rounding_error(part$truth)),
    ci.length = mean_of_known((part$conf.high - part$conf.low)[!is.na(miss)]),
    mse = mean_of_known((part$estimate - part$truth)^2)
  )
}
