test_that("a sound test has no diagnostic, and a doubtful direction has one", {
  expect_length(findings_of(votes_with_means(c(reference = 5, a = 4, b = 2)))$diagnostics, 0)
  for (means in list(c(reference = 1, a = 4, b = 2), c(a = -5, b = 40))) {
    expect_match(findings_of(votes_with_means(means), "mos")$diagnostics, "better = \"lower\"")
    expect_length(findings_of(votes_with_means(means, better = "lower"), "mos")$diagnostics, 0)
  }
})

test_that("groups of subjects are found in the columns, and their gap is stated", {
  votes <- votes_with_means(c(a = 4, b = 2))
  votes$lab <- ifelse(as.integer(votes$subject) > 10, "north", "south")
  votes$bias <- as.integer(votes$subject) %% 2
  votes$name <- votes$subject
  votes$score <- votes$score - 0.8 * (votes$lab == "north")
  findings <- findings_of(votes, "mos")
  expect_named(findings$groups, c("lab", "bias.1"))
  expect_match(findings$diagnostics, "\"lab\".* 0.[78]. apart, with \"north\" the most severe")
})

test_that("votes like MUSHRA's are told what its screening would do", {
  votes <- votes_with_means(c(reference = 120, a = 70, anchor = 30))
  votes$score <- pmax(0, pmin(100, votes$score))
  votes$score[votes$subject == "3" & votes$condition == "reference"] <- 80
  expect_match(findings_of(votes, "mos")$diagnostics, "MUSHRA.*exclude 1 subject \\(\"3\"\\)")
  expect_no_match(findings_of(votes, "mos", "mushra")$diagnostics, "MUSHRA")
  expect_false(looks_like_mushra(lab_votes))
})

test_that("real tests get the diagnostics that their authors found", {
  said <- findings_of(real_votes("mushra-codecs"))$diagnostics
  expect_match(said, "\"6\" and \"17\"", all = FALSE)
  frtv <- as_votes(real_votes("frtv-525-low"), better = "lower")
  expect_match(findings_of(frtv)$diagnostics, "up to 11.. apart", all = FALSE)
})
