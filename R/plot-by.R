# Fits that were made with `by`, and their tables: the same rows, in a panel for each fit.

#' @rdname several-questions
#' @param type A string: `"conditions"`, or a type of [the plots of one fit][plot-fit].
#' @inheritParams plot-fit
#' @export
autoplot.opinionscores_fits <- function(object, type = "quality", sort = TRUE, conf.level = 0.95,
                                        ...) {
  if (identical(type, "conditions") || identical(type, "quality") && ...length() == 0) {
    return(autoplot(do.call(type, list(quote(object), conf.level)), sort = sort, ...))
  }
  given <- c(if (!missing(type)) list(type = type), list(sort = sort, conf.level = conf.level))
  stack_plots(map_parts(object, function(fit) rlang::inject(autoplot(fit, !!!given, ...))))
}

#' @rdname several-questions
#' @export
autoplot.opinionscores_by <- function(object, sort = TRUE, ...) {
  part <- name_combinations(as.list(object)[attr(object, "keys", exact = TRUE)])
  of_parts <- attr(object, "parts", exact = TRUE)
  of <- sub("opinionscores_", "", of_parts[[1]]$class[1])
  of_scores <- c("quality", "conditions", "pairs")
  refuse_if(
    !isTRUE(of %in% c(of_scores, "subjects", "description", "reliability")), "argument",
    "This table has no figures to draw in panels.",
    i = "Draw a whole table of scores, differences or subjects, or that of one fit."
  )
  # In a fit of choices each content has its own zero, and so needs a panel of its own.
  has_own_zeros <- of == "quality" && !is.null(of_parts[[1]]$unit) && "content" %in% names(object)
  if (of %in% of_scores && !has_own_zeros && ...length() == 0) {
    return(plot_shared_rows(object, part, of, sort))
  }
  given <- if (!missing(sort)) list(sort = sort)
  stack_plots(lapply(rlang::set_names(unique(part)), function(name) {
    table <- as.list(object[part == name, ])
    own <- of_parts[[name]]
    table <- new_table(table[intersect(own$names, names(table))], own$class[1])
    attributes(table) <- utils::modifyList(own, attributes(table))
    rlang::inject(autoplot(table, !!!given, ...))
  }))
}

# Whole plots, one above the other. Each keeps its own axes and legend, and fits itself to its panel
# when it is drawn.
stack_plots <- function(plots) {
  geom <- ggplot2::ggproto(NULL, ggplot2::Geom, draw_panel = function(data, ...) {
    plot <- plots[[data$PANEL]]
    grid::delayGrob(as_fitted_grob(plot), list(as_fitted_grob = as_fitted_grob, plot = plot))
  })
  heading <- ggplot2::element_text(face = "bold", size = 11, margin = ggplot2::margin(4, 0, 2, 0))
  panels <- new_table(list(panel = factor(names(plots), names(plots)), plot = unname(plots)))
  ggplot2::ggplot(panels) +
    ggplot2::layer(geom, "identity", position = "identity") +
    facet_wrap("panel", ncol = 1) +
    ggplot2::theme_void() + ggplot2::theme(strip.text = heading)
}

as_fitted_grob <- function(plot) {
  whole <- grid::unit(1, "npc")
  room <- c(grid::convertWidth(whole, "pt", TRUE), grid::convertHeight(whole, "pt", TRUE))
  class(plot) <- setdiff(class(plot), "opinionscores_plot")
  ggplot2::ggplotGrob(fit_to_page(rows_by_panel(plot), room))
}

name_table_rows <- function(table, by) {
  if (is.null(table[["second"]]) || "second" %in% by) {
    name_combinations(as.list(table)[by])
  } else {
    paste(table$first, "over", table$second)
  }
}

# The same rows in each `part`'s panel.
plot_shared_rows <- function(object, part, of, sort, call = rlang::caller_env()) {
  check_flag(sort, call = call)
  of_parts <- attr(object, "parts", exact = TRUE)
  by <- switch(of, quality = "stimulus", conditions = of_parts[[1]][["by"]])
  check_plot_table(object, c(by, "estimate", "conf.low", "conf.high"), call)
  rows <- new_table(as.list(object))
  rows$label <- name_table_rows(object, by)
  is_lower <- directions_of(object)[part] == "lower"
  rows$panel <- in_order_of_rows(paste0(part, ifelse(is_lower, " (lower is better)", "")))
  labels <- unique(rows$label)
  row <- match(rows$label, labels)
  # The parts may have different scales, so the rows are sorted by their mean rank.
  merits <- ifelse(is_lower, -1, 1) * rows$estimate
  standing <- stats::ave(merits, part, FUN = function(x) rank(x, FALSE) / length(x))
  place <- place_rows(mean_by(standing, row), labels, sort)
  rows$row <- rows$place <- place[row]
  unit <- of_parts[[1]][["unit"]]
  title <- paste0(if (of == "pairs") "Difference" else "Score", sprintf(" (%s)", unit))
  if (!all(is.na(rows$conf.low))) {
    title <- title_with_interval(title, of_parts[[1]][["conf.level"]])
  }
  plot_intervals(rows, title, zero = if (of == "pairs") 0) +
    mark_pooled(rows) + caption_of(describe_pooled(rows)) +
    facet_wrap("panel", scales = "free_x", ncol = min(4, nlevels(rows$panel))) +
    axis_of_rows(labels, place, NULL, if (sort) "Rows, by their mean rank" else "Rows")
}
