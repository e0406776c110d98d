test_that("each score and interval is drawn beside its name, the highest on top", {
  fit <- fit_scores(lab_votes, "ap")
  plot <- autoplot(fit, conf.level = 0.8, interval = "stimulus")
  scores <- quality(fit, 0.8, "stimulus")
  lines <- marks_of(plot, "GeomLinerange")
  expect_identical(axis_names(plot)[-lines$y], scores$stimulus)
  expect_equal(lines$xmin, scores$conf.low)
  expect_equal(lines$xmax, scores$conf.high)
  expect_equal(marks_of(plot, "GeomPoint")$x, scores$estimate)
  expect_identical(axis_names(plot), scores$stimulus[order(-scores$estimate)])
  expect_match(plot$labels$x, "80%")
})

test_that("several methods share few rows, and get a panel each for many", {
  fit <- fit_scores(lab_votes)
  chosen <- unique(lab_votes$stimulus)[c(9, 2, 5)]
  few <- autoplot(fit, methods = c("mos", "calibrated"), stimuli = chosen, sort = FALSE)
  expect_identical(axis_names(few), chosen)
  expect_identical(chosen[round(few$data$row)], few$data$stimulus)
  expect_false(anyDuplicated(few$data$row) > 0)
  expect_equal(
    few$data$estimate[few$data$method == "mos"],
    as.vector(tapply(lab_votes$score, lab_votes$stimulus, mean)[chosen])
  )
  many <- autoplot(fit, methods = c("mos", "ap"))
  expect_length(unique(marks_of(many, "GeomPoint")$PANEL), 3)
})

test_that("missing intervals are counted, and their scores still drawn", {
  plot <- autoplot(quiet_fit(votes_from(c("a", "b", "a"), c("x", "x", "y"), 1:3), "mos"))
  expect_match(caption_text(plot), "interval is missing for 1 stimulus")
  expect_equal(marks_of(plot, "GeomPoint")$x, c(1.5, 3))
  expect_draws(plot)
})

test_that("thousands of stimuli are all drawn, and numbered", {
  plot <- autoplot(quiet_fit(large_votes()))
  expect_identical(sort(plot$data$row), 1:6000)
  expect_lt(length(plot$scales$get_scales("y")$breaks), 10)
  expect_draws(plot)
})

test_that("a fit of choices is drawn with a panel for each content, and its own subjects", {
  fit <- fit_choices(lab_choices)
  scores <- quality(fit)
  plot <- autoplot(fit)
  points <- marks_of(plot, "GeomPoint")
  expect_identical(nlevels(points$PANEL), length(unique(scores$content)))
  expect_setequal(points$x, scores$estimate)
  expect_match(plot$labels$x, "JOD")
  expect_setequal(
    marks_of(autoplot(fit, "subjects"), "GeomPoint")$x,
    unlist(subjects(fit)[c("agreement", "careless")])
  )
  expect_error(autoplot(fit, "residuals"), class = "opinionscores_error_choices")
  expect_refusal(autoplot(fit, methods = "thurstone"), "choices", "methods")
  expect_refusal(autoplot(fit, "subjects", stimuli = scores$stimulus[1]), "argument", "stimuli")
})

test_that("bad arguments are named", {
  fit <- fit_scores(lab_votes, "ap")
  bad <- list(
    type = list(type = "bias"), methods = list(methods = "median"), sort = list(sort = NA),
    stimuli = list(stimuli = "absent"), stimuli = list(stimuli = character()),
    methods = list(type = "subjects", methods = "mos"),
    interval = list(methods = "calibrated", interval = "stimulus")
  )
  for (k in seq_along(bad)) {
    expect_error(
      do.call(autoplot, c(list(fit), bad[[k]])), names(bad)[k],
      class = "opinionscores_error_argument"
    )
  }
})

test_that("methods side by side look as they did", {
  chosen <- unique(lab_votes$stimulus)[1:4]
  fit <- fit_scores(lab_votes, "ap")
  expect_picture("quality", autoplot(fit, methods = "mos", stimuli = chosen))
})
