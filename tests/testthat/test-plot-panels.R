# For each point, the name on the axis of its panel.
names_of_points <- function(plot) {
  built <- ggplot2::ggplot_build(plot)
  points <- built$data[[2]]
  axes <- lapply(built$layout$panel_params, `[[`, "y")
  names <- Map(axes[points$PANEL], points$y, f = function(axis, y) {
    axis$get_labels()[which(axis$get_breaks() == round(y))]
  })
  rows <- vapply(axes, function(axis) sum(!is.na(axis$get_breaks())), 0)
  list(x = points$x, name = unlist(names), rows = rows)
}

test_that("panels of contents have the conditions as rows, and the other way round", {
  fit <- fit_scores(lab_votes)
  scores <- quality(fit)
  for (traits in list(c("content", "condition"), c("condition", "content"))) {
    seen <- names_of_points(autoplot(fit) + ggplot2::facet_wrap(traits[1]))
    expect_identical(seen$name, scores[[traits[2]]][match(seen$x, scores$estimate)])
    expect_lte(max(seen$rows), 9)
  }
  grid <- autoplot(fit, methods = "mos") + ggplot2::facet_grid(content ~ method)
  expect_identical(unique(names_of_points(grid)$rows), 9)
})

test_that("other panels have only their own stimuli, and the user's title", {
  votes <- lab_votes[c("subject", "stimulus", "score")]
  votes$stimulus <- as.character(match(votes$stimulus, unique(votes$stimulus)))
  votes$batch <- as.integer(votes$stimulus) %% 6
  fit <- fit_scores(votes)
  plot <- autoplot(fit) + ggplot2::facet_wrap("batch") + ggplot2::labs(y = "Clip")
  seen <- names_of_points(plot)
  expect_identical(seen$name, names(coef(fit))[match(seen$x, coef(fit))])
  expect_identical(unique(seen$rows), 12)
  expect_identical(ggplot2::ggplot_build(plot)$plot$labels$y, "Clip")
  expect_false(plot$facet$params$free$y)
})

test_that("panels too full for names count their rows from 1", {
  scores <- quality(fit_scores(crowd_votes[1:3]))
  scores$half <- rep(1:2, 240)
  points <- marks_of(autoplot(scores) + ggplot2::facet_wrap("half"), "GeomPoint")
  expect_identical(range(points$y), c(-240, -1))
})
