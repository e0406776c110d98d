test_that("standardised scores are z-scores, and a constant voter has none", {
  expected <- ave(crowd_votes$score, crowd_votes$subject, FUN = function(x) (x - mean(x)) / sd(x))
  votes <- rbind(crowd_votes, transform(crowd_votes[1:3, ], subject = "same", score = 3))
  expect_warning(z <- standardize_scores(votes), class = "opinionscores_warning_constant")
  expect_equal(z$score, expected[!is.na(expected)])
  expect_error(standardize_scores(tail(votes, 3)), class = "opinionscores_error_too_few")
})

test_that("removing bias and then screening is P.913", {
  offset <- crowd_votes$score - ave(crowd_votes$score, crowd_votes$stimulus)
  expect_equal(remove_bias(crowd_votes)$score, crowd_votes$score - ave(offset, crowd_votes$subject))
  expect_equal(
    quality(fit_scores(remove_bias(lab_votes), "bt500")), quality(fit_scores(lab_votes, "p913")),
    ignore_attr = "rating_scale"
  )
})
