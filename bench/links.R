# Large crowds that hang together by few votes: coverage, time and memory.
source("bench/setup.R")

# Each batch shares `shared` stimuli with the next. A stimulus has `votes` of its batch's subjects.
draw_batches <- function(batches, subjects, stimuli, votes = subjects, shared = 2) {
  batch <- rep(seq_len(batches) - 1, each = stimuli * votes)
  i <- as.vector(replicate(batches * stimuli, sample.int(subjects, votes))) + subjects * batch
  j <- rep(seq_len(stimuli), each = votes) + (stimuli - shared) * batch
  quality <- runif(max(j), 1.3, 4.7)
  bias <- rnorm(max(i), sd = 0.35)
  noise <- rlnorm(max(i), log(0.65), 0.25)
  score <- rnorm(length(i), quality[j] + bias[i] - mean(bias), noise[i])
  as_votes(data.frame(subject = i, stimulus = j, score = score, truth = quality[j]))
}

measure_crowd <- function(votes) {
  seconds <- cpu_seconds(fit <- fit_scores(votes))
  scores <- quality(fit)
  truth <- setNames(votes$truth[!duplicated(votes$stimulus)], scores$stimulus)
  pairs <- compare_quality(fit, pairs = sample(scores$stimulus, 1000), adjust = "none")
  c(
    votes = nrow(votes), seconds = seconds, quality = coverage(scores, truth),
    differences = coverage(pairs, truth[pairs$first] - truth[pairs$second])
  )
}

# 20,000 subjects: the CPU seconds of the fit, and the coverage of its intervals.
crowds <- function() {
  designs <- list(
    "4,000 batches of 5" = list(4000, 5, 20, shared = 1),
    "2,000 batches of 10" = list(2000, 10, 30),
    "200 batches of 100, 20 votes a stimulus" = list(200, 100, 100, 20),
    "4 batches of 5,000, 20 votes a stimulus" = list(4, 5000, 5000, 20)
  )
  round(by_row(designs, function(design) measure_crowd(do.call(draw_batches, design))), 1)
}

# All pairs of 400 stimuli, each with 250 votes.
all_pairs <- function() {
  fits <- list(fit_scores(draw_batches(2, 250, 201)), fit_scores(draw_batches(1, 250, 400)))
  seconds <- average(10, function() sapply(fits, function(fit) cpu_seconds(compare_quality(fit))))
  round(c(two.linked.labs.over.one = seconds[1] / seconds[2]), 2)
}

# vcov() of 10,000 stimuli.
covariance <- function() {
  fit <- fit_scores(simulate_votes(500, 10000, 8))
  before <- gc(reset = TRUE)["Vcells", "used"]
  seconds <- cpu_seconds(result <- vcov(fit))
  peak <- gc()["Vcells", "max used"] - before
  round(c(peak.over.result = peak / length(result), seconds = seconds), 2)
}

run_parts(crowds = crowds, pairs = all_pairs, vcov = covariance)
