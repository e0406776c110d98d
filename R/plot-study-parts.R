# What the plots of the studies share.

study_table <- function(study, columns, call = rlang::caller_env()) {
  check_plot_table(study, c("method", columns), call)
  table <- list2DF(as.list(study)[c("method", columns)])
  table$method <- as_method_factor(table$method)
  table
}

statistic_titles <- c(
  pearson = "Pearson correlation", spearman = "Spearman correlation",
  mean.diff = "Mean difference", sd.diff = "Standard deviation of differences"
)

# The study's rows once for each statistic, which becomes their `panel` and `value`.
stack_statistics <- function(study, statistic, columns, call = rlang::caller_env()) {
  check_choice(statistic, names(statistic_titles), several = TRUE, call = call)
  statistic <- unique(statistic)
  wide <- study_table(study, c(columns, statistic), call)
  table <- wide[rep(seq_len(nrow(wide)), length(statistic)), c("method", columns)]
  table$panel <- in_order_of_rows(rep(unname(statistic_titles[statistic]), each = nrow(wide)))
  table$value <- unlist(wide[statistic], use.names = FALSE)
  table
}

# A single run cannot tell its sampling error, and gets no band.
sampling_margin <- function(table) {
  stats::qnorm(0.975) * zero_if_unknown(table$std.error)
}

whole_breaks <- function(limits) {
  unique(round(pretty(limits)))
}

# Thousands of points show their density only when each is faint.
point_alpha <- function(n) {
  pmin(0.9, 12 / sqrt(n))
}

plot_by_method <- function(table, mapping) {
  ggplot2::ggplot(table, mapping) +
    ggplot2::aes(colour = .data$method, shape = .data$method) +
    scale_methods(table$method) +
    theme_scores() +
    # Room for the labels at the ends of the axes.
    ggplot2::theme(
      panel.spacing.x = ggplot2::unit(1.5, "lines"), plot.margin = ggplot2::margin(5, 14, 5, 5)
    )
}

# A line for each method along the column `x`.
plot_along <- function(table, y, x_label, y_label) {
  plot_by_method(table, ggplot2::aes(.data$x, .data[[y]])) +
    ggplot2::geom_line(linewidth = 0.5, na.rm = TRUE) +
    ggplot2::geom_point(size = 1.8, na.rm = TRUE) +
    ggplot2::labs(x = x_label, y = y_label)
}

# A row for each method, with a bar if the table has `low` and `high`. `...` lay out the panels.
plot_each_method <- function(table, x, x_label, ...) {
  bars <- if ("low" %in% names(table)) {
    ggplot2::geom_linerange(ggplot2::aes(xmin = .data$low, xmax = .data$high), na.rm = TRUE)
  }
  plot_by_method(table, ggplot2::aes(.data[[x]], .data$method)) +
    bars +
    ggplot2::geom_point(size = 2.2, na.rm = TRUE) +
    ggplot2::scale_y_discrete(limits = rev(levels(table$method)), labels = shorten_labels) +
    ggplot2::facet_wrap("panel", ...) +
    ggplot2::labs(x = x_label, y = NULL) +
    ggplot2::theme(legend.position = "none")
}
