#' Plot a fit
#'
#' Draws the scores, the subjects or the residuals of a fit.
#'
#' * `"quality"`: each stimulus's score and confidence interval, as in [quality()]. Several
#'   `methods` share the rows while there is room, and otherwise get a panel each. Each method has
#'   the same colour and shape in every plot of the package.
#' * `"curves"` and `"map"`: the scores along a column such as the bitrate, and the contents by the
#'   conditions, as [described for the table][plot-quality]. All columns of the votes are at hand.
#' * `"subjects"`: each subject's bias and inconsistency with their confidence intervals, as in
#'   [subjects()]. The excluded are marked. Plain means have neither figure; for them, plot
#'   [screen_subjects()].
#' * `"residuals"`: the standardised residuals of the votes that were used, against the fitted score
#'   and against the quantiles of the normal distribution. Lines follow their mean and two standard
#'   deviations either side; under the model these lie along 0, 2 and -2. Whole scores make
#'   slanting stripes, and the ends of a rating scale squeeze the residuals: neither is a fault in
#'   the votes. With few votes to a stimulus, the fit takes up some of the noise and the spread is a
#'   little under 1. Beyond 5,000 votes, points that would cover one another are drawn once.
#'
#' A fit of choices has a panel for each content, since each has its own zero. Its subjects show
#' their agreement with the others and their probability of being careless. It has no plot of
#' residuals, and takes no `methods`.
#'
#' @section Size and labels:
#' A plot fits itself to the size at which it is drawn, down to a journal's column of 3.5 inches, as
#' in `ggplot2::ggsave("plot.pdf", width = 3.5, height = 3)`. Titles and long names are wrapped.
#' Names that still do not fit are shortened in a way that keeps them distinct. Up to 100 rows are
#' named, and more are numbered. Give each named row 0.1 inch: where names would overlap, some are
#' left out. Whatever is missing from a plot, such as an interval that is `NA`, is told in a
#' caption.
#'
#' Codecs and other keys are sorted, so they keep their colours and panels from plot to plot. Make
#' the column a factor to choose the order, or to keep the colours when rows are filtered.
#'
#' @param object,x A fit from [fit_scores()] or [fit_choices()].
#' @param type A string: `"quality"`, `"curves"`, `"map"`, `"subjects"` or `"residuals"`. Giving
#'   `along` chooses the curves.
#' @param along For curves: the column on the horizontal axis, as a bare name or a string.
#' @param by For curves: `NULL`, or up to two columns that tell the lines apart, as in
#'   `c(codec, resolution)`. The first gives the colour.
#' @param methods For `"quality"`: `NULL`, or a character vector of methods of [fit_scores()] to
#'   draw beside the fit's own. They are fitted by `update(fit, method = )`, and so share any
#'   `screen` that the fit was given.
#' @param stimuli For the scores: `NULL` for all, or a character vector of the stimuli to draw.
#' @param sort `TRUE` or `FALSE`: whether to order the rows by their estimates, or to keep the order
#'   of the votes or of `stimuli`.
#' @param ... For `plot()`, the arguments of `autoplot()`. Elsewhere nothing.
#' @inheritParams quality
#' @return A ggplot object, to which layers, labels and themes can be added. `plot()` draws it and
#'   returns it invisibly.
#' @family plots and reports
#' @examples
#' fit <- fit_scores(lab_votes)
#' autoplot(fit)
#' autoplot(fit, methods = c("mos", "ap"), stimuli = unique(lab_votes$stimulus)[1:9])
#' autoplot(fit, type = "subjects")
#' autoplot(fit, type = "residuals")
#' @name plot-fit
NULL

#' @rdname plot-fit
#' @export
autoplot.opinionscores_fit <- function(object, type = "quality", methods = NULL, stimuli = NULL,
                                       sort = TRUE, conf.level = 0.95, interval = "model", ...,
                                       along = NULL, by = NULL) {
  check_no_dots(...)
  object <- open_fit(object, choices = TRUE)
  curves <- rlang::enquos(along = along, by = by)
  of_scores <- c("quality", "curves", "map")
  type <- choose_picture(if (!missing(type)) type, c(of_scores, "subjects", "residuals"), curves)
  check_flag(sort)
  check_level(conf.level)
  check_idle(type = type, list(
    methods = if (type != "quality") methods, stimuli = if (!type %in% of_scores) stimuli,
    interval = if (!type %in% of_scores && !identical(interval, "model")) interval
  ))
  tables <- if (type %in% of_scores) tables_to_plot(object, methods, stimuli, conf.level, interval)
  switch(type,
    quality = plot_score_rows(tables, sort),
    curves = plot_curves(tables[[1]], curves),
    map = plot_map(tables[[1]], sort),
    subjects = plot_subjects(
      with_all_columns(subjects(object, conf.level), rows_of_fit(object, "subject")), sort
    ),
    residuals = plot_residuals(object)
  )
}

# The scores of the chosen stimuli, by the fit's own method and then by the others. Tables of votes
# are named by their methods, which have a colour each.
tables_to_plot <- function(fit, methods, stimuli, conf.level, interval,
                           call = rlang::caller_env()) {
  if (!is.null(methods)) {
    refuse_choices(fit, "Drawing other `methods`", call)
    check_choice(methods, names(score_methods), several = TRUE, call = call)
  }
  stimuli <- stimuli %||% stimuli_of(fit)$stimulus
  are_labels <- is.atomic(stimuli) && length(stimuli) > 0
  check_argument(stimuli, are_labels, "the labels of one stimulus or more", "stimuli", call)
  chosen <- unique(as_labels(stimuli))
  locate_labels(chosen, stimuli_of(fit)$stimulus, "stimuli", call)
  methods <- union(method_of(fit), methods)
  tables <- lapply(methods, function(method) {
    fitted <- if (method == method_of(fit)) fit else update(fit, method = method)
    check_choice(interval, intervals_of(fitted), call = call)
    scores <- with_all_columns(quality(fitted, conf.level, interval), rows_of_fit(fit, "stimulus"))
    scores[match(chosen, scores$stimulus), ]
  })
  if (is_choice_fit(fit)) tables else stats::setNames(tables, methods)
}
