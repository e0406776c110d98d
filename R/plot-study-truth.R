# The plots of the two studies that simulate from a known truth.

#' @rdname plot-study
#' @export
autoplot.opinionscores_study_recovery <- function(object, ...) {
  check_no_dots(...)
  table <- study_table(object, c("component", "truth", "estimate", "conf.low", "conf.high"))
  # A row of panels for each method, and those with fewer components together at the end.
  n_components <- tapply(table$component, table$method, function(x) length(unique(x)))
  table <- table[order(-n_components[table$method], table$method), ]
  table$panel <- in_order_of_rows(paste0(capitalise(table$component), ": ", table$method))
  table$alpha <- point_alpha(tabulate(table$panel))[table$panel]
  # Each panel gets the same range on both axes, so that its diagonal runs from corner to corner.
  ends <- do.call(rbind, lapply(split(table, table$component), function(part) {
    ends <- range(part$truth, part$estimate, part$conf.low, part$conf.high, finite = TRUE)
    data.frame(panel = rep(unique(part$panel), each = 2), end = ends)
  }))
  plot_by_method(table, aes(.data$truth, .data$estimate)) +
    ggplot2::geom_blank(aes(.data$end, .data$end), ends, inherit.aes = FALSE) +
    geom_linerange(
      aes(ymin = .data$conf.low, ymax = .data$conf.high, alpha = .data$alpha / 2),
      linewidth = 0.3, na.rm = TRUE
    ) +
    geom_point(aes(alpha = .data$alpha), size = 1, na.rm = TRUE) +
    ggplot2::geom_abline(colour = "grey40", linewidth = 0.3) +
    ggplot2::scale_alpha_identity() +
    scale_x_continuous(n.breaks = 4) + ggplot2::scale_y_continuous(n.breaks = 4) +
    facet_wrap("panel", scales = "free", ncol = max(n_components, 3)) +
    labs(x = "Truth", y = "Estimate, with its confidence interval") +
    theme(legend.position = "none", panel.spacing.x = ggplot2::unit(4, "pt"))
}

#' @rdname plot-study
#' @export
autoplot.opinionscores_study_coverage <- function(object, ...) {
  check_no_dots(...)
  table <- study_table(object, c("component", "interval", "conf.level", "coverage", "std.error"))
  table$panel <- in_order_of_rows(paste0(
    capitalise(table$component),
    ifelse(table$interval == "model", "", paste0(",\n\"", table$interval, "\" interval"))
  ))
  table <- with_sampling_interval(table, table$coverage, most = 1)
  table[c("percent", "low", "high")] <- 100 * table[c("coverage", "low", "high")]
  label <- "Coverage (%); dashed: the confidence level"
  plot_each_method(table, "percent", label, nrow = 1) +
    geom_vline(
      xintercept = 100 * unique(table$conf.level),
      linetype = "dashed", colour = "grey40", linewidth = 0.4
    )
}
