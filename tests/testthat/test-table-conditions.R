draw_tastes <- function(subjects, contents, votes_per_stimulus = NULL) {
  truth <- c(a = 2.5, b = 2.5, c = 3.5)
  grid <- expand.grid(condition = 1:3, content = seq_len(contents))
  quality <- truth[grid$condition] + rnorm(contents, sd = 0.4)[grid$content] +
    rnorm(nrow(grid), sd = 0.25)
  votes <- simulate_votes(
    subjects, nrow(grid), votes_per_stimulus,
    quality = unname(quality), bias = rnorm(subjects, sd = 0.35)
  )
  grid <- grid[match(votes$stimulus, sort(unique(votes$stimulus))), ]
  taste <- matrix(rnorm(3 * subjects, sd = 0.3), subjects)
  subject <- match(votes$subject, unique(votes$subject))
  votes$score <- votes$score + taste[cbind(subject, grid$condition)]
  votes$condition <- names(truth)[grid$condition]
  votes$content <- as.character(grid$content)
  votes
}

# The mean, its error and its degrees of freedom, from a two-way analysis of variance.
by_anova <- function(votes) {
  table <- anova(lm(score ~ subject + content, votes))
  squares <- table[["Mean Sq"]]
  variance <- sum(squares * c(1, 1, -1))
  error <- sqrt(variance / nrow(votes))
  c(mean(votes$score), error, error * qt(0.975, variance^2 / sum(squares^2 / table$Df)))
}

figures <- function(row) c(row$estimate, row$std.error, row$conf.high - row$estimate)

test_that("a full design gets the two-way analysis of variance", {
  set.seed(1)
  votes <- draw_tastes(20, 10)
  a <- votes[votes$condition == "a", ]
  difference <- a
  difference$score <- a$score - votes$score[votes$condition == "b"]
  for (method in c("mos", "p913", "calibrated")) {
    fit <- fit_scores(votes, method, screen = "none")
    expect_equal(figures(conditions(fit, variance = "separate")[1, ]), by_anova(a))
    gaps <- compare_quality(fit, "condition", variance = "separate")
    expect_equal(figures(gaps[1, ]), by_anova(difference))
  }
})

test_that("intervals of conditions and of differences hold, in full and sparse designs", {
  set.seed(2)
  for (design in list(list(20, 8), list(60, 25, 6))) {
    covered <- replicate(400, {
      fit <- quiet_fit(do.call(draw_tastes, design))
      truth <- c(a = 2.5, b = 2.5, c = 3.5)
      scores <- conditions(fit)
      pairs <- compare_quality(fit, "condition")
      holds <- function(table, truth) mean(table$conf.low <= truth & truth <= table$conf.high)
      c(
        holds(scores, truth[scores$condition]),
        holds(pairs, truth[pairs$first] - truth[pairs$second])
      )
    })
    expect_within(rowMeans(covered), c(0.9525, 0.9525), 0.0175)
  }
})

test_that("conditions say what they lack", {
  expect_error(conditions(fit_scores(lab_votes[1:3])), class = "opinionscores_error_column")
  fit <- fit_scores(subset(lab_votes, content == content[1]), "mos")
  expect_warning(table <- conditions(fit), class = "opinionscores_warning_no_interval")
  expect_equal(table$estimate, unname(coef(fit)))
  votes <- lab_votes
  votes$condition[votes$is_reference] <- NA
  expect_message(
    table <- conditions(fit_scores(votes)), class = "opinionscores_message_no_condition"
  )
  expect_identical(nrow(table), 8L)
})

ladder_votes <- function(votes = opinionscores::lab_votes) {
  votes <- votes[!votes$is_reference, ]
  votes$codec <- sub("_.*", "", votes$condition)
  votes$kbps <- as.numeric(gsub(".*_|k", "", votes$condition))
  votes
}

test_that("`by` makes conditions of any columns, by name or by selection", {
  fit <- fit_scores(ladder_votes())
  table <- conditions(fit, by = c(codec, kbps))
  expect_named(table, c("codec", "kbps", "n", "estimate", "std.error", "conf.low", "conf.high"))
  expect_equal(as.list(table)[-(1:2)], as.list(conditions(fit))[-1])
  chosen <- c("codec", "kbps")
  expect_identical(expect_silent(conditions(fit, by = chosen)), table)
  codec <- "content"
  expect_named(conditions(fit, by = codec)[1], "codec")
  expect_identical(compare_quality(fit, c(codec, kbps))$first[1], "h264, 500")

  kept <- fit$votes[!fit$votes$subject %in% c("s07", "s15", "s22"), ]
  kept$score <- kept$score * ifelse(kept$codec == "h264", 2, -2)
  gaps <- aggregate(score ~ subject + content, kept, mean)
  own <- compare_quality(fit, codec, variance = "separate")
  expect_equal(figures(own)[1:2], by_anova(gaps)[1:2])
  expect_error(conditions(fit, by = "codex"), class = "opinionscores_error_argument")
  expect_error(conditions(fit, by = score), class = "opinionscores_error_column")
})

test_that("the same contents get the paired t-test, and one content is enough", {
  set.seed(3)
  for (contents in c(1, 6)) {
    votes <- draw_tastes(15, contents)
    means <- tapply(votes$score, votes[c("subject", "condition")], mean)
    peer <- t.test(means[, "a"], means[, "b"], paired = TRUE)
    fit <- quiet_fit(votes, screen = "none")
    ours <- compare_quality(fit, "condition", "none", contents = "same", variance = "separate")[1, ]
    expect_equal(c(ours$conf.low, ours$conf.high, ours$p.value), c(peer$conf.int, peer$p.value))
    own <- conditions(fit, contents = "same", variance = "separate")
    expect_equal(own$conf.low[3], t.test(means[, "c"])$conf.int[1])
  }
})

test_that("conditions share a letter exactly where they cannot be told apart", {
  fit <- fit_scores(crowd_votes)
  table <- conditions(fit, rank = TRUE)
  expect_identical(table$rank, as.integer(rank(-table$estimate)))
  marks <- stats::setNames(strsplit(table$group, ""), table$condition)
  pairs <- compare_quality(fit, "condition")
  share <- mapply(function(a, b) any(a %in% b), marks[pairs$first], marks[pairs$second])
  expect_identical(unname(share), pairs$p.value >= 0.05)
  reversed <- conditions(fit_scores(as_votes(crowd_votes, better = "lower")), rank = TRUE)
  expect_identical(reversed$rank, 13L - table$rank)
})

test_that("letters run down the ranking, also where a far pair cannot be told apart", {
  alike <- diag(6) == 1
  alike[cbind(c(1, 3, 3, 5), c(2, 4, 5, 6))] <- TRUE
  expect_identical(letter_groups(alike | t(alike)), c("a", "a", "bc", "b", "cd", "d"))
})

test_that("vcov() and emmeans give the errors of the tables", {
  fit <- fit_scores(ladder_votes())
  scores <- conditions(fit, by = c(codec, kbps))
  gap <- compare_quality(fit, c(codec, kbps), "none", pairs = c("h264, 500", "av1, 500"))
  covariance <- vcov(fit, by = c(codec, kbps))
  expect_equal(unname(sqrt(diag(covariance))), scores$std.error)
  expect_equal(sqrt(sum(covariance[c(1, 5), c(1, 5)] * c(1, -1, -1, 1))), gap$std.error)

  skip_if_not_installed("emmeans")
  grid <- emmeans::emmeans(fit, ~ codec | kbps)
  expect_equal(sort(summary(grid)$lower.CL), sort(scores$conf.low))
  first <- summary(pairs(grid))[1, ]
  expect_equal(c(first$estimate, first$SE), c(gap$estimate, gap$std.error))
  expect_equal(first$p.value, gap$p.value)
  overall <- summary(pairs(emmeans::emmeans(grid, ~ codec)))
  weights <- ifelse(scores$codec == "h264", 1, -1) / 4
  expect_equal(overall$SE, sqrt(drop(weights %*% covariance %*% weights)))
  same <- summary(emmeans::emmeans(fit, "codec", contents = "same"))
  expect_equal(same$SE, conditions(fit, by = codec, contents = "same")$std.error)

  lacking <- fit_scores(subset(ladder_votes(), condition != "av1_500k"))
  expect_identical(is.na(summary(pairs(emmeans::emmeans(lacking, ~ codec | kbps)))$SE), 1:4 == 1)
})

test_that("the range of ranks follows from the significant pairs", {
  fit <- fit_scores(crowd_votes)
  table <- conditions(fit, rank = TRUE, adjust = "BH")
  pairs <- subset(compare_quality(fit, "condition", "BH"), p.value < 0.05)
  count <- function(labels) as.vector(table(factor(labels, table$condition)))
  expect_identical(table$rank.low, 1L + count(with(pairs, ifelse(estimate > 0, second, first))))
  expect_identical(table$rank.high, 12L - count(with(pairs, ifelse(estimate > 0, first, second))))
  expect_message(
    ranks <- rank_conditions(1:101, logical(5050), !logical(101)),
    class = "opinionscores_message_no_letters"
  )
  expect_true(all(is.na(ranks$group) & ranks$rank.low == 1 & ranks$rank.high == 101))
})

test_that("a stimulus's interval for a new panel is about that of a plain mean", {
  votes <- withr::with_seed(1, simulate_votes(24, 40, bias = stats::rnorm(24), inconsistency = 0.5))
  plain <- quality(fit_scores(votes, "mos"), subjects = "new")
  expect_identical(plain, quality(fit_scores(votes, "mos")))
  for (method in c("calibrated", "ap", "p913")) {
    fit <- quiet_fit(votes, method, screen = "none")
    new <- quality(fit, subjects = "new")
    expect_identical(c(attr(quality(fit), "subjects"), attr(new, "subjects")), c("same", "new"))
    expect_within(mean(new$std.error) / mean(plain$std.error), 1, 0.05)
  }
})
