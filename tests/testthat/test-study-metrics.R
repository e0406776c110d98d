# Twelve contents, and three metrics whose errors follow the content.
metric_test <- function(contents = 12, errors = c(good = 0.2, fair = 0.6, poor = 1.2), each = 5) {
  content <- rep(seq_len(contents), each = each)
  stimuli <- data.frame(
    stimulus = paste0("x", seq_along(content)), content, condition = seq_len(each)
  )
  score <- round(stats::runif(length(content), 1, 5), 1)
  error <- stats::runif(length(score), 0.05, 0.3)
  metrics <- lapply(errors, function(size) {
    score + size * (stats::rnorm(contents)[content] + stats::rnorm(length(score), sd = 0.5))
  })
  votes <- votes_scoring(stimuli, score, error)
  list(
    votes = votes, fit = fit_scores(votes, "mos"), score = score, error = error, content = content,
    metrics = data.frame(stimuli["stimulus"], metrics)
  )
}

test_that("the figures are those of NISQA's and VMAF's code", {
  test <- avt_test(1)
  expected <- expected_table("metrics")
  metrics <- test$stimuli[c("stimulus", "content", expected$metric)]
  cubic <- quietly(compare_metrics(test$fit, metrics))
  linear <- quietly(compare_metrics(test$fit, metrics, mapping = "linear"))
  cubic[c("rmse.linear", "rmse.cubic")] <- list(linear$rmse, cubic$rmse)
  cubic$rmse.star.cubic <- cubic$rmse.star
  expect_lt(max(abs(as.matrix(cubic[names(expected)[-1]] - expected[-1]))), 1e-3)
  expect_equal(cubic$ceiling[1], 0.9932, tolerance = 1e-4)
})

test_that("each figure follows its definition, with ties in the metric and in the scores", {
  withr::local_seed(1)
  test <- metric_test()
  x <- test$metrics$fair <- round(3 * test$metrics$fair)
  y <- test$score
  table <- compare_metrics(test$fit, test$metrics, mapping = "linear")[2, ]
  miss <- abs(stats::resid(stats::lm(y ~ x)))
  beyond <- pmax(0, miss - stats::qt(0.975, 3) * test$error)
  z <- outer(y, y, "-") / sqrt(outer(test$error^2, test$error^2, "+"))
  gap <- outer(x, x, "-")
  area <- function(a, b) {
    (mean(rank(c(a, b))[seq_along(a)]) - (length(a) + 1) / 2) / length(b)
  }
  expected <- list(
    pearson = cor(x, y), spearman = cor(x, y, method = "spearman"),
    kendall = cor(x, y, method = "kendall"), rmse = sqrt(sum(miss^2) / 59),
    rmse.star = sqrt(sum(beyond^2) / 59), outlier.ratio = mean(beyond > 0),
    auc.different = area(abs(gap[abs(z) > 2]), abs(gap[abs(z) <= 2])),
    pearson.within = mean(mapply(cor, split(x, test$content), split(y, test$content))),
    spearman.within = mean(
      mapply(cor, split(x, test$content), split(y, test$content), method = "spearman")
    ),
    auc.better = area(gap[z > 2], -gap[z > 2]), ceiling = sqrt(1 - mean(test$error^2) / var(y))
  )
  expect_equal(as.list(table)[names(expected)], expected)

  # One wild value must not blur the gaps among the others.
  x <- test$metrics$fair <- replace(test$metrics$good, which.max(y), 1e7)
  gap <- outer(x, x, "-")
  expect_equal(
    compare_metrics(test$fit, test$metrics)$auc.different[2],
    area(abs(gap[abs(z) > 2]), abs(gap[abs(z) <= 2])),
    tolerance = 1e-4
  )
})

test_that("intervals are those of leaving out each content", {
  withr::local_seed(2)
  test <- metric_test(contents = 10)
  judge <- function(kept) {
    votes <- test$votes[test$votes$content %in% kept, ]
    quietly(compare_metrics(fit_scores(votes, "mos"), test$metrics, mapping = "linear"))[2, ]
  }
  whole <- judge(1:10)
  without <- do.call(rbind, lapply(1:10, function(k) judge(setdiff(1:10, k))))
  half <- function(z) stats::qt(0.975, 9) * sqrt(sum((z - mean(z))^2) * 0.9)
  ends <- function(name, loss_of) {
    relative <- loss_of(without[[name]]) / loss_of(whole[[name]])
    bias <- 9 * (mean(relative) - 1) - (half(relative) / stats::qt(0.975, 9))^2 / 2
    loss_of(whole[[name]]) * exp(range(0, -bias) + c(-1, 1) * half(relative))
  }
  shown <- function(name) unlist(whole[paste0(name, c(".low", ".high"))], use.names = FALSE)
  odds <- function(r) (1 - r) / (1 + r)
  for (name in c("pearson", "spearman", "kendall", "pearson.within", "spearman.within")) {
    expect_equal(shown(name), rev(odds(ends(name, odds))), tolerance = 1e-6)
  }
  expect_equal(shown("rmse"), sqrt(ends("rmse", function(x) x^2)), tolerance = 1e-6)
  for (name in c("auc.different", "auc.better")) {
    own <- diff(stats::qlogis(shown(name))) / 2
    expect_equal(own, half(stats::qlogis(without[[name]])), tolerance = 0.15)
  }
})

test_that("a useless metric's mapped correlation may be 0, and no less", {
  withr::local_seed(10)
  test <- metric_test(errors = c(useless = 1e3))
  expect_identical(compare_metrics(test$fit, test$metrics)$pearson.low, 0)
})

test_that("the cubic rises, and a general optimiser finds no better one", {
  withr::local_seed(3)
  x <- sort(c(0, 1, stats::runif(38)))
  stimuli <- data.frame(stimulus = 1:40, content = rep(1:10, 4))
  shapes <- list(x + 0.4 * sin(7 * x), stats::plogis(30 * (x - 0.5)), x^8, 1 - (1 - x)^8, x + x^2)
  for (shape in shapes) {
    y <- shape + stats::rnorm(40, sd = 0.05)
    fit <- fit_scores(votes_scoring(stimuli, y), "mos")
    fitted <- attr(compare_metrics(fit, data.frame(stimulus = 1:40, x)), "points")$fitted
    # Every rising cubic has a slope of the form (a + b x)^2 + c^2 x (1 - x).
    loss <- function(p) {
      f <- p[1]^2 * x + (p[1] * p[2] + p[3]^2 / 2) * x^2 + (p[2]^2 - p[3]^2) / 3 * x^3
      var(y - f)
    }
    best <- min(replicate(4, stats::optim(stats::rnorm(3), loss, method = "BFGS")$value))
    expect_gte(min(diff(fitted)), -1e-9)
    expect_equal(var(y - fitted), best, tolerance = 1e-3)
  }
})

test_that("the logistic is that of nls(), and copes with a line and an exponential", {
  withr::local_seed(4)
  test <- metric_test()
  y <- test$score
  x <- test$metrics$good <- stats::qlogis((y - 0.8) / 4.4) + stats::rnorm(60, sd = 0.3)
  test$metrics[c("fair", "poor")] <- list(y, log(y))
  table <- expect_silent(compare_metrics(test$fit, test$metrics, mapping = "logistic"))
  expect_equal(table$rmse[1], stats::sigma(stats::nls(y ~ SSfpl(x, a, b, m, s))), tolerance = 1e-5)
  expect_lt(max(table$rmse[2:3]), 1e-3)
})

test_that("order, labels, unit and direction change nothing", {
  withr::local_seed(5)
  test <- metric_test()
  for (mapping in c("cubic", "logistic")) {
    table <- compare_metrics(test$fit, test$metrics, mapping = mapping)
    votes <- test$votes[sample(nrow(test$votes)), ]
    votes <- transform(votes, score = 7 - 0.3 * score, content = paste0("k", 13 - content))
    metrics <- transform(test$metrics, good = 1e9 + 1e6 * good, fair = -1e-200 * fair)[60:1, ]
    fit <- fit_scores(as_votes(votes, better = "lower"), "mos")
    other <- compare_metrics(fit, metrics, mapping = mapping)
    expect_identical(other$better, c("higher", "lower", "higher"))
    scaled <- startsWith(names(other), "rmse")
    other[scaled] <- other[scaled] / 0.3
    expect_equal(columns_of(other)[-3], columns_of(table)[-3], tolerance = 1e-4)
  }
})

test_that("equal metrics are seldom called different, and a poor one is found", {
  skip_on_cran()
  withr::local_seed(6)
  alarms <- replicate(100, {
    test <- metric_test(errors = c(a = 0.5, b = 0.5, c = 0.5, d = 0.5))
    min(compare_metrics(test$fit, test$metrics, mapping = "linear")$p.value, na.rm = TRUE) < 0.05
  })
  expect_lte(mean(alarms), stats::qbinom(0.99, 100, 0.05) / 100)
  test <- metric_test(contents = 20)
  test$metrics$copy <- 3 - 2 * test$metrics$good
  for (criterion in metric_criteria) {
    table <- compare_metrics(test$fit, test$metrics, criterion = criterion)
    expect_identical(is.na(table$p.value), table$best)
    expect_lt(table$p.value[3], 0.01)
    expect_identical(max(table$p.value[c(1, 4)], na.rm = TRUE), 1)
  }
})

test_that("many contents share parts, whatever the order of the rows", {
  withr::local_seed(7)
  test <- metric_test(contents = 1000, errors = c(only = 0.5), each = 1)
  state <- .Random.seed
  table <- compare_metrics(test$fit, test$metrics, mapping = "linear")
  expect_identical(.Random.seed, state)
  usual <- stats::cor.test(test$score, test$metrics$only)$conf.int
  expect_equal((table$pearson.high - table$pearson.low) / diff(usual), 1, tolerance = 0.25)
  reversed <- fit_scores(test$votes[4000:1, ], "mos")
  expect_equal(
    columns_of(compare_metrics(reversed, test$metrics, mapping = "linear")), columns_of(table)
  )
})

test_that("conditions are judged by their means, over the same stimuli", {
  fit <- fit_scores(lab_votes, "mos")
  metrics <- lab_metrics
  metrics$learned[1:3] <- NA
  table <- quietly(compare_metrics(fit, metrics, "condition", "linear"))
  rows <- merge(quality(fit), metrics[-(1:3), ])
  means <- stats::aggregate(cbind(estimate, artefacts) ~ condition, rows, mean)
  expect_identical(table$n, rep(9L, 4))
  expect_equal(table$pearson[4], -cor(means$estimate, means$artefacts))

  table <- quietly(compare_metrics(fit, metrics, c(content, is_reference), "linear"))
  rows <- merge(quality(fit, keep = is_reference), metrics[-(1:3), ])
  means <- stats::aggregate(cbind(estimate, artefacts) ~ content + is_reference, rows, mean)
  expect_equal(table$pearson[4], -cor(means$estimate, means$artefacts))
})

test_that("a perfect order has no interval, and one swap from it is not called worse", {
  stimuli <- data.frame(stimulus = 1:12, content = 1:12)
  fit <- fit_scores(votes_scoring(stimuli, 1:12, 0.5), "mos")
  metrics <- data.frame(stimulus = 1:12, perfect = 1:12, swapped = c(2, 1, 3:12))
  table <- compare_metrics(fit, metrics, criterion = "spearman")
  expect_identical(is.na(table$spearman.low), c(TRUE, FALSE))
  # The test sees two contents with an error, and ten without.
  expect_equal(table$p.value[2], stats::t.test(rep(1:0, c(2, 10)))$p.value, tolerance = 0.5)
})

test_that("what is left out is counted", {
  withr::local_seed(8)
  test <- metric_test()
  judge <- function(metrics, fit = test$fit) compare_metrics(fit, metrics)
  gaps <- transform(test$metrics, fair = replace(fair, 1:2, c(NA, Inf)))[-60, ]
  expect_warning(table <- judge(gaps), "3 stimuli", class = "opinionscores_warning_left_out")
  expect_identical(table$n, rep(57L, 3))
  stray <- rbind(test$metrics, list("{stray}", 1, 1, 1))
  expect_warning(judge(stray), "{stray}", fixed = TRUE, class = "opinionscores_warning_unmatched")

  idle <- cbind(test$metrics, flat = 0.1, absent = NA)
  expect_warning(table <- judge(idle), "2 metrics", class = "opinionscores_warning_constant")
  expect_identical(table$p.value, c(judge(test$metrics)$p.value, NA, NA))
  expect_identical(is.na(table$pearson), rep(c(FALSE, TRUE), 3:2))

  single <- quietly(fit_scores(test$votes[-(1:3), ], "mos"))
  expect_warning(table <- judge(test$metrics, single), class = "opinionscores_warning_no_error")
  expect_false(anyNA(table[c("rmse.star", "auc.different", "auc.better.low", "ceiling")]))
})

test_that("too few contents, or none, are remarked on", {
  withr::local_seed(9)
  test <- metric_test()
  bare <- fit_scores(test$votes[c("subject", "stimulus", "score")], "mos")
  expect_warning(compare_metrics(bare, test$metrics), class = "opinionscores_warning_no_content")
  expect_equal(
    compare_metrics(bare, cbind(test$metrics, content = test$content)),
    compare_metrics(test$fit, test$metrics)
  )
  six <- metric_test(contents = 6)
  expect_message(
    compare_metrics(six$fit, six$metrics),
    class = "opinionscores_message_few_contents"
  )
  two <- metric_test(contents = 2, each = 10)
  expect_warning(
    table <- compare_metrics(two$fit, two$metrics),
    class = "opinionscores_warning_no_interval"
  )
  expect_identical(is.na(c(table$pearson, table$p.value)), rep(c(FALSE, TRUE), each = 3))
})

test_that("unusable metrics are refused", {
  fit <- fit_scores(lab_votes, "mos")
  refused <- function(metrics, kind, pattern = NULL, with = fit) {
    class <- paste0("opinionscores_error_", kind)
    expect_error(quietly(compare_metrics(with, metrics)), pattern, class = class)
  }
  refused(as.matrix(lab_metrics), "argument")
  refused(lab_metrics[-1], "column", "no column `stimulus`")
  refused(lab_metrics[1], "column", "no metric")
  refused(cbind(lab_metrics, note = "a"), "column", "note")
  refused(cbind(lab_metrics, learned = 1), "column", "column 6")
  refused(lab_metrics[c(1, 1:72), ], "label", "several rows")
  refused(transform(lab_metrics, stimulus = toupper(stimulus)), "label", "none")
  refused(lab_metrics[1:5, ], "too_few", "linear")
  level <- quietly(fit_scores(transform(lab_votes, score = 3), "mos"))
  refused(lab_metrics, "constant", with = level)
})

test_that("choices are judged where their scores share a scale", {
  fit <- quietly(fit_choices(lab_choices, reference = "reference"))
  scores <- quality(fit)
  metrics <- data.frame(stimulus = scores$stimulus, rough = round(scores$estimate))
  table <- compare_metrics(fit, metrics, mapping = "linear")
  expect_equal(table$pearson, cor(metrics$rough, scores$estimate))
  apart <- quietly(fit_choices(lab_choices))
  expect_error(compare_metrics(apart, metrics), "6 scales", class = "opinionscores_error_choices")
  expect_gt(quietly(compare_metrics(apart, metrics, "condition", "linear"))$pearson, 0.9)
})

test_that("two metrics are compared by a paired t test of the contents' errors", {
  withr::local_seed(11)
  test <- metric_test(errors = c(good = 0.3, fair = 0.6, poor = 0.9))
  errors_of <- function(x, kept = 1:12) {
    model <- stats::lm(test$score ~ x, subset = test$content %in% kept)
    sqrt(tapply(stats::resid(model)^2, test$content[test$content %in% kept], mean))
  }
  errors <- vapply(test$metrics[-1], FUN.VALUE = numeric(12), function(x) {
    refitted <- -11 * vapply(1:12, function(k) mean(errors_of(x, setdiff(1:12, k))), 0)
    (errors_of(x) + refitted - mean(refitted) + mean(errors_of(x))) / 2
  })
  judge <- function(columns, ...) {
    compare_metrics(test$fit, test$metrics[columns], mapping = "linear", ...)
  }
  paired <- unname(stats::t.test(errors[, 2] - errors[, 1])$statistic)
  expect_equal(judge(1:3)$p.value[2], 2 * stats::pt(-paired, 11))

  pairs <- judge(c(1, 4:2), pairs = TRUE)
  expect_identical(paste(pairs$first, pairs$second), c("good fair", "good poor", "fair poor"))
  gaps <- unname(errors[, pairs$second] - errors[, pairs$first])
  variance <- apply(gaps, 2, var) / 12
  expect_equal(pairs$statistic, colMeans(gaps) / sqrt((11 * variance + 4 * mean(variance)) / 15))
  expect_equal(pairs$p.value[1:2], judge(1:4)$p.value[2:3])
  expect_equal(judge(1:4, adjust = "none", pairs = TRUE)$p.value, 2 * pt(-pairs$statistic, 15))
})

test_that("a declared direction is kept, and a wrong one is not rewarded", {
  withr::local_seed(12)
  test <- metric_test()
  judge <- function(...) compare_metrics(test$fit, test$metrics, ...)
  expect_identical(judge(direction = "higher"), judge())
  for (mapping in names(least_mapped_points)) {
    expect_warning(
      table <- judge(mapping = mapping, direction = c(good = "lower")), "good",
      class = "opinionscores_warning_direction"
    )
    expect_equal(table$spearman, judge()$spearman * c(-1, 1, 1))
    expect_lt(table$pearson[1], 0.1)
  }
  expect_error(judge(direction = c(god = "lower")), "god", class = "opinionscores_error_argument")
})

test_that("published scores give what their votes give, in each form of the interval", {
  withr::local_seed(13)
  test <- metric_test()
  expected <- columns_of(compare_metrics(test$fit, test$metrics))
  bare <- data.frame(test$metrics[1], content = test$content, condition = 1:5, mos = test$score)
  half <- stats::qt(0.975, 3) * test$error
  forms <- list(
    list(std.error = test$error), list(ci = half), list(sd = 2 * test$error),
    list(conf.low = test$score - half, conf.high = test$score + half)
  )
  for (form in forms) {
    expect_equal(columns_of(compare_metrics(data.frame(bare, form, n = 4), test$metrics)), expected)
  }
  expect_warning(compare_metrics(bare, test$metrics), class = "opinionscores_warning_no_error") |>
    expect_message(class = "opinionscores_message_no_area")
  bare$ci <- half
  expect_identical(compare_metrics(bare, test$metrics, better = "lower")$better, rep("lower", 3))
  by_condition <- function(x) quietly(compare_metrics(x, test$metrics, "condition", "linear"))$rmse
  expect_equal(by_condition(bare), by_condition(test$fit))
  for (bad in list(bare[-1], bare[c(1, 1:60), ], cbind(bare, dmos = 1), transform(bare, ci = -1))) {
    expect_error(compare_metrics(bad, test$metrics), class = "opinionscores_error_column")
  }
})

test_that("a sample of the pairs gives the areas of many stimuli", {
  skip_on_cran()
  withr::local_seed(14)
  # Sixty copies of each point have the same areas, but for the pairs of a point with itself.
  few <- data.frame(stimulus = 1:150, content = 1:10, mos = stats::rnorm(150), std.error = 0.2)
  few$x <- few$mos + stats::rnorm(150)
  many <- transform(few[rep(1:150, 60), ], stimulus = 1:9000)
  judge <- function(table) {
    figures <- compare_metrics(table, table[c("stimulus", "x")], mapping = "linear")
    c(figures$auc.different, figures$auc.better, figures$kendall)
  }
  expect_equal(judge(many), judge(few), tolerance = 1e-3)
})

test_that("a published DMOS needs its direction, and `ci` is always a 95% interval", {
  described <- describe_votes(lab_votes, conf.level = 0.5)
  table <- data.frame(stimulus = described$stimulus, dmos = 5 - described$mos)
  expect_error(compare_metrics(table, lab_metrics), "better", class = "opinionscores_error_column")
  described$ci <- stats::qt(0.975, described$n - 1) * described$sd / sqrt(described$n)
  expect_equal(published_scores(described, 0.95, NULL)$std.error, described$sd / sqrt(described$n))
})
