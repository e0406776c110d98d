#' Plot the scores of stimuli or of subjects
#'
#' A table from [quality()] has three pictures:
#'
#' * `"quality"` has a row for each stimulus, the best on top. With `facet_wrap(~content)` added,
#'   the rows become the conditions, and the other way round. Under any other facets each panel
#'   shows only its own stimuli.
#' * `"curves"` draws the scores `along` a column such as the bitrate, with a line for each value of
#'   `by` and a panel for each content. Positive numbers that span a factor of ten get a logarithmic
#'   axis. Bring the columns into the table with `keep`.
#' * `"map"` has a row for each condition and a column for each content. Several stimuli in one cell
#'   show as their mean.
#'
#' Among pooled scores, a hollow diamond marks a prediction for a stimulus without votes, and a ring
#' a `conflict`: a stimulus whose own votes contradict the prediction.
#'
#' A table from [subjects()] is drawn as in [`autoplot(fit, "subjects")`][plot-fit]. One from
#' `subjects(by = )` shows the severity of each group, and how far its preferences depart from the
#' others'.
#'
#' @param object A table from [quality()] or [subjects()]. Its rows may be filtered and sorted.
#' @param type A string: `"quality"`, `"curves"` or `"map"`. `NULL` takes the curves if `along` is
#'   given, and else the first.
#' @inheritParams plot-fit
#' @inherit plot-fit return
#' @inheritSection plot-fit Size and labels
#' @family plots and reports
#' @examples
#' fit <- fit_scores(lab_votes)
#' autoplot(quality(fit)) + ggplot2::facet_wrap(~content)
#' autoplot(quality(fit), "map")
#' autoplot(subjects(fit))
#' @name plot-quality
NULL

#' @rdname plot-quality
#' @export
autoplot.opinionscores_quality <- function(object, type = NULL, sort = TRUE, ..., along = NULL,
                                           by = NULL) {
  check_no_dots(...)
  check_flag(sort)
  check_plot_table(object, c("stimulus", "estimate", "conf.low", "conf.high"))
  curves <- rlang::enquos(along = along, by = by)
  type <- choose_picture(type, c("quality", "curves", "map"), curves)
  switch(type,
    quality = plot_score_rows(list(object), sort),
    curves = plot_curves(object, curves),
    map = plot_map(object, sort)
  )
}

# `tables` hold the same stimuli in the same order, and are named by method if they come from fits.
plot_score_rows <- function(tables, sort) {
  first <- tables[[1]]
  methods <- names(tables)
  place <- place_rows(merit(first$estimate, first), first$stimulus, sort)
  rows <- do.call(rbind, lapply(unname(tables), function(table) new_table(as.list(table))))
  rows$row <- rep(place, length(tables))
  if (!is.null(methods)) {
    rows$method <- as_method_factor(rep(methods, each = nrow(first)))
  }
  several <- length(methods) > 1
  ranked_by <- if (several) paste0("by \"", methods[1], "\" quality") else "by quality"
  apart <- several && nrow(rows) > 120
  if (several && !apart) {
    rows$row <- rows$row + 0.7 * ((as.integer(rows$method) - 0.5) / length(methods) - 0.5)
  }
  plot <- plot_intervals(rows, title_of_intervals(first), if (apart) nrow(first) else nrow(rows)) +
    mark_pooled(rows) + whole_scale(first) +
    axis_of_rows(first$stimulus, place, "Stimulus", title_of_order("Stimuli", ranked_by, sort)) +
    caption_of(describe_gaps(rows, rows$stimulus, "stimulus", "stimuli"), describe_pooled(rows)) +
    list(
      if (!is.null(methods)) scale_methods(methods),
      if (apart) facet_wrap("method", nrow = 1),
      panels_of_own_zeros(first),
      if (apart || length(methods) == 1) theme(legend.position = "none")
    )
  attr(plot, "own_axis") <- list(title = plot$labels$y, look = plot$theme$axis.text.y)
  plot
}

# Scores with a unit come from choices, and each content's have a zero of their own.
panels_of_own_zeros <- function(scores) {
  n_contents <- length(unique(scores[["content"]]))
  if (is.null(attr(scores, "unit", exact = TRUE)) || n_contents < 2) {
    NULL
  } else if (n_contents <= most_panels) {
    facet_labels("content")
  } else {
    labs(subtitle = "Each content has its own zero: scores compare only within one.")
  }
}

# Beyond this many cells a side, figures inside them no longer fit.
most_labelled_cells <- c(conditions = 30, contents = 14)

plot_map <- function(scores, sort, call = rlang::caller_env()) {
  traits <- c(condition = "condition", content = "content")
  lapply(rev(traits), require_trait, traits = scores, purpose = "for a map", call = call)
  known <- !is.na(scores$content) & !is.na(scores$condition) & !is.na(scores$estimate)
  rows <- scores[known, ]
  check_plot_table(rows, call = call)
  sides <- lapply(traits, function(trait) {
    many <- title_of_order(paste0(capitalise(trait), "s"), "by quality", sort)
    grid_side(rows[[trait]], merit(rows$estimate, scores), sort, capitalise(trait), many)
  })
  plot <- plot_cells(sides, function(cell) {
    has <- function(is_marked) sum_by(rep_len(+is_marked(rows), length(cell)), cell) > 0
    estimate <- mean_by(rows$estimate, cell)
    list(estimate = estimate, n = 1 - has(is_predicted), conflict = has(is_conflict))
  })
  cells <- plot$data
  worth <- merit(cells$estimate, scores)
  # White on the dark half of the colours, and black on the bright one.
  figures <- if (all(lengths(lapply(sides, `[[`, "labels")) <= most_labelled_cells)) {
    ink <- ifelse(worth < mean(range(worth)), "white", "black")
    ggplot2::geom_text(label = trimws(format_alike(cells$estimate)), size = 2.7, colour = ink)
  }
  plot + figures + mark_pooled(cells, position = ggplot2::position_nudge(0.36, 0.33)) +
    scale_merit(scores, n.breaks = 4) + labs(fill = title_of_score(scores)) +
    caption_of(
      if (nrow(cells) < nrow(rows)) "A cell with several stimuli shows their mean.",
      describe_omitted(!known, "without a content, a condition or a score", "stimulus", "stimuli"),
      describe_pooled(rows)
    )
}
