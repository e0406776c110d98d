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
})

test_that("choices get a report with their own ranking and method", {
  skip_without_pandoc()
  page <- report_of(lab_choices, method = "bradley-terry")
  ranking <- conditions(fit_choices(lab_choices, "bradley-terry"))
  saved <- saved_table(page, "conditions")
  expect_equal(saved$estimate, sort(ranking$estimate, TRUE), tolerance = 1e-6)
  expect_match(texts_in(page, "p"), "Bradley-Terry model.*log-odds", all = FALSE)
  gaps <- saved_table(page, "differences-from-best")
  expect_equal(gaps$probability.low, stats::plogis(gaps$conf.low), tolerance = 1e-6)
})
