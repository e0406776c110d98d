test_that("choices get a report with their own ranking and method", {
  skip_on_cran()
  skip_without_pandoc()
  page <- report_of(lab_choices, method = "bradley-terry")
  ranking <- conditions(fit_choices(lab_choices, "bradley-terry"))
  saved <- saved_table(page, "conditions")
  expect_equal(saved$estimate, sort(ranking$estimate, TRUE), tolerance = 1e-6)
  expect_match(texts_in(page, "p"), "Bradley-Terry model.*log-odds", all = FALSE)
  gaps <- saved_table(page, "differences-from-best")
  expect_equal(gaps$probability.low, stats::plogis(gaps$conf.low), tolerance = 1e-6)
})

test_that("what does not apply to choices is refused", {
  skip_without_pandoc()
  expect_refusal(report_of(lab_choices, methods = "mos"), "argument", "apply to choices")
  expect_refusal(report_of(lab_choices, convention = "itu"), "argument", "convention")
})
