# The reliability of real tests, and how often the intervals of panel_reliability() hold the truth.
source("bench/setup.R")

estimates <- function(votes) {
  table <- quietly(panel_reliability(votes))
  setNames(table$estimate, table$measure)
}

real <- function() {
  round(by_row(c(lab_names(), crowd_names), function(name) estimates(quietly(read_real(name)))), 3)
}

# Whole votes on five points, by subjects who differ in bias and in noise.
draw_test <- function(subjects, stimuli, each = subjects, spread = 0.9) {
  stimulus <- rep(seq_len(stimuli), each = each)
  subject <- c(replicate(stimuli, sample(subjects, each)))
  score <- rnorm(stimuli, 3.2, spread)[stimulus] + rnorm(subjects, sd = 0.35)[subject] +
    rnorm(length(subject), sd = rlnorm(subjects, log(0.6), 0.25)[subject])
  score <- pmin(5, pmax(1, round(score)))
  quietly(as_votes(data.frame(subject, stimulus, score), scale = c(1, 5)))
}

# The truth is the mean figure of the design's tests.
intervals <- function() {
  designs <- list(
    "24 subjects by 60 stimuli" = list(24, 60), "8 by 20" = list(8, 20),
    "stimuli that hardly differ" = list(24, 60, spread = 0.25),
    "5 of 60 subjects on each of 300" = list(60, 300, 5)
  )
  by_row(designs, function(design) {
    draw <- function() panel_reliability(do.call(draw_test, design))
    tables <- replicate(count_runs(200), draw(), simplify = FALSE)
    truth <- rowMeans(sapply(tables, `[[`, "estimate"))
    setNames(100 * rowMeans(sapply(tables, covers, truth)), tables[[1]]$measure)
  })
}

run_parts(real = real, coverage = intervals)
