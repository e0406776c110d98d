with_own_columns <- function() {
  votes <- opinionscores::lab_votes
  votes$codec <- factor(sub("_.*", "", votes$condition))
  votes$day <- as.Date("2020-01-01") + as.integer(factor(votes$subject))
  votes$weight <- 50 + as.integer(factor(votes$subject))
  votes
}

test_that("kept columns come last, with their types, whatever the order of the votes", {
  withr::local_seed(1)
  votes <- with_own_columns()[sample(1728), ]
  fit <- fit_scores(votes)
  scores <- quality(fit, keep = c(codec, content, tidyselect::starts_with("is_")))
  expect_named(scores, c(names(quality(fit)), "codec", "is_reference"))
  expect_identical(scores$codec, votes$codec[match(scores$stimulus, votes$stimulus)])
  panel <- subjects(fit, keep = c("day", kg = weight))
  expect_identical(panel$day, votes$day[match(panel$subject, votes$subject)])
  expect_identical(panel$kg, votes$weight[match(panel$subject, votes$subject)])
  expect_identical(quality(fit, keep = NULL), quality(fit))
})

test_that("a column that varies, is absent, is a list or would hide a figure is refused", {
  votes <- with_own_columns()
  votes$codec[1] <- NA
  votes$notes <- as.list(votes$score)
  fit <- fit_scores(votes)
  refused <- function(code, words) expect_error(code, words, class = "opinionscores_error_column")
  refused(quality(fit, keep = day), "day varies within")
  refused(quality(fit, keep = codec), votes$stimulus[1])
  refused(subjects(fit, keep = lab), "\"day\" and \"weight\"")
  refused(quality(fit, keep = notes), "list")
  refused(subjects(fit, keep = weight), "my_weight = weight")
})

test_that("contents() says why its figures are missing", {
  expect_message(contents(fit_scores(lab_votes)), class = "opinionscores_message_no_ambiguity")
  expect_silent(contents(fit_scores(lab_votes, "content")))
})
