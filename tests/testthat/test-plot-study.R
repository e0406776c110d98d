test_that("corruption is drawn along whatever varies", {
  skip_without_runs()
  set.seed(1)
  study <- study_corruption(
    lab_votes, c("ap", "mos"),
    n_subjects = c(1, 3, 5), probability = c(0.5, 1), runs = 2
  )
  by_number <- drawn_by(autoplot(study), "GeomPoint")
  expect_setequal(paste(by_number$x, by_number$y), paste(study$n.corrupted, study$rmse))
  expect_length(unique(by_number$PANEL), 2)
  expect_setequal(drawn_by(autoplot(study[study$n.corrupted == 3, ]), "GeomPoint")$x, c(0.5, 1))

  one_case <- study[study$n.corrupted == 5 & study$probability == 1, ]
  bars <- drawn_by(autoplot(one_case), "GeomLinerange")
  expect_equal(sort(bars$xmax), sort(one_case$rmse + qnorm(0.975) * one_case$std.error))
  single_run <- study_corruption(lab_votes, "mos", n_subjects = 1:2, runs = 1)
  expect_identical(nrow(drawn_by(autoplot(single_run), "GeomPoint")), 2L)
})

test_that("a method keeps its colour from plot to plot", {
  skip_without_runs()
  set.seed(2)
  study <- study_subsample(lab_votes, c("mos", "calibrated"), share = c(0.5, 0.8), runs = 2)
  both <- drawn_by(autoplot(study, statistic = "spearman"), "GeomPoint")
  expect_setequal(both$y, study$spearman)
  alone <- drawn_by(autoplot(study[4, ], statistic = "spearman"), "GeomPoint")
  expect_identical(alone$colour, both$colour[both$y == alone$x])
  expect_length(unique(both$colour), 2)
})

test_that("labs with long names stay apart", {
  votes <- lab_votes
  votes$lab <- paste(strrep("{x}", 20), as.integer(factor(votes$subject)) %% 3, strrep("y", 40))
  study <- study_labs(votes, lab, c("mos", "p913"))
  points <- drawn_by(autoplot(study), "GeomPoint")
  expect_setequal(points$x, c(study$pearson, study$mean.diff, study$sd.diff))
  expect_setequal(round(as.numeric(points$y)), 1:3)
  expect_error(autoplot(study, statistic = "kendall"), class = "opinionscores_error_argument")
  expect_error(autoplot(study[1:3]), class = "opinionscores_error_plot")
  expect_error(autoplot(study[0, ]), class = "opinionscores_error_plot")
})

test_that("agreement draws the differences of the pairs that are left in the table", {
  study <- study_agreement(lab_votes, c("mos", "p913", "ap"))[2, ]
  points <- drawn_by(autoplot(study), "GeomPoint")
  expect_identical(nrow(points), 72L)
  expect_equal(c(mean(points$y), sd(points$y)), c(study$mean.diff, study$sd.diff))

  withr::local_pdf(NULL)
  expect_s3_class(expect_invisible(plot(study)), "ggplot")
  expect_error(plot(study, colour = "red"), class = "opinionscores_error_argument")
  attr(study, "scores") <- NULL
  expect_error(autoplot(study), class = "opinionscores_error_plot")
})
