# Scores along a column of the user's, such as the bitrate. `curves` holds the quosures `along` and
# `by`.

# The type of a plot, of which only "curves" takes `along` and `by`.
choose_picture <- function(type, types, curves, call = rlang::caller_env()) {
  given <- !vapply(curves, rlang::quo_is_null, NA)
  type <- type %||% if (any(given)) "curves" else types[1]
  check_choice(type, types, call = call)
  if (type != "curves" && any(given)) {
    raise_error(
      "argument",
      c(
        "{.arg {names(curves)[given]}} {?is/are} for the type {.val curves}.",
        i = "Leave {.arg type} out."
      ),
      call = call
    )
  }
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
  check_plot_table(points, character(), call)
  if (length(panels) > 0 && length(unique(points$content)) > most_panels) {
    raise_error(
      "plot",
      c(
        "The contents are too many for a panel each; the limit is {most_panels}.",
        i = "Filter the table of {.fn quality}, or plot {.code conditions(fit, by = )}."
      ),
      call = call
    )
  }
  x <- points[[along]]
  points$.along <- if (is.character(x)) in_order_of_rows(x) else if (is.logical(x)) as_key(x) else x
  points[c(".colour", ".style")[seq_along(by)]] <- lapply(points[by], as_key)
  points$.line <- group_ids(c(list(integer(nrow(points))), points[c(by, panels)]))
  spot <- group_ids(points[c(".line", along)])
  lines <- points[!duplicated(spot), ]
  lines$estimate <- stats::ave(points$estimate, spot, FUN = function(estimates) {
    mean(estimates, na.rm = TRUE)
  })[!duplicated(spot)]
  # ggplot2 remarks on a panel with nothing to join.
  lines <- lines[lines$.line %in% lines$.line[duplicated(lines$.line)], ]

  mapping <- ggplot2::aes(.data$.along, .data$estimate, group = .data$.line)
  ggplot2::ggplot(points, mapping) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$conf.low, ymax = .data$conf.high),
      linetype = "solid", linewidth = 0.4, alpha = 0.6, na.rm = TRUE, show.legend = FALSE
    ) +
    ggplot2::geom_line(data = lines, linewidth = 0.5, na.rm = TRUE) +
    ggplot2::geom_point(size = 1.5, na.rm = TRUE) +
    style_of_lines(points, by) +
    scale_along(x) +
    whole_scale(table, "y") +
    ggplot2::labs(x = along, y = title_of_intervals(table)) +
    theme_scores() +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(12, "pt"), legend.box = "vertical") +
    list(if (length(panels) > 0) facet_contents(points$content)) +
    caption_of(
      if (anyDuplicated(spot)) {
        "Where points share a place on a line, it runs through their mean; `by` can part them."
      },
      if (!all(known)) paste0("Not shown: ", count_of(sum(!known), "row"), " without ", along, "."),
      describe_gaps(points, seq_len(nrow(points)), "point")
    )
}

select_for_plot <- function(table, selection, arg, counts, call) {
  refuse <- function(cause = NULL) {
    raise_error(
      "plot",
      c(
        "{.arg {arg}} must select {if (max(counts) == 1) 'one column' else 'up to two columns'}.",
        i = "There are {name_some(names(table), 20)}.",
        i = "Bring others in with {.code quality(keep = )} or {.code conditions(by = )}."
      ),
      parent = cause, call = call
    )
  }
  chosen <- rlang::try_fetch(
    names(tidyselect::eval_select(selection, table, allow_rename = FALSE, error_call = NULL)),
    error = refuse
  )
  if (!length(chosen) %in% counts) {
    refuse()
  }
  chosen
}

# The first column of `by` gives the colour, and the last the shape; a second also gives the dashes.
style_of_lines <- function(points, by) {
  if (length(by) == 0) {
    return(NULL)
  }
  # A mapping resets the title of its legend, so the titles come last.
  list(
    ggplot2::aes(colour = .data$.colour, shape = .data$.colour),
    if (length(by) == 2) ggplot2::aes(shape = .data$.style, linetype = .data$.style),
    scale_keys(points$.colour, points[[".style"]] %||% points$.colour),
    if (length(by) == 2) scale_of_key(ggplot2::scale_linetype_manual, 1:6, points$.style),
    ggplot2::labs(colour = by[1], shape = by[length(by)]),
    if (length(by) == 2) ggplot2::labs(linetype = by[2])
  )
}

scale_along <- function(x) {
  guide <- ggplot2::guide_axis(check.overlap = TRUE)
  if (is.character(x) || is.factor(x) || is.logical(x)) {
    ggplot2::scale_x_discrete(labels = function(keys) shorten_labels(keys, 16), guide = guide)
  } else if (is.numeric(x) && min(x) > 0 && max(x) >= 10 * min(x)) {
    ggplot2::scale_x_log10(guide = guide, labels = function(breaks) {
      format(
        breaks,
        big.mark = ",", decimal.mark = ".", scientific = 6, trim = TRUE, drop0trailing = TRUE
      )
    })
  }
}

facet_contents <- function(contents) {
  labels <- unique(as.character(contents))
  short <- shorten_labels(labels)
  ggplot2::facet_wrap("content", labeller = function(panels) {
    list(short[match(as.character(panels[[1]]), labels)])
  })
}
