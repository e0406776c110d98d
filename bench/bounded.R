# How method = "bounded" does, on rounded and clipped votes and on real ones. awkward.R and speed.R
# measure the rest.
source("bench/setup.R")

shared <- test_helpers("bounded")

designs <- list(
  "five points, 24 x 72" = list(24, 72),
  "five points, 6 x 60" = list(6, 60),
  "five points, 24 x 12" = list(24, 12),
  "five points, quiet, 15 x 60" = list(15, 60, noise = 0.1),
  "five points, far past the ends" = list(15, 60, beyond = 0.3),
  "five points, 100 x 500, 4 votes" = list(100, 500, 4),
  "five points, 300 x 500, 8 votes" = list(300, 500, 8),
  "eleven points, 15 x 60" = list(15, 60, scale = c(0, 10)),
  "slider, 20 x 60" = list(20, 60, scale = c(0, 100), noise = 0.1, bias_sd = 0.07),
  "slider, 6 x 60" = list(6, 60, scale = c(0, 100), noise = 0.1, bias_sd = 0.07),
  "yes or no, 24 x 60" = list(24, 60, scale = c(0, 1), noise = 0.3),
  "yes or no, 8 x 60" = list(8, 60, scale = c(0, 1), noise = 0.3)
)

measure_simulated <- function(votes) {
  fit <- fit_quietly(votes, "bounded")
  scores <- quality(fit, keep = "truth")
  scale <- attr(votes, "scale")
  fifth <- factor(pmin(5, 1 + floor(5 * (scores$truth - scale[1]) / diff(scale))), 1:5)
  held <- covers(scores, scores$truth)
  odd <- 2 * seq_len(nrow(scores) %/% 2) - 1
  pairs <- suppressWarnings(
    compare_quality(fit, pairs = cbind(scores$stimulus[odd], scores$stimulus[odd + 1]))
  )
  gap <- scores$truth[odd] - scores$truth[odd + 1]
  c(
    tapply(held, fifth, sum, default = 0), table(fifth),
    pairs = mean(covers(pairs, gap)),
    own = mean((scores$estimate - scores$truth)^2),
    default = mean((coef(fit_quietly(votes)) - scores$truth)^2)
  )
}

simulated <- function() {
  by_row(designs, function(design) {
    means <- average(min(600, 14400 / design[[2]]), function() {
      measure_simulated(do.call(shared$clipped_votes, design))
    })
    covered <- c(
      "all scores" = sum(means[1:5]) / sum(means[6:10]),
      "worst fifth of the scale" = min(means[1:5] / means[6:10], na.rm = TRUE),
      differences = means[["pairs"]]
    )
    c(round(100 * covered, 1), "MSE ratio" = round(means[["own"]] / means[["default"]], 2))
  })
}

read_with_scale <- function(name) {
  votes <- read_real(name)
  scale <- switch(substr(name, 1, 4), frtv = c(-100, 100), mush = c(0, 100), c(1, 5))
  as_votes(votes[c("subject", "stimulus", "score")], scale = range(scale, votes$score))
}

# Two panels agree if their gap, less the mean gap, is within the half-widths that face each other.
agreement <- function(votes, size) {
  chosen <- sample(unique(votes$subject), 2 * size)
  both <- lapply(split(chosen, 1:2), function(panel) {
    quality(fit_quietly(votes[votes$subject %in% panel, ], "bounded"))
  })
  a <- both[[1]]
  b <- both[[2]][match(a$stimulus, both[[2]]$stimulus), ]
  gap <- a$estimate - b$estimate - mean(a$estimate - b$estimate, na.rm = TRUE)
  down <- sqrt((a$estimate - a$conf.low)^2 + (b$conf.high - b$estimate)^2)
  up <- sqrt((a$conf.high - a$estimate)^2 + (b$estimate - b$conf.low)^2)
  100 * mean(-up <= gap & gap <= down, na.rm = TRUE)
}

squared_errors <- function(votes) {
  chosen <- votes$subject %in% sample(unique(votes$subject), 6)
  others <- coef(fit_quietly(votes[!chosen, ], "mos"))
  sapply(c(mos = "mos", default = "calibrated", bounded = "bounded"), function(method) {
    mean((coef(fit_quietly(votes[chosen, ], method))[names(others)] - others)^2, na.rm = TRUE)
  })
}

panels <- function() {
  result <- t(sapply(lab_names(), function(name) {
    votes <- read_with_scale(name)
    half <- length(unique(votes$subject)) %/% 2
    means <- average(60, function() {
      c(agree.six = agreement(votes, 6), agree.half = agreement(votes, half), squared_errors(votes))
    })
    c(means[1:2], over.mos = means[4:5] / means[["mos"]])
  }))
  round(rbind(result, mean = colMeans(result)), 3)
}

run_parts(simulated = simulated, panels = panels)
