answer_of <- function(...) paste(findings_of(votes_with_means(...), "mos")$answer, collapse = " ")

test_that("the answer names the best, its lead, and what it cannot be told from", {
  expect_match(
    answer_of(c(b = 3, a = 4, c = 2)),
    "3 conditions, \"a\" is best, with a score of 4.00.*all the others.*\"b\", by 1.00.*All 3 pairs"
  )
  tied <- answer_of(c(b = 3.99, a = 4, c = 2))
  expect_match(tied, "cannot tell it apart from \"b\": it leads by 0.01 \\(-0.*beats \"c\" by 2.00")
  expect_no_match(tied, "is best")
})

test_that("where lower is better the lowest leads, by a positive amount", {
  expect_match(
    answer_of(c(b = 30, a = 40, c = 10), better = "lower"),
    "\"c\" is best, with a score of 10.0.*\"b\", by 20.0 \\(19.. to 20..\\).*Lower scores"
  )
})

test_that("a hidden reference is a yardstick, and not the winner", {
  expect_match(
    answer_of(c(reference = 5, a = 4, b = 2)),
    "other than the hidden reference, \"a\" is best.*short of the reference, \"reference\", by 1.00"
  )
})

test_that("the best of many equal stimuli is seldom said to beat any", {
  withr::local_seed(1)
  votes <- expand.grid(subject = 1:12, stimulus = 1:30)
  claims <- replicate(60, {
    votes$score <- stats::rnorm(nrow(votes))
    fit <- fit_scores(votes, "mos")
    any(grepl("beats", gather_standing(fit, quality(fit), 0.95)$answer))
  })
  expect_lte(mean(claims), 0.1)
})

test_that("a test of one content is answered for that content", {
  votes <- votes_with_means(c(a = 4, b = 2))
  findings <- findings_of(votes[votes$content == "1", ])
  expect_match(findings$answer[1], "\"a\" is best.*interval")
  expect_match(findings$cautions, "one content")
  expect_identical(findings$ranking$rank, 1:2)
})
