# What quality(pool = TRUE) gains on real votes, and whether its intervals hold.
source("bench/setup.R")

scores_of <- function(votes, method = "calibrated", pool = TRUE) {
  quality(fit_quietly(votes, method), pool = pool)
}
estimates_of <- function(stimuli, ...) {
  scores <- scores_of(...)
  scores$estimate[match(stimuli, scores$stimulus)]
}

predict_by_lme4 <- function(votes, withheld) {
  terms <- sprintf("(1 | %s)", intersect(c("condition", "content", "stimulus"), names(votes)))
  model <- lme4::lmer(reformulate(c(terms, "(1 | subject)"), "score"), as.data.frame(votes))
  predict(model, as.data.frame(withheld), re.form = reformulate(terms))
}

withhold_one_vote <- function(votes) {
  shuffled <- sample(nrow(votes))
  rows <- shuffled[!duplicated(votes$stimulus[shuffled])]
  withheld <- votes[rows, ]
  rest <- votes[-rows, ]
  ours <- cpu_seconds(pooled <- estimates_of(withheld$stimulus, rest))
  theirs <- cpu_seconds(lme4 <- predict_by_lme4(rest, withheld))
  predictions <- cbind(
    mos = estimates_of(withheld$stimulus, rest, "mos", FALSE),
    default = estimates_of(withheld$stimulus, rest, pool = FALSE),
    lme4, pooled
  )
  n <- tabulate(match(rest$stimulus, withheld$stimulus))
  c(
    colMeans((predictions - withheld$score)^2, na.rm = TRUE),
    votes = 1 / mean(1 / n[n > 0]), time = ours / theirs
  )
}

# A plain mean of n votes misses another vote by s^2 (1 + 1 / n), which gives s^2, and so the n at
# which it would do as well as the pooled score.
crowds <- function() {
  by_row(crowd_names, function(name) {
    votes <- read_real(name)
    means <- average(5, function() withhold_one_vote(votes))
    noise <- means[["mos"]] / (1 + 1 / means[["votes"]])
    c(
      round(sqrt(means[c("mos", "default", "lme4", "pooled")]), 3),
      `time over lme4's` = round(means[["time"]], 2), votes = round(means[["votes"]], 1),
      `votes needed` = round(noise / (means[["pooled"]] - noise))
    )
  })
}

# Squared errors against the other subjects' mean, over that of the plain mean. As they stand they
# hold two things that no method can change: the noise of the others' mean, and how much more severe
# one panel is than the other. The net errors are without these.
panels <- function() {
  tests <- lapply(setNames(nm = lab_names()), read_real)
  tests <- Filter(function(votes) all(c("content", "condition") %in% names(votes)), tests)
  result <- t(sapply(tests, function(votes) {
    squares <- matrix(nrow = 2, average(100, function() {
      chosen <- votes$subject %in% sample(unique(votes$subject), 6)
      others <- scores_of(remove_bias(votes[!chosen, ]), "mos", FALSE)
      errors <- function(...) {
        gap <- estimates_of(others$stimulus, votes[chosen, ], ...) - others$estimate
        noise <- mean(others$std.error^2, na.rm = TRUE)
        c(mean(gap^2, na.rm = TRUE), var(gap, na.rm = TRUE) - noise)
      }
      c(errors("mos", FALSE), errors(pool = FALSE), errors(), errors("mos"))
    }))
    ratios <- t(squares[, -1] / squares[, 1])
    setNames(c(ratios), outer(c("default", "pooled", "pooled.mos"), c("", ".net"), paste0))
  }))
  round(rbind(result, mean = colMeans(result)), 3)
}

# `rated` says which subjects a stimulus draws its votes from: "any", or those of its own
# "condition" or "content". With `edges`, a vote is 1 more than the number of them that it exceeds.
draw_test <- function(conditions, contents, subjects, votes, own_sd = 0.25, rated = "any",
                      edges = NULL, condition_sd = 0.7) {
  stimuli <- expand.grid(condition = seq_len(conditions), content = seq_len(contents), any = 1)
  quality <- 3 + rnorm(conditions, sd = condition_sd)[stimuli$condition] +
    rnorm(contents, sd = 0.3)[stimuli$content] + rnorm(nrow(stimuli), sd = own_sd)
  j <- rep(seq_along(quality), each = votes)
  i <- as.vector(replicate(nrow(stimuli), sample.int(subjects, votes)))
  i <- as.integer(factor(i + subjects * stimuli[[rated]][j]))
  bias <- rnorm(max(i), sd = 0.35)
  bias <- bias - mean(bias)
  noise <- rlnorm(max(i), log(0.65), 0.25)
  score <- rnorm(length(j), quality[j] + bias[i], noise[i])
  if (!is.null(edges)) {
    score <- 1 + findInterval(score, edges)
    above <- function(edge) rowMeans(pnorm(t(outer(bias - edge, quality, "+") / noise)))
    quality <- 1 + rowSums(sapply(edges, above))
  }
  as_votes(
    data.frame(subject = i, stimulus = j, stimuli[j, 1:2], score = score, truth = quality[j]),
    scale = if (!is.null(edges)) c(1, length(edges) + 1)
  )
}

simulated <- function() {
  designs <- list(
    "lab: 8 x 8, 24 subjects" = list(8, 8, 24, 24),
    "lab: 8 x 8, 6 subjects" = list(8, 8, 6, 6),
    "lab: 3 x 5, 6 subjects" = list(3, 5, 6, 6),
    "crowd: 20 x 30, 4 votes" = list(20, 30, 60, 4),
    "crowd, own part 0.1" = list(20, 30, 60, 4, 0.1),
    "crowd, own part 0.6" = list(20, 30, 60, 4, 0.6),
    "large crowd, own part 0.1" = list(50, 80, 300, 4, 0.1),
    "crowd, 2 votes" = list(20, 30, 60, 2),
    "crowd, five points" = list(20, 30, 60, 4, edges = 1:4 + 0.5),
    "a panel for each content" = list(10, 30, 4, 4, rated = "content"),
    "a panel for each condition" = list(10, 30, 8, 8, rated = "condition"),
    "lab, five points to the ends" = list(8, 8, 12, 12, edges = 1:4 + 0.5, condition_sd = 1.6),
    "lab, yes or no" = list(8, 8, 12, 12, edges = 3, condition_sd = 1.2),
    "crowd, yes or no" = list(20, 30, 60, 4, edges = 3, condition_sd = 1.2)
  )
  methods <- setNames(nm = c("calibrated", "mos", "p913", "ap", "bounded"))
  round(t(sapply(designs, function(design) {
    average(min(200, 15000 / (design[[1]] * design[[2]])), function() {
      votes <- do.call(draw_test, design)
      truth <- votes$truth[!duplicated(votes$stimulus)]
      attr(votes, "scale") <- range(attr(votes, "scale"), votes$score)
      held <- sapply(methods, function(method) covers(scores_of(votes, method), truth))
      middle <- abs(rank(truth) / length(truth) - 0.5) < 1 / 6
      100 * c(colMeans(held, na.rm = TRUE), middle.third = mean(held[middle, "calibrated"]))
    })
  })), 1)
}

# Small panels of the two tests with metrics. The squared error against the other subjects' mean,
# less that mean's noise and the shift between the panels, over a plain mean's.
covariates <- function() {
  # The method was developed on other panels than these.
  set.seed(2026)
  formulas <- list(
    none = TRUE, `bitrate, resolution` = ~ log(bitrate) + log(resolution),
    `and VMAF` = ~ log(bitrate) + log(resolution) + vmaf,
    `and ten useless` = reformulate(c("log(bitrate) + log(resolution) + vmaf", paste0("X", 1:10))),
    all = ~ . - bitrate - resolution - target_bitrate + log(bitrate) + log(resolution)
  )
  cases <- expand.grid(panel = c(4, 8), test = c("avt-uhd1-test1", "avt-uhd1-test2"))
  table <- t(mapply(cases$test, cases$panel, FUN = function(test, size) {
    read <- function(what) read.csv(data_file("metrics", paste0(test, "-", what, ".csv")))
    votes <- read("votes")
    stimuli <- read("stimuli")
    stimuli$condition <- paste(stimuli$codec, stimuli$target_bitrate, stimuli$resolution)
    sums <- average(20, function() {
      chosen <- votes$subject %in% sample(unique(votes$subject), size)
      fit <- fit_quietly(votes[chosen, ])
      rest <- quality(fit_quietly(votes[!chosen, ], "p913", "none"))
      useless <- data.frame(stimuli, matrix(rnorm(10 * nrow(stimuli)), ncol = 10))
      scores <- lapply(formulas, function(pool) {
        table <- if ("X1" %in% all.vars(pool)) useless else stimuli
        quietly(quality(fit, pool = pool, stimuli = table))
      })
      scores <- c(list(mos = quality(fit_quietly(votes[chosen, ], "mos"))), scores)
      scores <- lapply(scores, function(x) x[match(rest$stimulus, x$stimulus), ])
      gaps <- sapply(scores, function(x) scale(x$estimate - rest$estimate, scale = FALSE))
      half_width <- function(table) table$conf.high - table$estimate
      joint <- sqrt(half_width(scores$all)^2 + half_width(rest)^2)
      c(
        colMeans(gaps^2) - mean(rest$std.error^2),
        coverage = 100 * mean(abs(gaps[, "all"]) < joint),
        told = size * mean(1 / scores$all$n.equivalent)
      )
    })
    c(sums[names(formulas)] / sums[["mos"]], `all, as told` = sums[["told"]], sums["coverage"])
  }))
  rownames(table) <- paste0(cases$test, ", panels of ", cases$panel)
  table <- rbind(table, mean = colMeans(table))
  cbind(round(table[, -7], 2), coverage = round(table[, 7], 1))
}

# 10,000 stimuli of 100 contents, with five covariates.
speed <- function() {
  stimuli <- data.frame(stimulus = 1:1e4, content = 1:100, matrix(rnorm(5e4), ncol = 5))
  votes <- data.frame(subject = sample(500, 5e4, TRUE), stimulus = 1:1e4)
  truth <- stimuli$X1 + stimuli$X2 / 2 + rnorm(1e4, sd = 0.3)
  votes$score <- truth[votes$stimulus] + rnorm(5e4)
  fit <- fit_quietly(votes)
  c(seconds = cpu_seconds(quietly(quality(fit, pool = ~., stimuli = stimuli))))
}

run_parts(
  crowds = crowds, panels = panels, simulated = simulated, covariates = covariates, speed = speed
)
