in_labs <- function(labs = c("north", "south", "south")) {
  votes <- opinionscores::lab_votes
  votes$lab <- rep_len(labs, 24)[as.integer(factor(votes$subject))]
  votes
}

test_that("severity is Welch's test on the kept subjects' means", {
  votes <- in_labs()
  votes$score <- votes$score - 0.4 * (votes$lab == "north")
  attr(votes, "scale") <- NULL
  fit <- fit_scores(votes)
  groups <- subjects(fit, 0.9, by = lab)
  kept <- votes[votes$subject %in% with(subjects(fit), subject[!excluded]), ]
  means <- stats::aggregate(score ~ subject + lab, kept, mean)
  welch <- stats::t.test(score ~ lab, means, conf.level = 0.9)
  expect_identical(groups$n.subjects, as.vector(table(means$lab)))
  expect_equal(groups$bias, unname(welch$estimate) - mean(means$score))
  expect_equal(groups$bias.p.value, rep(welch$p.value, 2))
  expect_equal(
    c(groups$bias.low[1], groups$bias.high[1]), c(welch$conf.int) * mean(means$lab == "south")
  )
})

test_that("with two conditions, preference is Welch's test on the subjects' differences", {
  votes <- in_labs()
  votes <- votes[votes$condition %in% unique(votes$condition)[1:2], ]
  cells <- tapply(votes$score, votes[c("subject", "condition")], mean)
  lab <- votes$lab[match(rownames(cells), votes$subject)]
  welch <- stats::t.test(cells[, 1] - cells[, 2] ~ lab)
  groups <- subjects(fit_scores(votes, "mos"), by = lab)
  expect_within(groups$preference.p.value, rep(welch$p.value, 2), 0.01)
})

test_that("a group's liking is found and named, in either direction of the scale", {
  votes <- in_labs(c("a", "b", "c"))
  liked <- votes$condition[1]
  votes$score <- votes$score + 1.5 * (votes$lab == "b" & votes$condition == liked)
  attr(votes, "scale") <- NULL
  groups <- subjects(fit_scores(votes), by = lab)
  expect_lt(groups$preference.p.value[2], 0.001)
  expect_identical(groups$favourite[2], liked)
  expect_within(groups$preference[2], 1.5 * sqrt(8) / 9, 0.12)

  # Nor do the unit and the order of the rows change anything.
  withr::local_seed(1)
  votes$score <- -1e-6 * votes$score
  turned <- subjects(fit_scores(as_votes(votes[sample(1728), ], better = "lower")), by = "lab")
  turned <- turned[order(turned$lab), ]
  same <- c("lab", "bias.p.value", "preference.p.value", "favourite")
  expect_equal(.subset(turned, same), .subset(groups, same), tolerance = 1e-5)
  expect_equal(turned$bias, -1e-6 * groups$bias, tolerance = 1e-5)
})

test_that("real subjects dealt into groups at random differ about one time in twenty", {
  withr::local_seed(1)
  fit <- fit_scores(real_votes("frtv-525-low"), "mos")
  n <- glance(fit)$n.subjects
  p <- replicate(300, {
    groups <- compare_groups(fit, list(lab = sample(n) <= 12), 0.95)
    c(groups$bias.p.value[1], groups$preference.p.value[1])
  })
  expect_within(rowMeans(p < 0.05), c(0.05, 0.05), 0.035)
})

test_that("groups that cannot be tested say so", {
  untested <- function(votes) {
    expect_warning(
      groups <- subjects(quiet_fit(votes, "mos"), by = "lab"),
      class = "opinionscores_warning_no_interval"
    )
    is.na(groups$bias.p.value) & is.na(groups$preference.p.value)
  }
  expect_identical(untested(in_labs(rep(c("a", "b", "c"), c(2, 11, 11)))), c(TRUE, FALSE, FALSE))
  votes <- in_labs()
  expect_true(all(untested(subset(votes, (lab == "north") == (content == "football")))))
  votes$score <- 3
  expect_true(all(untested(votes)))
})

test_that("`by` needs two groups, and counts who has none", {
  fit <- fit_scores(in_labs(c("a", "b", NA)))
  expect_message(subjects(fit, by = lab), "8 subjects", class = "opinionscores_message_no_group")
  expect_error(subjects(fit, by = content), "varies", class = "opinionscores_error_column")
  expect_error(subjects(fit, by = lab, keep = lab), class = "opinionscores_error_argument")
  expect_error(
    subjects(fit_scores(in_labs("a")), by = lab), "not 1",
    class = "opinionscores_error_column"
  )
})
