test_that("levels are compared on the cells that both have", {
  votes <- coded_votes()
  margins_of <- function(fit) {
    question <- frame_question(fit, rlang::quo(c(codec, bitrate)))
    quietly(gather_ranking(fit, quality(fit), 0.95, question))$factors$margins[1, ]
  }
  # In a full design, a standard method's difference is the paired one of the codecs' means.
  full <- fit_scores(votes, "mos")
  expected <- compare_quality(full, codec, pairs = c("av1", "h264"))
  figures <- c("first", "estimate", "std.error", "p.value")
  expect_equal(columns_of(margins_of(full)[figures]), columns_of(expected[figures]))

  uneven <- margins_of(fit_scores(subset(votes, codec == "h264" | bitrate < 7000), "mos"))
  means <- with(subset(votes, bitrate < 7000), tapply(score, codec, mean))
  expect_equal(uneven$estimate, means[["av1"]] - means[["h264"]])
  expect_identical(uneven$cells, 3L)
})

test_that("a comparison on the few measured bitrates that coincide says so", {
  fit <- fit_scores(subset(merge(lab_votes, lab_rates), !is_reference), "mos")
  question <- frame_question(fit, rlang::quo(c(codec, bitrate)))
  found <- heed(gather_ranking(fit, quality(fit), 0.95, question), quiet = TRUE)
  shared <- with(lab_rates, intersect(bitrate[codec %in% "av1"], bitrate[codec %in% "h264"]))
  expect_match(found$value$answer[1], paste("in the", length(shared), "of [0-9]+ cells"))
  expect_match(found$warnings, "compared only there.*compare_rates", all = FALSE)
})
