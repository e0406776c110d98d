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
  ends <- lapply(split(table, table$component), function(part) {
    ends <- range(part$truth, part$estimate, part$conf.low, part$conf.high, finite = TRUE)
    data.frame(panel = rep(unique(part$panel), each = 2), end = ends)
  })
  plot_by_method(table, ggplot2::aes(.data$truth, .data$estimate)) +
    ggplot2::geom_blank(
      ggplot2::aes(.data$end, .data$end), do.call(rbind, ends),
      inherit.aes = FALSE
    ) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$conf.low, ymax = .data$conf.high, alpha = .data$alpha / 2),
      linewidth = 0.3, na.rm = TRUE
    ) +
    ggplot2::geom_point(ggplot2::aes(alpha = .data$alpha), size = 1, na.rm = TRUE) +
    ggplot2::geom_abline(colour = "grey40", linewidth = 0.3) +
    ggplot2::scale_alpha_identity() +
    ggplot2::facet_wrap("panel", scales = "free", ncol = max(n_components, 3)) +
    ggplot2::labs(x = "Truth", y = "Estimate, with its confidence interval") +
    ggplot2::theme(legend.position = "none")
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
  table$percent <- 100 * table$coverage
  table$low <- 100 * pmax(0, table$coverage - sampling_margin(table))
  table$high <- 100 * pmin(1, table$coverage + sampling_margin(table))
  label <- "Coverage (%); dashed: the confidence level"
  plot_each_method(table, "percent", label, nrow = 1) +
    ggplot2::geom_vline(
      xintercept = 100 * unique(table$conf.level),
      linetype = "dashed", colour = "grey40", linewidth = 0.4
    )
}
