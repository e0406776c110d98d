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
#' A table from [subjects()] is drawn as in [`autoplot(fit, "subjects")`][plot-fit]. One from
#' `subjects(by = )` shows the severity of each group, and how far its preferences depart from the
#' others'.
#'
#' @param object,x A table from [quality()] or [subjects()]. Its rows may be filtered and sorted.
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

#' @rdname plot-quality
#' @export
plot.opinionscores_quality <- function(x, ...) {
  draw_plot(autoplot(x, ...))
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
  plot <- ggplot2::ggplot(rows, ggplot2::aes(.data$estimate, .data$row)) +
    layers_of_intervals(if (apart) nrow(first) else nrow(rows)) +
    whole_scale(first) +
    ggplot2::labs(x = title_of_intervals(first)) +
    theme_scores() +
    axis_of_rows(first$stimulus, place, "Stimulus", title_of_order("Stimuli", ranked_by, sort)) +
    caption_of(describe_gaps(rows, rows$stimulus, "stimulus", "stimuli")) +
    list(
      if (!is.null(methods)) ggplot2::aes(colour = .data$method, shape = .data$method),
      if (!is.null(methods)) scale_methods(methods),
      if (apart) ggplot2::facet_wrap("method", nrow = 1),
      panels_of_own_zeros(first),
      if (apart || length(methods) == 1) ggplot2::theme(legend.position = "none")
    )
  with_rows_by_panel(plot)
}

# Scores with a unit come from choices, and each content's have a zero of their own.
panels_of_own_zeros <- function(scores) {
  n_contents <- length(unique(scores[["content"]]))
  if (is.null(attr(scores, "unit", exact = TRUE)) || n_contents < 2) {
    NULL
  } else if (n_contents <= most_panels) {
    facet_contents(scores$content)
  } else {
    ggplot2::labs(subtitle = "Each content has its own zero: scores compare only within one.")
  }
}

# Beyond this many cells a side, figures inside them no longer fit.
most_labelled_cells <- c(conditions = 30, contents = 14)

plot_map <- function(scores, sort, call = rlang::caller_env()) {
  for (trait in c("content", "condition")) {
    require_trait(scores, trait, "for a map", call)
  }
  known <- !is.na(scores$content) & !is.na(scores$condition) & !is.na(scores$estimate)
  check_plot_table(scores[known, ], character(), call)
  estimate <- scores$estimate[known]
  side <- function(values) {
    number <- number_trait(values[known])
    labels <- attr(number, "labels")
    place <- place_rows(merit(mean_by(estimate, number), scores), labels, sort)
    c(list(labels = labels, place = place), pool_places(place[number]))
  }
  down <- side(scores$condition)
  across <- side(scores$content)
  cell <- as.vector(number_trait(down$pool * most_cells + across$pool))
  first <- !duplicated(cell)
  cells <- tibble::tibble(
    condition = if (down$size == 1) scores$condition[known][first] else NA_character_,
    content = if (across$size == 1) scores$content[known][first] else NA_character_,
    row = down$middle[first], column = across$middle[first], estimate = mean_by(estimate, cell)
  )
  sizes <- c(length(down$labels), length(across$labels))
  ggplot2::ggplot(cells, ggplot2::aes(.data$column, .data$row, fill = .data$estimate)) +
    layer_of_cells(max(sizes)) +
    list(if (all(sizes <= most_labelled_cells)) layer_of_figures(cells$estimate, scores)) +
    scale_merit(scores) +
    ggplot2::labs(fill = title_of_score(scores)) +
    theme_scores() +
    theme_cells() +
    axis_of_rows(
      down$labels, down$place, "Condition", title_of_order("Conditions", "by quality", sort),
      padding = 0
    ) +
    axis_of_rows(
      across$labels, across$place, "Content", title_of_order("Contents", "by quality", sort),
      axis = "x", padding = 0, width = 20
    ) +
    caption_of(
      if (!all(first)) "A cell with several stimuli shows their mean.",
      if (!all(known)) {
        paste0(
          "Not shown: ", count_of(sum(!known), "stimulus", "stimuli"),
          " without a content, a condition or a score."
        )
      }
    )
}

# White on the dark half of the colours, and black on the bright one.
layer_of_figures <- function(estimate, scores) {
  worth <- merit(estimate, scores)
  ggplot2::geom_text(
    label = trimws(format_alike(estimate)), size = 2.7,
    colour = ifelse(worth < mean(range(worth)), "white", "black")
  )
}
