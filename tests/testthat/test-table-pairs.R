test_that("plain means of two stimuli get the paired t-test, or Welch's without shared subjects", {
  two <- lab_votes[lab_votes$stimulus %in% unique(lab_votes$stimulus)[3:4], ]
  scores <- split(two$score, two$stimulus != two$stimulus[1])
  for (paired in c(TRUE, FALSE)) {
    if (!paired) two$subject <- paste(two$subject, two$stimulus)
    ours <- compare_quality(fit_scores(two, "mos"), conf.level = 0.9)
    peer <- t.test(scores[[1]], scores[[2]], paired = paired, conf.level = 0.9)
    expect_equal(c(ours$conf.low, ours$conf.high, ours$p.value), c(peer$conf.int, peer$p.value))
  }
})

test_that("the subject model's differences count weak links as least squares does", {
  set.seed(3)
  votes <- chain_votes(4, subjects = 15, stimuli = 40, shared = 1)
  fit <- fit_scores(votes, "ap")
  votes$stimulus <- factor(votes$stimulus, unique(votes$stimulus))
  weight <- 1 / coef(fit, "inconsistency")[votes$subject]^2
  peer <- summary(lm(score ~ stimulus + subject, votes, weights = weight))
  ours <- compare_quality(fit, baseline = "1")
  expect_within(
    ours$std.error, unname(peer$coefficients[1 + seq_len(nrow(ours)), 2] / peer$sigma), 1e-6
  )
})

test_that("only the calibrated method compares unconnected groups", {
  set.seed(4)
  votes <- chain_votes(2, subjects = 15, stimuli = 40, shared = 0)
  pairs <- cbind("1", c("2", "80"))
  expect_warning(
    table <- compare_quality(quiet_fit(votes, "ap"), pairs = pairs),
    class = "opinionscores_warning_no_interval"
  )
  expect_identical(is.na(table$p.value), c(FALSE, TRUE))
  table <- compare_quality(quiet_fit(votes), pairs = pairs)
  expect_gt(table$std.error[2], table$std.error[1])
})

test_that("pairs can be chosen, and p-values are adjusted for those chosen", {
  fit <- fit_scores(crowd_votes)
  labels <- conditions(fit)$condition
  all <- compare_quality(fit, "condition", adjust = "none")
  expect_identical(rbind(all$first, all$second), combn(labels, 2))
  against <- compare_quality(fit, "condition", baseline = labels[1])
  expect_equal(against$estimate, -all$estimate[1:11])
  expect_equal(against$p.value, p.adjust(all$p.value[1:11], "holm"))
  expect_equal(compare_quality(fit, "condition", "none", all[c(5, 40), 1:2]), all[c(5, 40), ])
  expect_identical(nrow(compare_quality(fit, "condition", pairs = labels[1:4])), 6L)
  for (bad in list(c(labels[1], "nothing"), labels[1], cbind(labels, labels), all)) {
    expect_error(
      compare_quality(fit, "condition", pairs = bad), class = "opinionscores_error_argument"
    )
  }
})

test_that("millions of pairs are refused with the way to narrow them", {
  set.seed(5)
  fit <- fit_scores(simulate_votes(3, 10001), "mos")
  expect_error(compare_quality(fit), "baseline", class = "opinionscores_error_too_large")
  expect_error(vcov(fit), "parm", class = "opinionscores_error_too_large")
})

test_that("stimuli are not compared for new contents", {
  fit <- fit_scores(lab_votes, "mos")
  expect_identical(compare_quality(fit, contents = "same"), compare_quality(fit))
  expect_refusal(compare_quality(fit, contents = "new"), "argument", "contents")
  expect_refusal(vcov(fit, contents = "new"), "argument", "contents")
})

test_that("copies of votes make the default's pairs no surer, and the standard model warns", {
  votes <- subset(lab_votes, content %in% unique(content)[1:2])
  copies <- rbind(votes, votes, votes)
  errors <- function(...) mean(compare_quality(quiet_fit(...))$std.error)
  expect_equal(expect_no_warning(errors(copies)), errors(votes), tolerance = 0.1)
  expect_no_warning(errors(votes, "ap"))
  expect_warning(
    compare_quality(quiet_fit(copies, "ap"), pairs = votes$stimulus[!duplicated(votes$content)]),
    class = "opinionscores_warning_repeats"
  )
})

test_that("a pair on which the subjects divide gets about the paired standard error", {
  withr::local_seed(1)
  votes <- simulate_votes(24, 30)
  pair <- unique(votes$stimulus)[1:2]
  side <- (votes$stimulus == pair[1]) - (votes$stimulus == pair[2])
  votes$score <- votes$score + side * stats::rnorm(24)[as.integer(factor(votes$subject))]
  errors <- vapply(c("calibrated", "mos"), function(method) {
    compare_quality(quiet_fit(votes, method, "none"), pairs = pair)$std.error
  }, 0)
  expect_within(errors[[1]] / errors[[2]], 1, 0.15)
})
