# Scores along a column of the user's, such as the bitrate. `curves` holds the quosures `along` and
# `by`.

# The type of a plot, of which only "curves" takes `along` and `by`.
choose_picture <- function(type, types, curves, call = rlang::caller_env()) {
  given <- Filter(Negate(rlang::quo_is_null), as.list(curves))
  type <- type %||% if (length(given) > 0) "curves" else types[1]
  check_choice(type, types, call = call)
  if (type != "curves") check_idle(lapply(given, rlang::as_label), type, call)
  type
}

# More panels than this are too small to read, and take minutes to draw.
most_panels <- 60

plot_curves <- function(table, curves, call = rlang::caller_env()) {
  along <- select_for_plot(table, curves$along, "along", 1, call)
  by <- select_for_plot(table, curves$by, "by", 0:2, call)
  panels <- setdiff(intersect("content", names(table)), c(along, by))
  known <- !is.na(table[[along]])
  points <- new_table(as.list(table))[known, ]
  check_plot_table(points, call = call)
  refuse_if(
    length(panels) > 0 && length(unique(points$content)) > most_panels, "plot",
    "The contents are too many for a panel each; the limit is {most_panels}.",
    i = "Filter the table of {.fn quality}, or plot {.code conditions(fit, by = )}.", call = call
  )
  x <- points[[along]]
  points$.along <- if (is.character(x)) in_order_of_rows(x) else if (is.logical(x)) as_key(x) else x
  points[c(".colour", ".style")[seq_along(by)]] <- lapply(points[by], as_key)
  points$.line <- group_ids(c(list(integer(nrow(points))), points[c(by, panels)]))
  spot <- cross_groups(points$.line, points[[along]])
  lines <- points[!duplicated(spot), ]
  lines$estimate <- as.vector(tapply(points$estimate, spot, mean, na.rm = TRUE))
  # ggplot2 complains of a panel with nothing to join.
  lines <- lines[vctrs::vec_duplicate_detect(lines$.line), ]

  ggplot(points, aes(.data$.along, .data$estimate, group = .data$.line)) +
    geom_linerange(
      aes(ymin = .data$conf.low, ymax = .data$conf.high),
      linetype = "solid", linewidth = 0.4, alpha = 0.6, na.rm = TRUE, show.legend = FALSE
    ) +
    geom_line(data = lines, linewidth = 0.5, na.rm = TRUE) +
    geom_point(size = 1.5, na.rm = TRUE) + mark_pooled(points) +
    style_of_lines(points, by) + scale_along(x) + whole_scale(table, "y") +
    labs(x = along, y = title_of_intervals(table)) +
    theme_scores() + theme(legend.box = "vertical") +
    (if (length(panels) > 0) facet_labels("content")) +
    caption_of(
      if (anyDuplicated(spot)) {
        "Where points share a place on a line, it runs through their mean; `by` can part them."
      },
      describe_omitted(!known, paste("without", along), "row"),
      describe_gaps(points, seq_len(nrow(points)), "point"), describe_pooled(points)
    )
}

select_for_plot <- function(table, selection, arg, counts, call) {
  refuse <- function(cause = NULL) {
    raise_error("plot", parent = cause, call = call, c(
      "{.arg {arg}} must select {if (max(counts) == 1) 'one column' else 'up to two columns'}.",
      i = "There are {name_some(names(table), 20)}. Bring others in with {.code quality(keep = )} or
           {.code conditions(by = )}."
    ))
  }
  chosen <- rlang::try_fetch(
    names(tidyselect::eval_select(selection, table, allow_rename = FALSE, error_call = NULL)),
    error = refuse
  )
  if (length(chosen) %in% counts) chosen else refuse()
}

# The first column of `by` gives the colour, and the last the shape; a second also gives the dashes.
style_of_lines <- function(points, by) {
  if (length(by) == 0) {
    return(NULL)
  }
  # A mapping resets the title of its legend, so the titles come last.
  list(
    aes(colour = .data$.colour, shape = .data$.colour),
    if (length(by) == 2) aes(shape = .data$.style, linetype = .data$.style),
    scale_keys(points$.colour, points[[".style"]] %||% points$.colour),
    if (length(by) == 2) scale_of_key(ggplot2::scale_linetype_manual, 1:6, points$.style),
    labs(colour = by[1], shape = by[length(by)]),
    if (length(by) == 2) labs(linetype = by[2])
  )
}

scale_along <- function(x) {
  if (is.character(x) || is.factor(x) || is.logical(x)) {
    ggplot2::scale_x_discrete(labels = function(x) shorten_labels(x, 16), guide = sparse_axis())
  } else if (is.numeric(x) && min(x) > 0 && max(x) >= 10 * min(x)) {
    ggplot2::scale_x_log10(guide = sparse_axis(), labels = function(x) {
      prettyNum(x, big.mark = ",", decimal.mark = ".", scientific = 6)
    })
  }
}
