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
  drawn <- figures_to_draw(object)
  part <- name_combinations(as.list(object)[attr(object, "keys", exact = TRUE)])
  is_lower <- attr(object, "directions", exact = TRUE)[part] == "lower" & drawn$has_direction
  panel <- paste0(part, ifelse(is_lower, " (lower is better)", ""))
  labels <- unique(drawn$label)
  row <- match(drawn$label, labels)
  # The parts may have different scales, so the rows are sorted by their mean rank.
  merits <- ifelse(is_lower, -1, 1) * drawn$figures[[1]]
  standing <- stats::ave(merits, part, FUN = function(x) rank(x, FALSE) / length(x))
  place <- place_rows(mean_by(standing, row), labels, sort)
  data <- new_table(c(
    stats::setNames(drawn$figures, c("estimate", "conf.low", "conf.high")),
    list(label = drawn$label, place = place[row], panel = factor(panel, unique(panel)))
  ))
  unit <- if (drawn$has_direction) attr(object, "unit", exact = TRUE)
  title <- paste0(drawn$title, if (!is.null(unit)) paste0(" (", unit, ")"))
  if (!all(is.na(data$conf.low))) {
    title <- title_with_interval(title, attr(object, "conf.level", exact = TRUE))
  }
  ggplot2::ggplot(data, ggplot2::aes(.data$estimate, .data$place)) +
    (if (drawn$title %in% c("Difference", "Bias")) layer_of_zero()) +
    layers_of_intervals(length(labels)) +
    ggplot2::facet_wrap("panel", scales = "free_x", ncol = min(4, nlevels(data$panel))) +
    ggplot2::labs(x = title) + theme_scores() +
    axis_of_rows(labels, place, NULL, "Rows, by their mean rank")
}

#' @export
plot.opinionscores_by <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

figures_to_draw <- function(table, call = rlang::caller_env()) {
  columns <- as.list(table)
  scores <- c("estimate", "conf.low", "conf.high")
  of <- attr(table, "of", exact = TRUE) %||% ""
  drawn <- switch(of,
    quality = list("stimulus", scores, "Score"),
    conditions = list(attr(table, "by", exact = TRUE), scores, "Score"),
    pairs = list(c("first", "second"), scores, "Difference"),
    subjects = if ("agreement" %in% names(table)) {
      list("subject", "agreement", "Agreement")
    } else {
      list("subject", c("bias", "bias.low", "bias.high"), "Bias")
    }
  )
  needed <- c(attr(table, "keys", exact = TRUE), drawn[[1]], drawn[[2]])
  if (is.null(drawn) || !all(needed %in% names(table)) || all(is.na(columns[[drawn[[2]][1]]]))) {
    raise_error("argument", call = call, c(
      "This table has no figures to draw in panels.",
      i = "Draw a whole table of scores, differences or subjects, or that of one fit."
    ))
  }
  unknown <- rep(list(rep(NA_real_, nrow(table))), 2)
  list(
    label = if (of == "pairs") {
      paste(columns$first, "less", columns$second)
    } else {
      name_combinations(columns[drawn[[1]]])
    },
    figures = c(columns[drawn[[2]]], unknown)[1:3], title = drawn[[3]],
    has_direction = of != "subjects"
  )
}
