#' Compare objective metrics with subjective scores (ITU-T P.1401)
#'
#' Says how well each metric predicts the scores, and whether it is significantly worse than the
#' best one. Metrics may have any unit and either direction.
#' `vignette("metrics-and-rates")` has an example, and `vignette("measurements")` the error rates.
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
#' | `rmse` | the RMSE after the mapping. It divides by `n - 1` for a line, or else `n - 4` |
#' | `rmse.star` | the same of what lies beyond each score's confidence interval |
#' | `outlier.ratio` | the share of scores whose confidence interval misses the mapped metric |
#' | `auc.different` | how well a difference in the metric tells different pairs from similar ones |
#' | `auc.better` | how well its sign picks the better one of a different pair |
#' | `ceiling` | the `pearson` that a perfect metric could expect, given the scores' noise |
#' | `pearson.within`, `spearman.within` | the mean correlation within a content, unmapped |
#'
#' Unless `direction` declares it, the direction is taken from the rank correlation, which flatters
#' a metric that hardly works. Correlations within contents need three stimuli in a content.
#' For plain means, `rmse.star` and `outlier.ratio` take confidence intervals from Student's t.
#'
#' In the two areas under the ROC curve (AUC; Krasula et al. 2016), a pair is different if its
#' scores lie more than two standard errors apart. Differences that agree to one part in 4,000 count
#' as tied. Beyond 6,300 stimuli the AUCs rest on a fixed sample of 20 million pairs. As
#' in VMAF's code, each stimulus and itself count as a similar pair, which raises `auc.different` by
#' about 0.01 with 180 stimuli, and by more with fewer. Conditions are not paired with themselves.
#'
#' @section Confidence intervals and tests:
#' A metric's errors are correlated within a content, so the contents are the sample, and the
#' results hold for new contents under these conditions. They need three contents. With
#' `by = "condition"`, the conditions are the sample. The intervals come from the jackknife, and are
#' lengthened on one side by the figure's estimated bias. One content that a metric misjudges makes
#' its interval wide. A rank correlation or an AUC of exactly 1 has no interval.
#'
#' Two metrics are compared by a paired t test of each content's RMSE: of the mapped metric for
#' `"pearson"` and `"rmse"`, and of the ranks for `"spearman"`. To allow for the fitted mapping, a
#' content's influence is the mean of those with the mapping fixed and fitted again without it. The
#' other criteria are tested by the jackknife of their difference. A pair's variance is moderated
#' towards the mean of all pairs', with four degrees of freedom (Smyth 2004). Where the contents'
#' RMSEs favour one metric and the criterion the other, the p-value is 1. A large p-value does not
#' show that two metrics are equal.
#'
#' @section Published scores:
#' In place of a fit, give a data frame with a row for each stimulus. It needs `stimulus`, and the
#' score in a column `estimate`, `mos`, `dmos` or `score`. The score's uncertainty is taken from the
#' first of these that it has: `std.error`; `ci`, the half-width of a 95% confidence interval;
#' `conf.low` and `conf.high`; or `sd` and `n`. With `n`, intervals are Student's. It may also have
#' `content`, `condition` and any other columns. The errors of different stimuli are taken to be
#' independent.
#'
#' @inheritParams quality
#' @param fit A fit from [fit_scores()] or [fit_choices()], or a data frame of published scores.
#'   Choices scale each content apart, so by stimulus they need one content, or a `reference` in
#'   each.
#' @param metrics A data frame with a column `stimulus` and a numeric column for each metric. Its
#'   column `content`, if it has one, serves where the votes have none; `condition` and
#'   `is_reference` are no metrics. A stimulus that lacks any metric is left out for all of them,
#'   with a warning.
#' @param by The string `"stimulus"`; or, to compare the means of each condition, `"condition"` or
#'   other columns of the votes as in [conditions()].
#' @param mapping A string: `"cubic"`, monotone over the range of the metric; `"logistic"`, with
#'   four parameters; or `"linear"`.
#' @param criterion A string: the figure by which the best metric is picked and the others tested.
#'   One of `"pearson"`, `"spearman"`, `"kendall"`, `"rmse"`, `"auc.different"`, `"auc.better"`,
#'   `"pearson.within"` and `"spearman.within"`.
#' @param direction `NULL`, or `"higher"` or `"lower"`: which values of the metrics are better. Give
#'   one string for all, or name some, as in `c(niqe = "lower")`.
#' @param adjust A string. `"tukey"` adjusts the p-values for all pairs of metrics, any of which
#'   could have come out best. Use `"none"` for a comparison that was chosen in advance.
#' @param pairs `TRUE` or `FALSE`: whether to give the test of every metric against every other.
#' @param better For published scores: `"higher"` or `"lower"`, the scores that are better. `NULL`
#'   is `"higher"`, or the direction that a table of this package holds. A `dmos` needs it.
#' @return A tibble of class `opinionscores_metrics`, with a row for each metric in the order given:
#'   `metric`, `n` (the stimuli or conditions), `p.value` (against the best, whose own is `NA`),
#'   `best` (logical), and the figures above. Each criterion has a confidence interval, as in
#'   `pearson.low` and `pearson.high`. A constant metric has `NA` throughout.
#'   [autoplot()][plot-metrics] draws the table.
#'
#'   With `pairs = TRUE`, a tibble with a row for each pair, the better metric first: `first`,
#'   `second`, `estimate` (the criterion of the first less that of the second), `statistic`, `df`
#'   and `p.value`. [describe_fit()] puts either table into words.
#' @references Krasula, Fliegel, Le Callet and Klima (2016). On the accuracy of objective image and
#'   video quality models: new methodology for performance evaluation. QoMEX.
#'
#'   Smyth (2004). Linear models and empirical Bayes methods for assessing differential expression
#'   in microarray experiments. Statistical Applications in Genetics and Molecular Biology 3.
#' @concept PLCC
#' @concept SROCC
#' @concept objective quality model
#' @family studies
#' @examples
#' fit <- fit_scores(lab_votes)
#' compare_metrics(fit, lab_metrics)
#' compare_metrics(fit, lab_metrics, by = "condition", mapping = "linear")
#' compare_metrics(quality(fit), lab_metrics, direction = c(artefacts = "lower"), pairs = TRUE)
#' @export
compare_metrics <- function(fit, metrics, by = "stimulus", mapping = "cubic",
                            criterion = "pearson", conf.level = 0.95, ..., direction = NULL,
                            adjust = "tukey", pairs = FALSE, better = NULL) {
  check_no_dots(...)
  if (is_fit_by(fit)) {
    table <- ask_each(fit, "compare_metrics")
    return(if (pairs) table else with_mean_correlations(table))
  }
  check_choice(mapping, names(least_mapped_points))
  check_choice(criterion, metric_criteria)
  check_choice(adjust, c("tukey", "none"))
  check_flag(pairs)
  check_level(conf.level)
  call <- environment()
  source <- open_scores(fit, better, conf.level, call)
  points <- metric_points(source, metrics, rlang::enquo(by), conf.level, call)
  check_mapped_points(points$score, points$kind, mapping, call)
  declared <- declared_directions(direction, colnames(points$metrics), call)
  core <- core_compare_metrics(
    replace(points, "score", list(source$sign * points$score)),
    list(
      mapping = match(mapping, names(least_mapped_points)), direction = declared,
      criterion = match(criterion, metric_criteria), level = conf.level,
      self_pairs = points$kind == "stimulus"
    )
  )
  names(core$figures) <- metric_criteria
  core$p_value <- matrix(metric_p_values(core, criterion, adjust), length(declared))
  table <- tabulate_metrics(core, colnames(points$metrics), length(points$score))
  diagnose_metrics(table, core, declared)
  size <- max(points$cluster)
  diagnose_metric_tests(table, size, sampling_units[[points$kind]], criterion)
  settings <- list(
    mapping = mapping, adjust = adjust, kind = points$kind, size = size, n = length(points$score)
  )
  result <- function(...) {
    new_table(..., criterion = criterion, conf.level = conf.level, settings = settings)
  }
  if (pairs) {
    return(result(tabulate_metric_pairs(table, core, criterion), "opinionscores_metric_pairs"))
  }
  mapped <- new_table(list(
    metric = rep(table$metric, each = settings$n), value = as.vector(points$metrics),
    score = rep(points$score, length(table$metric)), fitted = source$sign * unlist(core$fitted)
  ))
  class <- "opinionscores_metrics"
  result(table, class, better = source$better, unit = source$unit, points = mapped)
}

sampling_units <- c(stimulus = "content", condition = "condition")

# Both in the order of the core's enumerations. A mapping must leave an error to measure.
least_mapped_points <- c(linear = 3, cubic = 6, logistic = 6)
criterion_titles <- c(
  pearson = "Pearson", spearman = "Spearman", kendall = "Kendall", rmse = "RMSE",
  auc.different = "AUC, different or similar", auc.better = "AUC, better or worse",
  pearson.within = "Pearson within contents", spearman.within = "Spearman within contents"
)
metric_criteria <- names(criterion_titles)

metric_p_values <- function(core, criterion, adjust) {
  n_metrics <- sum(!is.na(core$figures[[criterion]]$estimate))
  if (adjust == "none" || n_metrics < 3) {
    return(2 * stats::pt(-abs(core$statistic), core$df))
  }
  stats::ptukey(sqrt(2) * abs(core$statistic), n_metrics, core$df, lower.tail = FALSE)
}

tabulate_metric_pairs <- function(table, core, criterion) {
  figure <- table[[criterion]]
  best_first <- order(if (criterion == "rmse") figure else -figure)
  places <- which(lower.tri(core$p_value), arr.ind = TRUE)
  pair <- cbind(best_first[places[, 2]], best_first[places[, 1]])
  list(
    first = table$metric[pair[, 1]], second = table$metric[pair[, 2]],
    estimate = figure[pair[, 1]] - figure[pair[, 2]],
    statistic = matrix(core$statistic, length(figure))[pair], df = rep(core$df, nrow(pair)),
    p.value = core$p_value[pair]
  )
}

# With fewer contents, a p-value is easily taken for more than it says.
few_contents <- 10

check_mapped_points <- function(score, kind, mapping, call) {
  least <- least_mapped_points[[mapping]]
  refuse_if(
    length(score) < least, "too_few",
    "A {mapping} mapping needs {least} {point_plurals[[kind]]} with a score and all metrics.",
    x = "There {?is/are} {length(score)}.",
    i = if (length(score) >= min(least_mapped_points)) "Use {.code mapping = \"linear\"}.",
    call = call
  )
  refuse_if(
    diff(without_rounding(range(score))) == 0, "constant",
    "All {point_plurals[[kind]]} have the same score.",
    i = "Metrics are judged on scores that differ.", call = call
  )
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
      p.value = core$p_value[, if (core$best > 0) core$best else 1],
      best = seq_along(metric) == core$best, pearson.unmapped = core$unmapped
    ),
    with_interval("spearman"), with_interval("kendall"), with_interval("rmse"),
    list(rmse.star = core$rmse_star, outlier.ratio = core$outlier_ratio),
    with_interval("auc.different"), with_interval("auc.better"),
    list(ceiling = rep(core$ceiling, length(metric))),
    with_interval("pearson.within"), with_interval("spearman.within")
  )
}

name_metrics <- function(table, rows) count_and_name(table$metric[rows], "metric")

diagnose_metrics <- function(table, core, declared) {
  contrary <- which(!is.na(declared) & table$spearman < 0)
  warn_if(
    length(contrary) > 0, "direction",
    "The scores run against the declared direction of {name_metrics(table, contrary)}.",
    i = "Check {.arg direction}, and whether higher or lower scores are better."
  )
  judged <- !is.na(table$better)
  warn_if(
    !all(judged), "constant",
    "The figures are NA for {name_metrics(table, !judged)} whose values are all the same, or
     all missing.",
    i = "Check how the values were computed, or remove the column."
  )
  warn_if(
    !all(core$converged == 1), "not_converged",
    "The logistic mapping did not converge for {name_metrics(table, core$converged == 0)}.",
    i = "The RMSEs may be a little too large. {.code mapping = \"cubic\"} is exact."
  )
  unknown <- Filter(function(auc) anyNA(table[[auc]][judged]), c("auc.different", "auc.better"))
  inform_if(
    length(unknown) > 0, "no_area", "{.field {unknown}} {?is/are} NA.",
    i = "The first AUC needs both similar and different pairs, and the second different ones."
  )
}

# The sample is `size` of the `unit`.
diagnose_metric_tests <- function(table, size, unit, criterion) {
  judged <- !is.na(table$better)
  if (any(judged) && !any(table$best) && endsWith(criterion, "within")) {
    raise_warning("no_interval", c(
      "No content has three stimuli whose scores differ, so nothing is tested.",
      i = "Choose another {.arg criterion}."
    ))
  } else if (anyNA(c(table$pearson.low[judged], table$p.value[judged & !table$best]))) {
    raise_warning("no_interval", c(
      "With {count_of(size, unit)}, confidence intervals or p-values are NA.",
      i = "They need three {unit}s, and enough points to give the figures without any one of them."
    ))
  } else if (size < few_contents && sum(judged) > 1) {
    raise_message("few_contents", c(
      "With {count_of(size, unit)}, only large differences between metrics can be found.",
      i = "A large p-value does not show that a metric is as good as the best."
    ))
  }
}

# Below the stacked tables, a row for each metric with its mean correlations, by Fisher's z. The
# fits may share stimuli, so the means have no confidence interval.
with_mean_correlations <- function(table) {
  keys <- attr(table, "keys", exact = TRUE)
  metric <- number_values(table$metric)
  means <- lapply(as.list(table)[c("pearson", "spearman", "kendall")], function(r) {
    tanh(mean_by(atanh(r), metric))
  })
  rows <- new_table(c(list(metric = unique(table$metric), n = sum_by(table$n, metric)), means))
  table <- new_table(replace(as.list(table), keys, lapply(as.list(table)[keys], as_labels)))
  rows[keys] <- "(mean)"
  vctrs::vec_rbind(table, rows)
}
