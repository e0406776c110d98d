# A plot with a row for each stimulus would repeat all its rows in every panel of a user's facets.
# So its rows are laid out again when it is built, once the facets are known.

# Such a plot has the attribute `own_axis`: the title and the look that it was made with.
rows_by_panel <- function(plot) {
  # A stimulus has a row for each method, and one value of any other column.
  repeated <- if (anyDuplicated(plot$data[["stimulus"]])) "method"
  facets <- setdiff(intersect(plot$facet$vars(), names(plot$data)), repeated)
  has_rows <- !is.null(attr(plot, "own_axis")) && all(c("stimulus", "row") %in% names(plot$data))
  if (length(facets) > 0 && has_rows) lay_out_panels(plot, facets) else plot
}

# A panel is a fraction of the page, and has room for fewer and shorter names.
most_named_in_panel <- 30
name_width_in_panel <- 20

lay_out_panels <- function(plot, facets) {
  rows <- plot$data
  stimuli <- rows[!duplicated(rows$stimulus), ]
  stimuli$row <- round(stimuli$row)
  panel <- group_ids(stimuli[facets])
  layout <- shared_rows(stimuli, panel, facets) %||% own_rows(stimuli, panel)
  # What is left of a row after rounding sets several methods side by side.
  rows$row <- layout$place[match(rows$stimulus, stimuli$stimulus)] + rows$row - round(rows$row)
  plot$data <- rows
  if (layout$free) {
    plot <- change_facets(plot, free = list(y = TRUE))
  }
  own <- attr(plot, "own_axis", exact = TRUE)
  untouched <- c(
    title = identical(plot$labels$y, own$title), scale = TRUE,
    look = identical(plot$theme$axis.text.y, own$look)
  )
  # ggplot2 has a message on replacing a scale.
  suppressMessages(plot + unname(layout$axis[untouched]))
}

# Facets are references, which the user's own copy of the plot shares.
change_facets <- function(plot, ...) {
  facet <- plot$facet
  plot$facet <- ggplot2::ggproto(NULL, facet, params = utils::modifyList(facet$params, list(...)))
  plot
}

# Where the panels hold the same conditions, or the same contents, these are the rows of all.
shared_rows <- function(stimuli, panel, facets) {
  for (trait in setdiff(intersect(c("condition", "content"), names(stimuli)), facets)) {
    number <- number_trait(stimuli[[trait]])
    labels <- attr(number, "labels")
    mostly_shared <- length(labels) <= 2 * max(tabulate(panel))
    if (mostly_shared && !anyNA(number) && !anyDuplicated(group_ids(list(panel, number)))) {
      place <- place_rows(-mean_by(stimuli$row, number), labels)
      title <- capitalise(trait)
      axis <- axis_of_rows(labels, place, title, paste0(title, "s"), width = name_width_in_panel)
      return(list(place = place[number], axis = axis, free = FALSE))
    }
  }
  NULL
}

own_rows <- function(stimuli, panel) {
  place <- order(order(panel, stimuli$row))
  most <- max(tabulate(panel))
  if (most > most_named_in_panel) {
    axis <- axis_of_rows(seq_len(most), NULL, NULL, "Stimuli of the panel", named = FALSE)
    return(list(place = place - stats::ave(place, panel, FUN = min) + 1, axis = axis, free = FALSE))
  }
  # Within a panel, the words that its names share can go.
  short <- stats::ave(stimuli$stimulus, panel, FUN = function(labels) {
    shorten_labels(labels, name_width_in_panel)
  })
  axis <- axis_of_rows(stimuli$stimulus, place, "Stimulus", NULL, named = TRUE, text = short)
  list(place = place, axis = axis, free = TRUE)
}
