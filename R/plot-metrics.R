#' Plot a comparison of metrics
#'
#' * `"figures"` has a row for each metric, the best at the top, and a panel for each figure with
#'   its confidence interval. Colour says whether the metric is significantly worse than the best,
#'   by the table's p-value: two metrics can differ although their intervals overlap. A dashed line
#'   marks the ceiling.
#' * `"scatter"` has a panel for each metric, with the scores against it and its mapping.
#'
#' @param object A table from [compare_metrics()]. Its rows may be filtered and sorted.
#' @param type A string, `"figures"` or `"scatter"`.
#' @param statistic For `"figures"`: a character vector of criteria of [compare_metrics()], each in
#'   a panel of its own. `NULL` takes Pearson, Spearman, the RMSE and the table's own criterion.
#' @inheritParams plot-fit
#' @inherit plot-fit return
#' @family plots and reports
#' @examples
#' metrics <- compare_metrics(fit_scores(lab_votes), lab_metrics)
#' autoplot(metrics)
#' autoplot(metrics, type = "scatter")
#' @name plot-metrics
NULL

#' @rdname plot-metrics
#' @export
autoplot.opinionscores_metrics <- function(object, type = "figures", statistic = NULL, ...) {
  check_no_dots(...)
  check_choice(type, c("figures", "scatter"))
  check_plot_table(object, "metric")
  if (type == "scatter") {
    check_idle(list(statistic = statistic), type)
    return(plot_mappings(object, plot_setting(object, "points")))
  }
  criterion <- plot_setting(object, "criterion")
  figures <- unique(statistic %||% c(criterion, "pearson", "spearman", "rmse"))
  check_choice(figures, metric_criteria, several = TRUE, arg = "statistic")
  needed <- outer(figures, c("", ".low", ".high"), paste0)
  check_plot_table(object, c(criterion, needed, "p.value", "best", "ceiling"))
  plot_metric_figures(object, figures, criterion, plot_setting(object, "conf.level"))
}

plot_metric_figures <- function(table, figures, criterion, level) {
  verdicts <- c("Best", "Not significantly worse", "Worse than the best", "Not tested")
  status <- ifelse(table$best, 1, ifelse(is.na(table$p.value), 4, 2 + (table$p.value < 1 - level)))
  status <- factor(status, 1:4, verdicts)
  place <- place_rows(table[[criterion]] * if (criterion == "rmse") -1 else 1, table$metric)
  titles <- criterion_titles[figures]
  rows <- stack_figures(table, titles, metric = table$metric, row = place, status = status)
  has_ceiling <- "pearson" %in% figures && !is.na(table$ceiling[1])
  ceiling <- data.frame(figure = factor("Pearson", titles), at = table$ceiling[1])[has_ceiling, ]
  plot_intervals(rows, title_with_interval("Estimate", level)) +
    geom_vline(
      aes(xintercept = .data$at), ceiling,
      colour = "grey50", linetype = "dashed", linewidth = 0.4
    ) +
    scale_status(status, plot_colours[c("blue", "black", "vermilion", "grey")], c(16, 1, 17, 4)) +
    scale_x_continuous(n.breaks = 4, guide = sparse_axis()) +
    facet_wrap("figure", scales = "free_x", ncol = 3) +
    axis_of_rows(table$metric, place, NULL, "Metrics, best first") +
    caption_of(
      paste0(
        "Ranked and tested by: ", criterion_titles[[criterion]], " (",
        if (criterion == "rmse") "lower" else "higher", " is better)."
      ),
      if (has_ceiling) "The dashed line is the ceiling that the scores' noise sets.",
      describe_gaps(rows, rows$metric, "metric")
    )
}

plot_mappings <- function(table, points) {
  points <- points[points$metric %in% table$metric, ]
  points$metric <- factor(points$metric, unique(table$metric))
  mapped <- points[!is.na(points$fitted), ]
  ggplot(points, aes(.data$value, .data$score)) +
    layers_of_scatter(nrow(points) / nlevels(points$metric), mapped, aes(y = .data$fitted)) +
    scale_x_continuous(guide = sparse_axis()) + facet_labels("metric", 24, scales = "free_x") +
    labs(x = "Value of the metric", y = title_of_score(table))
}
