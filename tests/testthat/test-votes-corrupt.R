test_that("shuffling keeps each subject's scores and spares the others", {
  set.seed(1)
  votes <- corrupt_votes(lab_votes, subjects = c("s01", "s02"))
  expect_identical(votes$corrupted, votes$subject %in% c("s01", "s02"))
  expect_identical(votes$score[!votes$corrupted], lab_votes$score[!votes$corrupted])
  sorted_scores <- function(x) lapply(split(x$score, x$subject), sort)
  expect_identical(sorted_scores(votes), sorted_scores(lab_votes))
  expect_lt(abs(cor(votes$score[votes$corrupted], lab_votes$score[votes$corrupted])), 0.25)
  expect_identical(as_votes(votes), votes)
})

test_that("subjects are drawn by number, and votes by probability", {
  set.seed(2)
  votes <- corrupt_votes(lab_votes, n_subjects = 10, probability = 0.3)
  expect_length(unique(votes$subject[votes$corrupted]), 10)
  expect_equal(sum(votes$corrupted) / 720, 0.3, tolerance = 0.15)
  expect_identical(corrupt_votes(lab_votes, n_subjects = 0)$score, lab_votes$score)
  expect_identical(corrupt_votes(lab_votes, probability = 0)$score, lab_votes$score)
})

test_that("each type gives the scores that it promises", {
  set.seed(3)
  expect_identical(corrupt_votes(lab_votes, type = "reversed")$score, 6 - lab_votes$score)
  expect_identical(unique(corrupt_votes(lab_votes, type = "constant")$score), 3)
  expect_identical(unique(corrupt_votes(lab_votes, type = "constant", value = 5)$score), 5)
  counts <- table(corrupt_votes(lab_votes, type = "random")$score)
  expect_named(counts, as.character(1:5))
  expect_gt(chisq.test(counts)$p.value, 0.01)
})

test_that("the range of the scores stands in for an undeclared scale", {
  set.seed(4)
  votes <- data.frame(subject = "a", stimulus = 1:300, score = c(0.1, 0.3, 0.7))
  expect_equal(corrupt_votes(votes, type = "reversed")$score, 0.8 - votes$score)
  random <- corrupt_votes(votes, type = "random")$score
  expect_gt(ks.test(random, "punif", 0.1, 0.7)$p.value, 0.01)
  expect_identical(corrupt_votes(votes[1, ])$score, 0.1)
})

test_that("the marks of several calls add up", {
  votes <- lab_votes |>
    corrupt_votes("s01", type = "reversed") |>
    corrupt_votes("s02", type = "constant")
  expect_identical(unique(votes$subject[votes$corrupted]), c("s01", "s02"))
  votes$corrupted <- "yes"
  expect_error(corrupt_votes(votes), class = "opinionscores_error_column")
})

test_that("bad arguments are named", {
  refuses <- function(text, ...) {
    expect_error(corrupt_votes(lab_votes, ...), text, class = "opinionscores_error_argument")
  }
  refuses("nobody", subjects = "nobody")
  refuses("n_subjects", subjects = 3)
  refuses("not both", subjects = "s01", n_subjects = 1)
  refuses("n_subjects", n_subjects = 25)
  refuses("probability", probability = 2)
  refuses("type", type = "noisy")
  refuses("constant", value = 3)
  refuses("value", type = "constant", value = 6)
  refuses("seed", seed = 1)
})

test_that("opposed, ring and shifted voters do as their names say", {
  withr::local_seed(1)
  bad <- lab_votes$subject %in% c("s01", "s02")
  spoilt <- function(...) corrupt_votes(lab_votes, c("s01", "s02"), ...)$score[bad]
  mos <- ave(lab_votes$score, lab_votes$stimulus)[bad]
  expect_identical(spoilt(type = "opposed"), ifelse(mos < 3, 5, 1))
  ring <- spoilt(type = "ring")
  expect_setequal(ring, c(1, 5))
  expect_identical(ring, ave(ring, lab_votes$stimulus[bad]))
  expect_identical(spoilt(type = "shifted", shift = 1), pmin(lab_votes$score[bad] + 1, 5))
  high <- lab_votes$score >= 3
  moved <- corrupt_votes(lab_votes, type = "shifted")$score - lab_votes$score
  expect_within(mean(moved[high]), -1.7, 0.05)
  expect_error(spoilt(shift = 1), "shifted", class = "opinionscores_error_argument")
})
