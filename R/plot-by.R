# Fits that were made with `by`, and their tables: the same rows, in a panel for each fit.

#' @rdname several-questions
#' @param type A string: `"quality"`, `"conditions"` or `"subjects"`.
#' @inheritParams plot-fit
#' @export
autoplot.opinionscores_fits <- function(object, type = "quality", sort = TRUE, conf.level = 0.95,
                                        ...) {
  check_no_dots(...)
  check_choice(type, c("quality", "conditions", "subjects"))
  autoplot(do.call(type, list(quote(object), conf.level)), sort = sort)
}

#' @rdname several-questions
#' @export
autoplot.opinionscores_by <- function(object, sort = TRUE, ...) {
  check_no_dots(...)
  check_flag(sort)
  rows <- rows_to_draw(object)
  of <- attr(object, "of", exact = TRUE)
  part <- name_combinations(.subset(object, attr(object, "keys", exact = TRUE)))
  is_lower <- attr(object, "directions", exact = TRUE)[part] == "lower" & of != "subjects"
  rows$panel <- in_order_of_rows(paste0(part, ifelse(is_lower, " (lower is better)", "")))
  labels <- unique(rows$label)
  row <- match(rows$label, labels)
  # The parts may have different scales, so the rows are sorted by their mean rank.
  merits <- ifelse(is_lower, -1, 1) * rows$estimate
  standing <- stats::ave(merits, part, FUN = function(x) rank(x, FALSE) / length(x))
  place <- place_rows(mean_by(standing, row), labels, sort)
  rows$row <- rows$place <- place[row]
  figure <- levels(rows$figure)
  unit <- if (of != "subjects") attr(object, "unit", exact = TRUE)
  title <- paste0(figure, if (!is.null(unit)) paste0(" (", unit, ")"))
  if (!all(is.na(rows$conf.low))) {
    title <- title_with_interval(title, attr(object, "conf.level", exact = TRUE))
  }
  plot_intervals(rows, title, zero = if (figure %in% c("Difference", "Bias")) 0) +
    mark_pooled(rows) + caption_of(describe_pooled(rows)) +
    facet_wrap("panel", scales = "free_x", ncol = min(4, nlevels(rows$panel))) +
    axis_of_rows(labels, place, NULL, "Rows, by their mean rank")
}

# The table's main figure, with a `label` for each row.
rows_to_draw <- function(table, call = rlang::caller_env()) {
  of <- attr(table, "of", exact = TRUE) %||% ""
  named_by <- switch(of,
    quality = "stimulus", conditions = attr(table, "by", exact = TRUE),
    pairs = c("first", "second"), subjects = "subject"
  )
  title <- switch(of,
    subjects = if ("agreement" %in% names(table)) c(agreement = "Agreement") else c(bias = "Bias"),
    pairs = c(estimate = "Difference"), c(estimate = "Score")
  )
  needed <- c(attr(table, "keys", exact = TRUE), named_by)
  if (is.null(named_by) || !all(needed %in% names(table)) || all(is.na(table[[names(title)]]))) {
    raise_error("argument", call = call, c(
      "This table has no figures to draw in panels.",
      i = "Draw a whole table of scores, differences or subjects, or that of one fit."
    ))
  }
  label <- name_combinations(.subset(table, named_by))
  if (of == "pairs") label <- paste(table$first, "less", table$second)
  rows <- stack_figures(table, title, label = label)
  own <- intersect(c("conf.low", "conf.high", "n", "conflict"), names(table))
  rows[own] <- .subset(table, own)
  rows
}
