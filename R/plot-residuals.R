plot_residuals <- function(fit, call = rlang::caller_env()) {
  refuse_choices(fit, "The plot of residuals", call)
  votes <- augment(fit)
  used <- votes$.weight > 0
  known <- which(used & is.finite(votes$.std.resid))
  problem <- "This fit has no standardised residuals, since it could not measure the noise."
  refuse_if(length(known) == 0, "plot", problem, i = "Print the fit to see why.", call = call)
  fitted <- votes$.fitted[known]
  residual <- votes$.std.resid[known]
  panels <- factor(1:2, labels = c("Fitted score", "Quantile of the normal distribution"))
  points <- rbind(
    thin_points(panels[1], fitted, residual),
    thin_points(panels[2], stats::qnorm(stats::ppoints(length(residual))), sort(residual))
  )
  expected <- data.frame(
    panel = panels[c(1, 1, 1, 2)], level = c(-2, 0, 2, 0), slope = c(0, 0, 0, 1)
  )
  trend <- follow_residuals(panels[1], fitted, residual)
  unknown <- sum(used, na.rm = TRUE) - length(known)
  ggplot(points, aes(.data$x, .data$residual)) +
    geom_point(
      colour = "grey30", shape = 16, size = if (length(known) > 500) 0.7 else 1.3,
      alpha = if (length(known) > 500) 0.35 else 0.8
    ) +
    ggplot2::geom_abline(
      aes(intercept = .data$level, slope = .data$slope), expected,
      linetype = "dashed", linewidth = 0.3
    ) +
    geom_line(
      aes(group = .data$line), trend,
      colour = plot_colours[["vermilion"]], linewidth = 0.7
    ) +
    panel_for_each("panel") + labs(y = "Standardised residual") + theme_scores() +
    caption_of(
      if (nrow(trend) > 0) "Solid: the mean, and 2 standard deviations either side.",
      "Dashed: what the model expects.",
      describe_omitted(!used, "of excluded subjects", "vote"),
      if (unknown > 0) paste0("The residual is missing for ", count_of(unknown, "vote"), ".")
    )
}

# One point for each cell of a fine grid keeps every outlier, and a PDF file small.
thin_points <- function(panel, x, residual) {
  points <- tibble::tibble(panel = panel, x = x, residual = residual)
  if (nrow(points) <= 5000) {
    return(points)
  }
  cell <- function(value) round(150 * zero_if_unknown((value - min(value)) / diff(range(value))))
  points[!duplicated(cell(x) * 151 + cell(residual)), ]
}

# The residuals' mean and spread in up to 12 bands of the fitted score, of about equal count.
follow_residuals <- function(panel, fitted, residual) {
  bands <- min(12, length(fitted) %/% 30)
  band <- ceiling(bands * rank(signif(fitted, 12), ties.method = "max") / length(fitted))
  groups <- Filter(function(rows) length(rows) > 1, split(seq_along(band), band))
  if (length(groups) < 2) {
    groups <- list()
  }
  over_bands <- function(x, f) rep(unname(vapply(groups, function(rows) f(x[rows]), 0)), 3)
  line <- rep(c(-2, 0, 2), each = length(groups))
  tibble::tibble(
    panel = panel, line = line, x = over_bands(fitted, mean),
    residual = over_bands(residual, mean) + line * over_bands(residual, stats::sd)
  )
}
