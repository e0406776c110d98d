# Two codecs on logistic curves. The new one needs `ratio` times the rate, in each content.
rate_stimuli <- function(ratio = c(0.5, 0.7, 0.8), steps = -2:2) {
  stimuli <- expand.grid(
    bitrate = 1000 * exp(steps), encoder = c("old", "new"), content = seq_along(ratio),
    stringsAsFactors = FALSE
  )
  worth <- stimuli$bitrate / ifelse(stimuli$encoder == "new", ratio[stimuli$content], 1)
  cbind(stimulus = seq_along(worth), stimuli, truth = 1 + 4 * worth / (worth + 1000))
}

rates_of <- function(stimuli, score = stimuli$truth, error = 0.01, ...) {
  fit <- fit_scores(votes_scoring(stimuli, score, error), "mos")
  compare_rates(fit, "bitrate", "encoder", "old", ...)
}

noisy_rate_votes <- function(stimuli, subjects = 12, taste = 0) {
  votes <- merge(data.frame(subject = seq_len(subjects)), stimuli)
  votes$score <- votes$truth + stats::rnorm(subjects, sd = 0.3)[votes$subject] +
    stats::rnorm(subjects, sd = taste)[votes$subject] * (votes$encoder == "new") +
    stats::rnorm(nrow(votes), sd = 0.5)
  votes
}

test_that("the classic figures are those of the package bjontegaard", {
  test <- avt_test(2)
  table <- quietly(compare_rates(
    test$fit, bitrate, codec, "h264",
    within = resolution, curve = "classic", data = test$stimuli
  ))
  found <- merge(expected_table("rates"), table, by = c("content", "resolution"))
  expect_identical(sum(!is.na(table$rate.change[!table$overall])), nrow(found))
  expect_identical(nrow(found), 5L)
  expect_equal(found$rate.change.y, found$rate.change.x, tolerance = 1e-6)
  expect_equal(found$quality.change.y, found$quality.change.x, tolerance = 1e-6)
})

test_that("every real pair of curves has a sane figure or a reason", {
  test <- avt_test(2)
  compare <- function(...) compare_rates(test$fit, bitrate, codec, "h264", data = test$stimuli, ...)
  expect_warning(best <- compare(), "Dancers", class = "opinionscores_warning_not_rising")
  expect_true(all(best$rate.change > -60 & best$rate.change < -10))
  each <- quietly(compare(within = resolution))
  expect_identical(is.na(each$rate.change), !is.na(each$reason))
  expect_gte(sum(!is.na(each$rate.change[!each$overall])), 20)
  overlapping <- each$rate.change[each$n.extrapolated == 0]
  expect_true(all(overlapping > -90 & overlapping < 30, na.rm = TRUE))
})

test_that("straight curves give the closed form, and bent ones their saving", {
  stimuli <- rate_stimuli()
  straight <- stats::qlogis((stimuli$truth - 1) / 4) / 2
  ratio <- c(0.5, 0.7, 0.8, (0.5 * 0.7 * 0.8)^(1 / 3))
  for (curve in c("fitted", "classic")) {
    table <- expect_silent(rates_of(stimuli, straight, curve = curve))
    expect_equal(table$rate.change, 100 * (ratio - 1))
    expect_equal(table$quality.change, -log(ratio) / 2)
    expect_equal(table$score.from[1:3], -1 - log(ratio[1:3]) / 2)
    expect_equal(rates_of(stimuli, curve = curve)$rate.change, 100 * (ratio - 1), tolerance = 0.01)
  }
  expect_identical(table$overall, c(FALSE, FALSE, FALSE, TRUE))
  expect_identical(table$n.contents, c(1L, 1L, 1L, 3L))
})

test_that("a noisy score moves the curve less than a precise one", {
  stimuli <- rate_stimuli(c(0.7, 0.7), seq(-2, 2, 0.5))
  off <- stimuli$stimulus == 14
  change <- function(error) {
    table <- quietly(rates_of(stimuli, stimuli$truth + 0.4 * off, ifelse(off, error, 0.05)))
    table$rate.change[1] - table$rate.change[2]
  }
  expect_lt(change(0.05), -3)
  expect_lt(abs(change(1.5)), abs(change(0.05)) / 4)
})

test_that("the best resolution counts at each rate", {
  stimuli <- rate_stimuli()
  worse <- transform(stimuli, stimulus = stimulus + 100, truth = truth - 0.5 - (encoder == "new"))
  both <- cbind(rbind(stimuli, worse), resolution = rep(c(1080, 360), each = nrow(stimuli)))
  for (curve in c("fitted", "classic")) {
    expect_equal(
      rates_of(both, curve = curve)$rate.change, rates_of(stimuli, curve = curve)$rate.change,
      tolerance = 1e-5
    )
  }
  each <- rates_of(both, within = resolution)
  expect_identical(each$resolution, rep(c(1080, 360), each = 4))
  expect_true(all(each$rate.change[5:8] > 0))
  expect_warning(
    rates_of(both, resolution = NULL), "resolution",
    class = "opinionscores_warning_not_rising"
  )
  # A ladder with one rate for each resolution is one curve.
  expect_equal(
    rates_of(cbind(stimuli, resolution = stimuli$bitrate))$rate.change,
    rates_of(stimuli)$rate.change,
    tolerance = 1e-4
  )
})

test_that("it does not matter which of two resolutions came out at the slightly lower rate", {
  stimuli <- rate_stimuli(c(0.7, 0.7))
  inner <- stimuli[abs(log(stimuli$bitrate / 1000)) < 1.5, ]
  # Each inner rate is also the last of a smaller resolution, which does worse there.
  both <- rbind(
    transform(stimuli, resolution = log(bitrate)),
    transform(inner, resolution = log(bitrate / exp(1)), stimulus = -stimulus, truth = truth - 0.5)
  )
  both$resolution <- round(both$resolution)
  change <- function(miss) {
    both$bitrate <- both$bitrate * (1 + miss * (both$stimulus < 0 & both$encoder == "new"))
    quietly(rates_of(both))$rate.change[3]
  }
  expect_equal(change(0), -30, tolerance = 0.02)
  expect_equal(c(change(-1e-4), change(1e-4)), rep(change(0), 2), tolerance = 1e-3)
  expect_lt(max(abs(vapply(c(-0.1, -0.03, 0.03, 0.1), change, 0) + 30)), 6)
  # Too far below to count as one rate, the worse point still makes no step of the curve.
  expect_lt(change(-0.13), -20)
})

test_that("a codec that has more resolutions to choose from is said to be favoured", {
  stimuli <- cbind(rate_stimuli(), resolution = 1080)
  more <- transform(stimuli[c(1:30, 1:30), ], stimulus = 31:90, resolution = rep(1:2, each = 30))
  for (codec in c("new", "old")) {
    expect_warning(
      rates_of(rbind(stimuli, more[more$encoder == codec | more$bitrate < 200, ])),
      paste0("3 curves.*1, ", codec),
      class = "opinionscores_warning_uneven_resolutions"
    )
  }
  expect_silent(rates_of(rbind(stimuli, more)))
})

test_that("different ladders give a warning, and the change on the shared one too", {
  stimuli <- cbind(rate_stimuli(), resolution = 1080)
  new <- stimuli[stimuli$encoder == "new", ]
  more <- transform(new, stimulus = stimulus + 100, resolution = 720, truth = truth + 0.3)
  third <- transform(new, stimulus = stimulus + 200, encoder = "third", resolution = 360)
  expect_warning(
    table <- rates_of(rbind(stimuli, more, third)), "-35% on the shared",
    class = "opinionscores_warning_uneven_resolutions"
  )
  expect_equal(table$rate.change.shared, c(rates_of(stimuli)$rate.change, rep(NA, 4)))
  expect_lt(table$rate.change[4], -50)
})

test_that("curves that do not overlap are extended, and count overall", {
  ratio <- c(0.9, 0.3, 0.1)
  stimuli <- rate_stimuli(ratio, log(c(1, 2, 4)))
  straight <- stats::qlogis((stimuli$truth - 1) / 4)
  expect_warning(
    table <- rates_of(stimuli, straight), "2 contents.*Row 4 \\(new\\): -70%",
    class = "opinionscores_warning_extrapolated"
  )
  expect_equal(table$rate.change.overlap, c(-10, NA, NA, -10))
  expect_output(print(table[3:4, ]), "Row 2 \\(new\\): -70%.*is\\s+-10%")
  expect_no_match(utils::capture.output(print(table[1:3, ]), print(table[1:3])), "rests on")
  expect_match(describe_fit(table)[1], "without these it was -10%")
  expect_equal(table$rate.change, 100 * (c(ratio, 0.3) - 1))
  expect_identical(table$n.extrapolated, c(0L, 1L, 1L, 2L))
  classic <- quietly(rates_of(stimuli, straight, curve = "classic"))
  expect_identical(is.na(classic$rate.change), c(FALSE, TRUE, TRUE, FALSE))
})

test_that("the classic change in quality needs no rising scores", {
  stimuli <- rate_stimuli(steps = -1:1)
  old <- stimuli$encoder == "old"
  score <- ifelse(old & stimuli$content == 1, c(2, 3, 2), ifelse(old, 1:3, 2:4))
  table <- quietly(rates_of(stimuli, score, curve = "classic"))
  # PCHIP through 2, 3 and 2 is their parabola, whose mean is 8 / 3.
  expect_equal(table$quality.change, c(1 / 3, 1, 1, 7 / 9))
  expect_identical(c(table$n.contents[4], table$n.contents.quality[4]), 2:3)
  expect_match(table$reason[4], "different contents")
})

test_that("published scores give the same changes, and the closed form of their interval", {
  stimuli <- rate_stimuli(steps = -1:1)
  published <- transform(stimuli, dmos = -truth, std.error = 0.01)
  table <- compare_rates(published, bitrate, encoder, "old", better = "lower")
  expect_equal(table$rate.change, rates_of(stimuli)$rate.change)
  published$dmos <- log(stimuli$bitrate) + 0.2 * (stimuli$encoder == "new")
  table <- compare_rates(published, bitrate, encoder, "old", better = "higher")
  # Near a line, the mean of the curve is Simpson's rule.
  error <- 0.01 * sqrt(2 * sum((c(1, 4, 1) / 6)^2))
  expect_equal(table$quality.high[1] - 0.2, stats::qnorm(0.975) * error, tolerance = 1e-3)
})

test_that("intervals cover a known saving, and the overall one counts tastes and contents", {
  skip_on_cran()
  withr::local_seed(1)
  holds <- replicate(60, {
    ratio <- 0.7 * exp(stats::rnorm(5, sd = 0.05))
    fit <- fit_scores(noisy_rate_votes(rate_stimuli(ratio), 10, taste = 0.3), "mos")
    table <- quietly(compare_rates(fit, bitrate, encoder, "old"))
    truth <- 100 * (c(ratio, 0.7) - 1)
    table$rate.low <= truth & truth <= table$rate.high
  })
  expect_gt(mean(holds[1:5, ]), 0.9)
  expect_lt(mean(holds[1:5, ]), 0.99)
  expect_gt(mean(holds[6, ]), 0.88)

  overall <- rates_of(rate_stimuli(), error = 1e-5)
  usual <- stats::t.test(log1p(overall$rate.change[1:3] / 100))$conf.int
  ends <- c(overall$rate.low[4], overall$rate.high[4])
  expect_equal(ends, 100 * expm1(c(usual)), tolerance = 1e-6)
})

test_that("order, labels, units and direction change nothing", {
  withr::local_seed(2)
  votes <- noisy_rate_votes(rate_stimuli())
  table <- compare_rates(fit_scores(votes), bitrate, encoder, "old")
  votes <- votes[sample(nrow(votes)), ]
  votes <- transform(votes, score = 9 - 20 * score, bitrate = bitrate / 1e3, subject = 99 - subject)
  state <- .Random.seed
  other <- compare_rates(fit_scores(as_votes(votes, better = "lower")), bitrate, encoder, "old")
  expect_identical(.Random.seed, state)
  other <- other[match(table$content, other$content), ]
  rates <- c("rate.change", "rate.low", "rate.high")
  expect_equal(as.list(other)[rates], as.list(table)[rates], tolerance = 1e-5)
  expect_equal(other$quality.change, -20 * table$quality.change, tolerance = 1e-5)
  expect_equal(other$quality.low, -20 * table$quality.high, tolerance = 1e-5)
  expect_equal(other$score.from, 9 - 20 * table$score.to, tolerance = 1e-5)
})

test_that("excluded subjects stay out of the intervals, whatever the method's weights", {
  withr::local_seed(3)
  votes <- noisy_rate_votes(rate_stimuli(), 16)
  votes$score[votes$subject == 1] <- stats::runif(30, -20, 20)
  compare <- function(...) {
    low <- quietly(compare_rates(fit_scores(...), bitrate, encoder, "old"))$rate.low
    expect_false(anyNA(low))
    low
  }
  for (method in c("calibrated", "mos", "ap")) {
    expect_equal(
      compare(votes, method, screen = "1"),
      compare(votes[votes$subject != 1, ], method, screen = "none"),
      tolerance = 1e-4
    )
  }
})

test_that("a pair without a figure has the reason", {
  stimuli <- rate_stimuli(rep(0.7, 7))
  new <- function(content) stimuli$encoder == "new" & stimuli$content == content
  stimuli$truth[stimuli$content == 1] <- 3
  stimuli$truth[new(2)] <- stimuli$truth[new(2)] + 4
  stimuli$bitrate[new(3)] <- stimuli$bitrate[new(3)] / 100
  stimuli <- stimuli[!new(4) & !(new(5) & stimuli$bitrate > 500), ]
  expect_warning(
    expect_warning(table <- rates_of(stimuli), "4 of 8", class = "opinionscores_warning_no_figure"),
    class = "opinionscores_warning_extrapolated"
  )
  table <- table[order(table$content), ]
  reasons <- c("flat", "overlap in rate", "not tested", "three rates")
  expect_true(all(mapply(grepl, reasons, table$reason[c(1, 3:5)])))
  expect_identical(which(is.na(table$rate.change)), c(1L, 4L, 5L))
  expect_identical(which(is.na(table$quality.change)), 3:5)
  expect_identical(table$n.contents[8], 4L)
  expect_match(quietly(rates_of(stimuli, curve = "classic"))$reason[2], "overlap in quality")

  expect_match(quietly(rates_of(rate_stimuli(0.7)))$reason[2], "only one content")
  alone <- quietly(fit_scores(transform(rate_stimuli(), subject = 1, score = truth), "mos"))
  table <- quietly(compare_rates(alone, bitrate, encoder, "old"))
  expect_match(table$reason, "too few subjects")
  expect_equal(table$rate.change[1], -50, tolerance = 0.01)
})

test_that("columns come from the votes or from a table, and `codec` keeps its name", {
  fit <- fit_scores(lab_votes, "mos")
  expect_message(
    table <- compare_rates(fit, bitrate, codec, "h264", data = lab_rates), "left out 8",
    class = "opinionscores_message_references"
  )
  expect_true(table$rate.low[9] < -43 && -43 < table$rate.high[9])
  votes <- merge(lab_votes[c("subject", "stimulus", "score", "content")], lab_rates)
  expect_warning(
    merged <- compare_rates(quietly(fit_scores(votes, "mos")), bitrate, codec, "h264"), "8 stimuli",
    class = "opinionscores_warning_left_out"
  )
  expect_equal(columns_of(merged), columns_of(table))
})

test_that("a codec that was taken for the condition keeps its name in every table", {
  stimuli <- rate_stimuli()
  names(stimuli)[names(stimuli) == "encoder"] <- "codec"
  fit <- quietly(fit_scores(votes_scoring(stimuli, stimuli$truth), "mos"))
  expect_identical(quality(fit, keep = codec)$codec, quality(fit)$condition)
  expect_identical(conditions(fit, by = codec)$estimate, conditions(fit)$estimate)
  expect_identical(compare_rates(fit, bitrate, codec, "old")$codec, rep("new", 4))
  expect_error(compare_rates(fit, bitrate, system, "old"), class = "opinionscores_error_column")
  skip_if_not_installed("emmeans")
  expect_equal(summary(emmeans::emmeans(fit, ~codec))$emmean, conditions(fit)$estimate)
})

test_that("unusable rates and arguments are refused", {
  stimuli <- rate_stimuli()
  refused <- function(code, kind, pattern = NULL) {
    expect_error(quietly(code), pattern, class = paste0("opinionscores_error_", kind))
  }
  refused(rates_of(transform(stimuli, bitrate = replace(bitrate, 7, 0))), "rate", "\"7\"")
  refused(rates_of(transform(stimuli, bitrate = paste(bitrate, "kbps"))), "column", "not numbers")
  refused(rates_of(transform(stimuli, bitrate = NA)), "too_few")
  refused(rates_of(stimuli[stimuli$encoder == "old", ]), "argument", "second value")
  refused(rates_of(stimuli[stimuli$encoder == "new", ]), "argument", "baseline")
  refused(rates_of(stimuli[names(stimuli) != "content"]), "column", "content")
  refused(rates_of(stimuli, within = c(truth, bitrate)), "column", "one column")
  refused(rates_of(stimuli, within = content), "column", "must differ")
  refused(rates_of(rate_stimuli(0.7, 0:1000 / 100)), "too_large")
  refused(compare_rates(fit_scores(lab_votes), bitrate), "argument", "baseline")
})

test_that("choices give a saving too, if they join the curves", {
  withr::local_seed(4)
  stimuli <- rate_stimuli(c(0.5, 0.5, 0.5))
  label <- paste0(stimuli$encoder, round(stimuli$bitrate))
  pairs <- expand.grid(a = 1:30, b = 1:30, subject = 1:10)
  pairs <- pairs[pairs$a != pairs$b & stimuli$content[pairs$a] == stimuli$content[pairs$b], ]
  wins <- stats::rnorm(nrow(pairs), stimuli$truth[pairs$a] - stimuli$truth[pairs$b], 1.48) > 0
  choices <- data.frame(
    subject = pairs$subject, content = stimuli$content[pairs$a], first = label[pairs$a],
    second = label[pairs$b], choice = ifelse(wins, "first", "second")
  )
  compare <- function(choices) {
    fit <- quietly(fit_choices(choices))
    scores <- quality(fit)
    rows <- match(paste(scores$content, scores$condition), paste(stimuli$content, label))
    data <- cbind(scores["stimulus"], stimuli[rows, c("bitrate", "encoder")])
    compare_rates(fit, "bitrate", "encoder", "old", data = data)
  }
  table <- compare(choices)
  expect_true(all(table$rate.low < -50 & -50 < table$rate.high & table$rate.high < 0))
  expect_error(
    compare(choices[stimuli$encoder[pairs$a] == stimuli$encoder[pairs$b], ]),
    class = "opinionscores_error_choices"
  )
})

test_that("scores that fall with the rate suggest the other direction, and a few do not", {
  stimuli <- rate_stimuli()
  advice <- function(code) {
    conditionMessage(tryCatch(code, opinionscores_warning_not_rising = identity))
  }
  expect_match(advice(rates_of(stimuli, -stimuli$truth)), "votes with\\s+`better =\\s+\"lower")
  published <- transform(stimuli, mos = truth, std.error = 0.01)
  reversed <- advice(compare_rates(published, bitrate, encoder, "old", better = "lower"))
  expect_match(reversed, "give\\s+`better =\\s+\"higher")
  expect_no_match(advice(rates_of(stimuli, replace(stimuli$truth, 1:5, 5:1))), "better =")
})
