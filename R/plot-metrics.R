#' Plot a comparison of metrics
#'
#' * `"figures"` has a row for each metric, the best at the top, and a panel for each figure with
#'   its confidence interval. Colour says whether the metric is significantly worse than the best,
#'   by the table's p-value: two metrics can differ although their intervals overlap. A dashed line
#'   marks the ceiling.
#' * `"scatter"` has a panel for each metric, with the scores against it and its mapping.
#'
#' @param object,x A table from [compare_metrics()]. Its rows may be filtered and sorted.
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

#' @rdname plot-metrics
#' @export
plot.opinionscores_metrics <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

plot_metric_figures <- function(table, figures, criterion, level) {
  styles <- data.frame(
    status = c("Best", "Not significantly worse", "Worse than the best", "Not tested"),
    colour = unname(plot_colours[c("blue", "black", "vermilion", "grey")]), shape = c(16, 1, 17, 4)
  )
  status <- ifelse(table$best, 1, ifelse(is.na(table$p.value), 4, 2 + (table$p.value < 1 - level)))
  place <- place_rows(table[[criterion]] * if (criterion == "rmse") -1 else 1, table$metric)
  titled <- function(name) factor(criterion_titles[name], criterion_titles[figures])
  stacked <- function(suffix) unlist(as.list(table)[paste0(figures, suffix)], use.names = FALSE)
  rows <- tibble::tibble(
    metric = rep(table$metric, length(figures)), row = rep(place, length(figures)),
    status = rep(droplevels(factor(status, 1:4, styles$status)), length(figures)),
    figure = titled(rep(figures, each = nrow(table))),
    estimate = stacked(""), conf.low = stacked(".low"), conf.high = stacked(".high")
  )
  has_ceiling <- "pearson" %in% figures && !is.na(table$ceiling[1])
  ceiling <- tibble::tibble(figure = titled("pearson"), at = table$ceiling[1])
  mapping <- ggplot2::aes(.data$estimate, .data$row, colour = .data$status, shape = .data$status)
  ggplot2::ggplot(rows, mapping) +
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$at), ceiling[has_ceiling, ],
      colour = "grey50", linetype = "dashed", linewidth = 0.4
    ) +
    layers_of_intervals(nrow(table)) +
    scale_status(styles[sort(unique(status)), ]) +
    ggplot2::scale_x_continuous(n.breaks = 4, guide = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::facet_wrap("figure", scales = "free_x", ncol = 3) +
    ggplot2::labs(x = title_with_interval("Figure", level)) +
    theme_scores() +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(12, "pt")) +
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
  many <- nrow(points) / nlevels(points$metric)
  ggplot2::ggplot(points, ggplot2::aes(.data$value, .data$score)) +
    ggplot2::geom_point(size = 0.8, alpha = min(0.7, max(0.03, 200 / many)), na.rm = TRUE) +
    ggplot2::geom_line(
      ggplot2::aes(y = .data$fitted), points[!is.na(points$fitted), ],
      colour = plot_colours[["blue"]], linewidth = 0.7
    ) +
    ggplot2::scale_x_continuous(guide = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::facet_wrap(
      "metric",
      scales = "free_x", labeller = ggplot2::as_labeller(function(x) shorten_labels(x, 24))
    ) +
    ggplot2::labs(x = "Value of the metric", y = title_of_score(table)) +
    theme_scores() +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(16, "pt"))
}
