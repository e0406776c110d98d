#' Plot power and precision against sample size
#'
#' Draws a figure against the number of subjects, with a line for each number of contents. Where a
#' line levels off, more subjects no longer help. Open points are sizes at which twice the contents
#' would help more than twice the subjects. For the half-width of a difference, dashed lines mark
#' what any number of subjects would reach.
#'
#' @param object A table from [plan_test()]. Its rows may be filtered and sorted.
#' @param type A string: `"difference"` or `"stimulus"` for a half-width, `"power"`, or
#'   `"smallest"` for the smallest difference that would be found. `NULL` takes the power if the
#'   table has it, or else the first of the half-widths that it has.
#' @inheritParams plot-fit
#' @inherit plot-fit return
#' @family plots and reports
#' @examples
#' plan <- plan_test(fit_scores(lab_votes), contents = c(8, 16, 32), difference = 0.2)
#' autoplot(plan)
#' autoplot(plan, type = "difference")
#' @name plot-plan
NULL

plan_columns <- c(
  power = "power", difference = "half.width.difference", stimulus = "half.width.stimulus",
  smallest = "smallest.difference"
)

#' @rdname plot-plan
#' @export
autoplot.opinionscores_plan <- function(object, type = NULL, ...) {
  check_no_dots(...)
  is_known <- vapply(plan_columns, function(name) !all(is.na(object[[name]])), NA)
  type <- type %||% names(which.max(is_known))
  check_choice(type, names(plan_columns))
  needed <- c("subjects", "contents", "difference", "half.width.limit", "add")
  check_plot_table(object, c(needed, plan_columns[[type]]))
  refuse_if(
    !is_known[[type]], "plot", "The column {.field {plan_columns[[type]]}} is NA throughout.",
    i = "Power needs a {.arg difference}, and that needs a pilot with conditions or a {.arg guess}."
  )
  rows <- tibble::tibble(
    subjects = object$subjects, value = object[[plan_columns[[type]]]],
    contents = factor(object$contents), add = object$add, limit = object$half.width.limit,
    difference = object$difference
  )
  varied <- c("subjects", if (type != "stimulus") "contents", if (type == "power") "difference")
  wanted <- plot_setting(object, "power")
  title <- switch(type,
    power = "Power",
    smallest = paste("Difference found with", as_per_cent(wanted), "power"),
    paste0(as_per_cent(attr(object, "conf.level")), " half-width of a ", type)
  )
  rows <- rows[!duplicated(rows[varied]), ]
  ggplot(rows, aes(.data$subjects, .data$value)) + layers_of_plan(rows, type, wanted) +
    expand_limits(y = c(0, if (type == "power") 1)) + labs(x = "Subjects", y = title) +
    theme_scores() + theme(legend.spacing.x = ggplot2::unit(8, "pt"))
}

layers_of_plan <- function(rows, type, wanted) {
  has_lines <- length(unique(rows$subjects)) > 1
  if (type == "stimulus") {
    return(list(if (has_lines) geom_line(), geom_point(size = 2)))
  }
  list(
    switch(type,
      power = list(
        geom_hline(yintercept = wanted, colour = "grey50", linewidth = 0.3),
        facet_wrap("difference", labeller = ggplot2::as_labeller(function(x) {
          paste("A difference of", signif(as.double(x), 3))
        }))
      ),
      difference = geom_hline(
        aes(yintercept = .data$limit, colour = .data$contents), rows[!duplicated(rows$contents), ],
        linetype = "dashed", linewidth = 0.4, show.legend = FALSE
      )
    ),
    if (has_lines) geom_line(aes(colour = .data$contents), na.rm = TRUE),
    geom_point(
      aes(colour = .data$contents, shape = .data$add),
      size = 2, fill = "white", na.rm = TRUE
    ),
    ggplot2::scale_colour_viridis_d(end = 0.8),
    ggplot2::scale_shape_manual(values = c(subjects = 16, contents = 21)),
    guides(colour = guide_legend(order = 1)),
    labs(colour = "Contents", shape = "Better to add")
  )
}
