test_that("metrics are drawn best first, with their verdicts and the ceiling", {
  table <- quietly(compare_metrics(fit_scores(lab_votes, "mos"), lab_metrics, criterion = "rmse"))
  plot <- autoplot(table, statistic = c("pearson", "auc.better"))
  expect_identical(axis_names(plot), table$metric[order(table$rmse)])
  expect_equal(marks_of(plot, "GeomLinerange")$xmin, c(table$pearson.low, table$auc.better.low))
  expect_equal(marks_of(plot, "GeomVline")$xintercept, table$ceiling[1])
  expect_identical(as.character(plot$data$status[3:4]), c("Best", "Worse than the best"))
  expect_refusal(autoplot(table, "scatter", statistic = "rmse"), "argument", "statistic")
  expect_error(autoplot(table[1:4]), class = "opinionscores_error_plot")
})

test_that("the scatter follows a filter, and both plots take odd names and constant metrics", {
  metrics <- stats::setNames(cbind(lab_metrics, 1), c("stimulus", awkward_labels[1:5]))
  table <- quietly(compare_metrics(fit_scores(lab_votes, "mos"), metrics))
  expect_equal(marks_of(autoplot(table[2, ], "scatter"), "GeomPoint")$x, lab_metrics$structure)
  expect_match(caption_text(autoplot(table)), "missing for 1 metric")
  expect_draws(autoplot(table))
  expect_draws(autoplot(table, "scatter"))
})
