#' Judge objective metrics against the scores
#'
#' Says how well each metric predicts the scores of a fit, and whether it is worse than the best
#' one. Metrics may have any unit and either direction. `vignette("metrics-and-rates")` has an
#' example and the measured error rates.
#'
#' @section The figures:
#' A metric is first mapped to the scale of the scores by least squares.
#'
#' | column | meaning |
#' |---|---|
#' | `better` | `"higher"` or `"lower"`: which values of the metric go with better scores |
#' | `pearson` | the correlation of the scores with the mapped metric |
#' | `pearson.unmapped` | the same before the mapping |
#' | `spearman`, `kendall` | rank correlations; Kendall's is tau-b |
#' | `rmse` | the error after the mapping. It divides by `n - 1` for a line, or else `n - 4` |
#' | `rmse.star` | the same of what lies beyond each score's confidence interval |
#' | `outlier.ratio` | the share of scores whose interval misses the mapped metric |
#' | `auc.different` | how well a gap in the metric tells different pairs from similar ones |
#' | `auc.better` | how well its sign picks the better one of a different pair |
#' | `ceiling` | the `pearson` that a perfect metric could expect, given the scores' noise |
#'
#' The direction is taken from the rank correlation, and correlations are given for that direction:
#' check `better` for a metric that hardly works. For plain means, `rmse.star` and `outlier.ratio`
#' take intervals from Student's t.
#'
#' In the two areas under the curve (Krasula et al. 2016), a pair is different if its scores lie
#' more than two errors apart. Gaps in the metric that agree to one part in 4,000 count as tied. As
#' in VMAF's code, each stimulus and itself count as a similar pair, which raises `auc.different` by
#' about 0.01 with 180 stimuli, and by more with fewer. Conditions are not paired with themselves.
#'
#' @section Intervals and tests:
#' Stimuli of one content err together, so the contents are the sample: intervals and tests hold for
#' new contents under these conditions. They come from leaving out each content in turn, and nothing
#' is random. Few contents flatter a metric, so an interval is lengthened on one side by the
#' figure's estimated bias. They need three contents. With six, only large gaps between metrics are
#' found, and a large p-value does not show that two are equal. With `by = "condition"`, the
#' conditions are the sample. A rank correlation or an area of exactly 1 has no interval.
#'
#' The p-value allows for the best having been picked from all the metrics given: it is multiplied
#' by the number of their pairs. Each further metric makes the others harder to tell apart.
#'
#' @inheritParams quality
#' @param fit A fit from [fit_scores()] or [fit_choices()]. Choices scale each content apart, so by
#'   stimulus they need one content, or a `reference` in each.
#' @param metrics A data frame with a column `stimulus` and a numeric column for each metric. Its
#'   column `content`, if it has one, serves where the votes have none; `condition` and
#'   `is_reference` are no metrics. A stimulus that lacks any metric is left out for all of them,
#'   with a warning.
#' @param by The string `"stimulus"`; or, to compare the means of each condition, `"condition"` or
#'   other columns of the votes as in [conditions()].
#' @param mapping A string: `"cubic"`, monotone over the range of the metric; `"logistic"`, with
#'   four parameters; or `"linear"`.
#' @param criterion A string: the figure by which the best metric is picked and the others tested.
#'   One of `"pearson"`, `"spearman"`, `"kendall"`, `"rmse"`, `"auc.different"` and `"auc.better"`.
#' @return A tibble of class `opinionscores_metrics`, with a row for each metric in the order given:
#'   `metric`, `n` (the stimuli or conditions), `p.value` (against the best, whose own is `NA`),
#'   `best` (logical), and the figures above. Each of the six criteria has an interval, as in
#'   `pearson.low` and `pearson.high`. A constant metric has `NA` throughout.
#'   [autoplot()][plot-metrics] draws the table.
#' @references Krasula, Fliegel, Le Callet and Klima (2016). On the accuracy of objective image and
#'   video quality models: new methodology for performance evaluation. QoMEX.
#' @family studies
#' @examples
#' fit <- fit_scores(lab_votes)
#' compare_metrics(fit, lab_metrics)
#' compare_metrics(fit, lab_metrics, by = "condition", mapping = "linear")
#' @export
compare_metrics <- function(fit, metrics, by = "stimulus", mapping = "cubic",
                            criterion = "pearson", conf.level = 0.95, ...) {
  check_no_dots(...)
  fit <- open_fit(fit, choices = TRUE)
  check_choice(mapping, names(least_mapped_points))
  check_choice(criterion, metric_criteria)
  check_level(conf.level)
  call <- environment()
  points <- metric_points(fit, metrics, rlang::enquo(by), conf.level, call)
  check_mapped_points(points$score, points$kind, mapping, call)
  sign <- merit(1, votes_of(fit))
  core <- core_compare_metrics(
    replace(points, "score", list(sign * points$score)),
    list(
      mapping = match(mapping, names(least_mapped_points)),
      criterion = match(criterion, metric_criteria), level = conf.level,
      self_pairs = points$kind == "stimulus"
    )
  )
  names(core$figures) <- metric_criteria
  table <- tabulate_metrics(core, colnames(points$metrics), length(points$score))
  explain_metrics(table, core, points, if (points$kind == "stimulus") "content" else "condition")
  mapped <- new_table(list(
    metric = rep(table$metric, each = length(points$score)), value = as.vector(points$metrics),
    score = rep(points$score, length(table$metric)), fitted = sign * unlist(core$fitted)
  ))
  new_table(
    table, "opinionscores_metrics",
    criterion = criterion, conf.level = conf.level, better = better_of(votes_of(fit)),
    unit = choice_unit(fit), points = mapped
  )
}

# Both in the order of the core's enumerations. A mapping must leave an error to measure.
least_mapped_points <- c(linear = 3, cubic = 6, logistic = 6)
metric_criteria <- c("pearson", "spearman", "kendall", "rmse", "auc.different", "auc.better")

# With fewer contents, a p-value is easily taken for more than it says.
few_contents <- 10

check_mapped_points <- function(score, kind, mapping, call) {
  least <- least_mapped_points[[mapping]]
  if (length(score) < least) {
    raise_error(
      "too_few",
      c(
        "A {mapping} mapping needs {least} {point_plurals[[kind]]} with a score and all metrics.",
        x = "There {?is/are} {length(score)}.",
        i = if (length(score) >= min(least_mapped_points)) "Use {.code mapping = \"linear\"}."
      ),
      call = call
    )
  }
  if (without_rounding(min(score)) == without_rounding(max(score))) {
    raise_error(
      "constant",
      c(
        "All {point_plurals[[kind]]} have the same score.",
        i = "Metrics are judged on scores that differ."
      ),
      call = call
    )
  }
}

tabulate_metrics <- function(core, metric, n) {
  with_interval <- function(name) {
    stats::setNames(core$figures[[name]], paste0(name, c("", ".low", ".high")))
  }
  c(
    list(
      metric = metric, n = rep(n, length(metric)),
      better = c("lower", "higher")[1 + (core$direction > 0)]
    ),
    with_interval("pearson"),
    list(
      p.value = core$p_value, best = seq_along(metric) == core$best,
      pearson.unmapped = core$unmapped
    ),
    with_interval("spearman"), with_interval("kendall"), with_interval("rmse"),
    list(rmse.star = core$rmse_star, outlier.ratio = core$outlier_ratio),
    with_interval("auc.different"), with_interval("auc.better"),
    list(ceiling = rep(core$ceiling, length(metric)))
  )
}

# `unit` is what the intervals take for the sample.
explain_metrics <- function(table, core, points, unit) {
  judged <- !is.na(table$better)
  if (!all(judged)) {
    raise_warning("constant", c(
      "The figures are NA for {count_and_name(table$metric[!judged], 'metric')} whose values are
       all the same, or all missing.",
      i = "Check how the values were computed, or remove the column."
    ))
  }
  if (!all(core$converged == 1)) {
    raise_warning("not_converged", c(
      "The logistic mapping did not converge for
       {count_and_name(table$metric[core$converged == 0], 'metric')}.",
      i = "The errors may be a little too large. {.code mapping = \"cubic\"} is exact."
    ))
  }
  areas <- c("auc.different", "auc.better")
  unknown <- areas[vapply(table[areas], function(area) anyNA(area[judged]), NA)]
  if (length(unknown) > 0) {
    raise_message("no_area", c(
      "{.field {unknown}} {?is/are} NA.",
      i = "The first area needs both similar and different pairs, and the second different ones."
    ))
  }
  size <- max(points$cluster)
  if (anyNA(c(table$pearson.low[judged], table$p.value[judged & !table$best]))) {
    raise_warning("no_interval", c(
      "With {count_of(size, unit)}, intervals or p-values are NA.",
      i = "They need three {unit}s, and enough points to give the figures without any one of them."
    ))
  } else if (size < few_contents && sum(judged) > 1) {
    raise_message("few_contents", c(
      "With {count_of(size, unit)}, only large gaps between metrics can be found.",
      i = "A large p-value does not show that a metric is as good as the best."
    ))
  }
}
