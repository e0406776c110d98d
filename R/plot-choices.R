#' @rdname plot-fit
#' @export
autoplot.opinionscores_choice_fit <- function(object, type = "quality", ..., stimuli = NULL,
                                              sort = TRUE, conf.level = 0.95, along = NULL,
                                              by = NULL) {
  check_fit(object, choices = TRUE)
  if (identical(type, "residuals")) {
    refuse_choices(object, "The plot of residuals")
  }
  check_no_dots(...)
  check_flag(sort)
  curves <- rlang::enquos(along = along, by = by)
  types <- c("quality", "curves", "map", "subjects")
  type <- choose_picture(if (!missing(type)) type, types, curves)
  if (type == "subjects") {
    return(plot_subjects(subjects(object, conf.level), sort))
  }
  scores <- with_all_columns(quality(object, conf.level), rows_of_fit(object, "stimulus"))
  chosen <- choose_stimuli(scores$stimulus, stimuli, environment())
  scores <- scores[match(chosen, scores$stimulus), ]
  switch(type,
    quality = plot_score_rows(list(scores), sort),
    curves = plot_curves(scores, curves),
    map = plot_map(scores, sort)
  )
}
