# plot() draws what autoplot() builds, for every class alike.

#' @rdname plot-fit
#' @export
plot.opinionscores_fit <- function(x, ...) {
  invisible(print(autoplot(x, ...)))
}

#' @export
plot.opinionscores_by <- plot.opinionscores_fit

#' @rdname plot-conditions
#' @export
plot.opinionscores_conditions <- plot.opinionscores_fit

#' @rdname plot-description
#' @export
plot.opinionscores_description <- plot.opinionscores_fit

#' @rdname plot-description
#' @export
plot.opinionscores_reliability <- plot.opinionscores_fit

#' @rdname plot-quality
#' @export
plot.opinionscores_groups <- plot.opinionscores_fit

#' @rdname plot-methods
#' @export
plot.opinionscores_methods <- plot.opinionscores_fit

#' @rdname plot-metrics
#' @export
plot.opinionscores_metrics <- plot.opinionscores_fit

#' @rdname plot-conditions
#' @export
plot.opinionscores_pairs <- plot.opinionscores_fit

#' @rdname plot-plan
#' @export
plot.opinionscores_plan <- plot.opinionscores_fit

#' @rdname plot-quality
#' @export
plot.opinionscores_quality <- plot.opinionscores_fit

#' @rdname plot-rates
#' @export
plot.opinionscores_rates <- plot.opinionscores_fit

#' @rdname plot-screening
#' @export
plot.opinionscores_screening <- plot.opinionscores_fit

#' @rdname plot-study
#' @export
plot.opinionscores_study <- plot.opinionscores_fit

#' @rdname plot-quality
#' @export
plot.opinionscores_subjects <- plot.opinionscores_fit

#' @rdname plot-votes
#' @export
plot.opinionscores_votes <- plot.opinionscores_fit
