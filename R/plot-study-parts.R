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
  table <- study_table(study, c(columns, unique(statistic)), call)
  rlang::exec(
    stack_figures, table, statistic_titles[unique(statistic)], !!!table[c("method", columns)],
    names_to = "panel", values_to = "value"
  )
}

# The Monte Carlo confidence interval of a figure. A single run has no standard error, and no band.
with_sampling_interval <- function(table, figure, most = Inf) {
  margin <- stats::qnorm(0.975) * zero_if_unknown(table$std.error)
  cbind(table, low = pmax(0, figure - margin), high = pmin(most, figure + margin))
}

# Thousands of points show their density only when each is faint.
point_alpha <- function(n) {
  pmin(0.9, 12 / sqrt(n))
}

plot_by_method <- function(table, mapping) {
  ggplot(table, mapping) + scale_methods(table$method) + theme_scores()
}

# A line for each method along the column `x`.
plot_along <- function(table, y, x_label, y_label) {
  plot_by_method(table, aes(.data$x, .data[[y]])) +
    geom_line(linewidth = 0.5, na.rm = TRUE) +
    geom_point(size = 1.8, na.rm = TRUE) +
    labs(x = x_label, y = y_label)
}

# A row for each method, with a bar if the table has `low` and `high`. `...` lay out the panels.
plot_each_method <- function(table, x, x_label, ...) {
  bars <- geom_linerange(aes(xmin = .data$low, xmax = .data$high), na.rm = TRUE)
  plot_by_method(table, aes(.data[[x]], .data$method)) +
    (if ("low" %in% names(table)) bars) +
    geom_point(size = 2.2, na.rm = TRUE) +
    ggplot2::scale_y_discrete(limits = rev(levels(table$method)), labels = shorten_labels) +
    facet_wrap("panel", ...) +
    labs(x = x_label, y = NULL) +
    theme(legend.position = "none")
}
