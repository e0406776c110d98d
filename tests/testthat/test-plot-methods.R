test_that("each figure of the table is drawn and written out", {
  withr::local_seed(1)
  table <- compare_methods(lab_votes, c("calibrated", "mos"), holdout = TRUE)
  plot <- autoplot(table)
  figures <- c(table$nbic, table$ci.length, table$holdout.quality.rmse)
  expect_equal(marks_of(plot, "GeomPoint")$x, figures)
  expect_within(as.numeric(marks_of(plot, "GeomText")$label), figures, 0.0005)
  expect_identical(axis_names(plot), c("calibrated (3 excluded)", "mos"))
  expect_identical(levels(autoplot(table[c("method", "nbic")])$data$figure), "NBIC")
  expect_error(autoplot(table["method"]), "nbic", class = "opinionscores_error_plot")
})

test_that("an NBIC that does not exist is written as NA", {
  plot <- autoplot(suppressWarnings(compare_methods(crowd_votes, c("mos", "ap"))))
  expect_identical(marks_of(plot, "GeomText")$label[2], "NA")
  expect_draws(plot)
})
