# Quick, seeded versions of bench/calibration.R.

holds <- function(low, high, truth) mean(low <= truth & truth <= high)

measure_calibration <- function(votes) {
  fit <- quiet_fit(votes)
  truth <- votes$true_quality[!duplicated(votes$stimulus)]
  own <- votes[!duplicated(votes$subject), ]
  panel <- subjects(fit)
  covers <- function(level) {
    scores <- quality(fit, level)
    holds(scores$conf.low, scores$conf.high, truth)
  }
  c(
    q80 = covers(0.8), q95 = covers(0.95), q99 = covers(0.99),
    bias = holds(panel$bias.low, panel$bias.high, own$true_bias),
    noise = holds(panel$inconsistency.low, panel$inconsistency.high, own$true_inconsistency),
    aside = mean(panel$excluded), error = mean((coef(fit) - truth)^2),
    p913 = mean((coef(quiet_fit(votes, "p913", "none")) - truth)^2)
  )
}

test_that("intervals hold on small panels, sparse crowds and repeated votes", {
  set.seed(1)
  designs <- list(
    list(300, function() simulate_votes(5, 30)),
    list(300, function() simulate_votes(24, 12)),
    list(150, function() simulate_votes(9, 60, bias = 0, inconsistency = 0.65)),
    list(150, function() simulate_votes(9, 60, quality = rnorm(60, 3, 0.05))),
    list(200, function() simulate_votes(8, 30, repetitions = 3)),
    list(20, function() simulate_votes(300, 500, votes_per_stimulus = 8))
  )
  for (design in designs) {
    result <- rowMeans(replicate(design[[1]], measure_calibration(design[[2]]())))
    expect_within(result[["q95"]], 0.95, 0.015)
    expect_within(result[["q80"]], 0.8, 0.025)
    expect_within(result[["q99"]], 0.99, 0.007)
    expect_gte(min(result[c("bias", "noise")]), 0.92)
    expect_lt(result[["aside"]], 0.005)
    expect_lt(sqrt(result[["error"]] / result[["p913"]]), 1.03)
  }
})

test_that("intervals hold across weakly linked and unconnected panels", {
  set.seed(2)
  for (shared in c(1, 0)) {
    covered <- replicate(150, {
      votes <- chain_votes(8, subjects = 6, stimuli = 15, shared = shared)
      scores <- quality(quiet_fit(votes))
      holds(scores$conf.low, scores$conf.high, votes$true_quality[!duplicated(votes$stimulus)])
    })
    expect_within(mean(covered), 0.95, 0.015)
  }
})

test_that("subjects and stimuli with one vote get finite, honest intervals", {
  set.seed(4)
  covered <- replicate(40, {
    votes <- simulate_votes(
      150, 200, votes_per_stimulus = c(1, 6)[1 + 1:200 %% 2], activity = 1 / 1:150
    )
    fit <- quiet_fit(votes)
    scores <- quality(fit)
    truth <- votes$true_quality[!duplicated(votes$stimulus)]
    single <- scores$n == 1
    c(
      holds(scores$conf.low[single], scores$conf.high[single], truth[single]),
      all(is.finite(unlist(subjects(fit)[3:9])))
    )
  })
  expect_within(mean(covered[1, ]), 0.95, 0.015)
  expect_true(all(covered[2, ] == 1))
})

test_that("exact copies of the votes add no precision", {
  once <- quality(fit_scores(lab_votes))
  twice <- quality(fit_scores(rbind(lab_votes, lab_votes)))
  expect_within(twice$estimate, once$estimate, 1e-6)
  expect_within(twice$conf.high, once$conf.high, 1e-6)
})

test_that("careless subjects are set aside, with the reason", {
  set.seed(5)
  votes <- simulate_votes(26, 79, scale = c(1, 5))
  careless <- unique(votes$subject)[1:10]
  reasons <- c(shuffled = "unrelated", constant = "same score", reversed = "run against")
  for (type in names(reasons)) {
    spoiled <- corrupt_votes(votes, careless, type = type)
    expect_warning(fit <- fit_scores(spoiled), class = "opinionscores_warning_swayed")
    expect_identical(subjects(fit)$excluded, subjects(fit)$subject %in% careless)
    expect_match(subjects(fit)$reason[1:10], reasons[[type]])
    expect_within(coef(fit), coef(fit_scores(votes[!votes$subject %in% careless, ])), 1e-5)
    expect_identical(glance(quiet_fit(spoiled, screen = "none"))$n.excluded, 0L)
  }
})

test_that("exactly the four scrambled subjects of the Netflix test are set aside", {
  panel <- subjects(fit_scores(real_votes("nflx-public-4-outliers")))
  scrambled <- c("s27", "s28", "s29", "s30")
  expect_identical(panel$subject[panel$excluded], scrambled)
  expect_setequal(panel$subject[order(-panel$inconsistency)[1:4]], scrambled)
})

test_that("clean lab tests stay where the standard puts them", {
  for (name in c("nflx-public", "vqeg-hd3", "its4s2", paste0("vqeg-hdtv-", 1:6))) {
    votes <- real_votes(name)
    expect_lt(sqrt(mean((coef(fit_scores(votes)) - coef(fit_scores(votes, "ap")))^2)), 0.02)
  }
})

test_that("split panels agree on real repeated votes", {
  votes <- real_votes("agh-ntia-repeats")
  set.seed(6)
  agreement <- replicate(40, {
    chosen <- split(sample(unique(votes$subject), 12), 1:2)
    both <- lapply(chosen, function(panel) {
      scores <- quality(fit_scores(votes[votes$subject %in% panel, ]))
      scores[order(scores$stimulus), ]
    })
    gap <- both[[1]]$estimate - both[[2]]$estimate
    reach <- sapply(both, function(scores) scores$conf.high - scores$estimate)
    mean(abs(gap - mean(gap)) <= sqrt(rowSums(reach^2)))
  })
  expect_within(mean(agreement), 0.945, 0.025)
})

test_that("real crowds converge, with wide intervals and the best prediction of withheld votes", {
  for (name in c("vcc2020-en", "vcc2020-ja")) {
    votes <- real_votes(name)
    set.seed(7)
    table <- suppressWarnings(compare_methods(votes, holdout = TRUE))
    expect_identical(table$method[which.min(table$holdout.rmse)], "calibrated")
    expect_true(table$converged[table$method == "calibrated"])
    expect_gt(min(quality(quiet_fit(votes))$std.error), 0.1)
  }
})
