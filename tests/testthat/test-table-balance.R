# Two codecs of equal quality at four bitrates, on eight contents.
codec_test <- function() {
  votes <- expand.grid(subject = 1:20, content = 1:8, rate = 1:4, coder = c("old", "new"))
  votes$condition <- paste(votes$coder, votes$rate)
  votes$stimulus <- paste(votes$content, votes$condition)
  votes$screen_size <- ifelse(votes$rate == 1, "small", "large")
  votes$score <- 1 + 0.8 * votes$rate + stats::rnorm(20, sd = 0.3)[votes$subject] +
    stats::rnorm(8, sd = 0.3)[votes$content] + stats::rnorm(nrow(votes), sd = 0.5)
  votes
}

test_that("a codec that lacks a bitrate is warned of, with the fair difference", {
  withr::local_seed(1)
  votes <- codec_test()
  for (method in c("calibrated", "mos")) {
    even <- quiet_fit(votes, method)
    expect_no_warning(conditions(even, by = coder))
    uneven <- quiet_fit(votes[votes$condition != "new 1", names(votes) != "screen_size"], method)
    expect_no_warning(compare_quality(uneven, by = c(coder, rate)))
    doubt <- expect_warning(
      compare_quality(uneven, by = coder), "by = c\\(coder, rate\\)",
      class = "opinionscores_warning_unequal_mixtures"
    )
    fair <- sub(".*about (.*?)[.] .*", "\\1", plain_words(doubt))
    expect_lt(abs(as.numeric(fair)), 0.1)
    expect_warning(conditions(uneven, by = coder), class = "opinionscores_warning_unequal_mixtures")
  }
})

test_that("a measured column is no factor to adjust for", {
  withr::local_seed(1)
  votes <- codec_test()
  votes$score <- votes$score + 0.5 * (votes$coder == "new")
  for (digits in 0:2) {
    votes$metric <- round(stats::ave(votes$score, votes$stimulus), digits)
    expect_no_warning(compare_quality(quiet_fit(votes), by = coder))
    expect_no_warning(compare_quality(quiet_fit(votes[names(votes) != "content"]), by = coder))
  }
})

test_that("groups that miss a condition by chance are no labs", {
  withr::local_seed(1)
  votes <- data.frame(
    subject = rep(1:60, each = 10), content = sample(10, 600, TRUE),
    condition = sample(40, 600, TRUE)
  )
  votes$stimulus <- paste(votes$content, votes$condition)
  votes$age_group <- votes$subject %% 5
  votes$score <- votes$condition / 20 + stats::rnorm(60, sd = 0.4)[votes$subject] +
    stats::rnorm(600, sd = 0.7)
  expect_no_warning(conditions(quiet_fit(votes)))
})

# Two labs that share one condition and have one each of their own, all of equal quality.
two_labs <- function(severity) {
  votes <- expand.grid(subject = 1:40, content = 1:4, condition = c("common", "a", "b"))
  votes$lab <- ifelse(votes$subject <= 20, "a", "b")
  votes$stimulus <- paste(votes$content, votes$condition)
  votes$score <- 3 + severity * (votes$lab == "a") + stats::rnorm(40, sd = 0.2)[votes$subject] +
    stats::rnorm(nrow(votes), sd = 0.6)
  votes[votes$condition == "common" | votes$condition == votes$lab, ]
}

test_that("a lab's clear severity is warned of, also where no column names the labs", {
  withr::local_seed(2)
  votes <- two_labs(1.2)
  expect_warning(
    conditions(quiet_fit(votes[names(votes) != "lab"])), "Name the panels",
    class = "opinionscores_warning_unequal_panels"
  )
  gaps <- replicate(20, {
    fit <- quiet_fit(two_labs(1), covariates = ~ lab)
    compare_quality(fit, by = "condition", pairs = c("a", "b"))$estimate
  })
  expect_lt(abs(mean(gaps)), 0.1)
})

test_that("labs whose severity the votes leave in doubt are warned of", {
  withr::local_seed(2)
  votes <- two_labs(0.3)
  expect_warning(
    conditions(quiet_fit(votes)), "lab",
    class = "opinionscores_warning_unequal_panels"
  )
  expect_no_warning(conditions(quiet_fit(transform(two_labs(0), lab = subject %% 2))))
})

test_that("biases that were removed beforehand still count in the errors of conditions", {
  votes <- as_votes(subset(lab_votes, !is_reference))
  errors <- function(votes, ...) conditions(quiet_fit(votes, ..., screen = "none"))$std.error
  removed <- remove_bias(votes)
  expect_equal(errors(removed), errors(votes))
  expect_equal(errors(removed, "mos"), errors(votes, "p913"))
  part <- subset(removed, subject %in% unique(subject)[1:5])
  expect_equal(
    conditions(quiet_fit(part, screen = "none"))$estimate,
    conditions(quiet_fit(part, "mos"))$estimate
  )
  removed$score <- 20 * removed$score
  expect_equal(errors(remove_bias(removed)), 20 * errors(votes))
})

test_that("a standard method warns where harsh subjects rated more of one condition", {
  withr::local_seed(1)
  chance <- cbind(rep(c(4, 1), each = 4), rep(c(1, 4), each = 4))
  votes <- deal_stimuli(8, 200, 3, 1, chance[, c(1, 2, 2)])
  votes$stimulus <- paste(votes$content, votes$condition)
  votes$score <- 0.3 * (votes$condition == 1) + 1.4 * (votes$subject > 4) +
    stats::rnorm(600, sd = 0.5)
  warned <- expect_warning(
    compare_quality(quiet_fit(votes, "mos"), "condition", pairs = 1:2),
    class = "opinionscores_warning_unequal_subjects"
  )
  expect_within(warned$other, 0.3, 0.15)
})

test_that("lists that were dealt at random seldom warn", {
  withr::local_seed(2)
  warned <- replicate(30, {
    votes <- draw_design("two panels, shared anchor", "as modelled", 7)$votes
    votes$list <- as.integer(sub("s", "", votes$subject)) %% 2
    length(testthat::capture_warnings(conditions(quiet_fit(votes, screen = "none")))) > 0
  })
  expect_lte(sum(warned), 4)
})
