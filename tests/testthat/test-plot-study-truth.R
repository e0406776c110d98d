test_that("recovery draws each estimate against its truth, a panel for each part", {
  set.seed(1)
  study <- study_recovery(lab_votes, c("mos", "ap"))
  points <- drawn_by(autoplot(study), "GeomPoint")
  expect_setequal(paste(points$x, points$y), paste(study$truth, study$estimate))
  expect_identical(as.vector(table(points$PANEL)), c(72L, 24L, 24L, 72L))
})

test_that("coverage is drawn in per cent, against its level", {
  skip_without_runs()
  set.seed(2)
  study <- study_coverage(lab_votes, c("mos", "ap"), conf.level = 0.8, runs = 3)
  points <- drawn_by(autoplot(study), "GeomPoint")
  expect_equal(sort(points$x), sort(100 * study$coverage))
  expect_length(unique(points$PANEL), 4)
  expect_identical(unique(marks_of(autoplot(study), "GeomVline")$xintercept), 80)
})
