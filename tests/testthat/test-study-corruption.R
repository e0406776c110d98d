skip_without_runs()

test_that("the error is that of a calculation by hand", {
  result <- ignoring_fit_warnings(study_corruption(
    lab_votes, "mos",
    n_subjects = c(0, 24), type = c("reversed", "constant"), value = 5, runs = 2
  ))
  mos <- mos_by_hand(lab_votes)
  expect_identical(result$type, rep(c("reversed", "constant"), each = 2))
  expect_identical(result$n.corrupted, c(0L, 24L, 0L, 24L))
  expect_equal(result$rmse, sqrt(c(0, mean((6 - 2 * mos)^2), 0, mean((5 - mos)^2)) / var(mos)))
  expect_equal(result$n, rep(72, 4))
})

test_that("the defaults are the paper's two experiments", {
  set.seed(1)
  by_number <- study_corruption(lab_votes, "mos", runs = 2)
  expect_identical(by_number$n.corrupted, 0:10)
  expect_gt(cor(by_number$n.corrupted, by_number$rmse), 0.95)
  by_chance <- study_corruption(lab_votes, "mos", probability = c(0, 0.3, 1), runs = 2)
  expect_identical(by_chance$n.corrupted, rep(10L, 3))
  expect_identical(order(by_chance$rmse), 1:3)
})

test_that("labels, the unit and the other methods change nothing", {
  study <- function(votes, methods) {
    withr::with_seed(2, study_corruption(votes, methods, n_subjects = 5, runs = 2))
  }
  other <- data.frame(
    subject = chartr("0123456789", "9876543210", lab_votes$subject),
    stimulus = toupper(lab_votes$stimulus), score = 20 * lab_votes$score - 7
  )
  expect_equal(study(other, c("mos", "ap"))$rmse[2], study(lab_votes, "ap")$rmse, tolerance = 1e-5)
})

test_that("with 10 of 26 real subjects shuffled, ap has under half the error of each baseline", {
  skip_on_cran()
  votes <- real_votes("nflx-public")
  set.seed(3)
  result <- ignoring_fit_warnings(
    study_corruption(votes, c("ap", "mos", "bt500", "p913"), n_subjects = 10, runs = 30)
  )
  expect_lt(result$rmse[1], min(result$rmse[-1]) / 2)
})

test_that("bad input is named", {
  refuses <- function(text, ...) {
    expect_error(study_corruption(lab_votes, ...), text, class = "opinionscores_error_argument")
  }
  refuses("n_subjects", n_subjects = c(1, 25))
  refuses("probability", probability = c(0.5, NA))
  refuses("type", type = "noisy")
  refuses("constant", value = 3)
  one_stimulus <- lab_votes[1:24, ]
  expect_error(study_corruption(one_stimulus, "mos"), class = "opinionscores_error_no_spread")
})
