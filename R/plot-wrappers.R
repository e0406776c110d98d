# plot() draws what autoplot() builds, for every class alike.

#' @rdname plot-fit
#' @export
#' @rawNamespace S3method(plot, opinionscores_by, plot.opinionscores_fit)
#' @rawNamespace S3method(plot, opinionscores_conditions, plot.opinionscores_fit)
#' @rawNamespace S3method(plot, opinionscores_description, plot.opinionscores_fit)
#' @rawNamespace S3method(plot, opinionscores_groups, plot.opinionscores_fit)
#' @rawNamespace S3method(plot, opinionscores_methods, plot.opinionscores_fit)
#' @rawNamespace S3method(plot, opinionscores_metrics, plot.opinionscores_fit)
#' @rawNamespace S3method(plot, opinionscores_pairs, plot.opinionscores_fit)
#' @rawNamespace S3method(plot, opinionscores_plan, plot.opinionscores_fit)
#' @rawNamespace S3method(plot, opinionscores_quality, plot.opinionscores_fit)
#' @rawNamespace S3method(plot, opinionscores_rates, plot.opinionscores_fit)
#' @rawNamespace S3method(plot, opinionscores_reliability, plot.opinionscores_fit)
#' @rawNamespace S3method(plot, opinionscores_screening, plot.opinionscores_fit)
#' @rawNamespace S3method(plot, opinionscores_study, plot.opinionscores_fit)
#' @rawNamespace S3method(plot, opinionscores_subjects, plot.opinionscores_fit)
#' @rawNamespace S3method(plot, opinionscores_votes, plot.opinionscores_fit)
plot.opinionscores_fit <- function(x, ...) {
  invisible(print(autoplot(x, ...)))
}
