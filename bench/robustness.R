# Measures the default's screening, and its warnings. The parts:
#   benchmark    five bad subjects of 35, after Saupe and Bleile (2025)
#   worst        the worst that hill climbing on those five subjects' votes finds
#   paper        the two experiments of Li et al. (2020), on nflx-public
#   indifferent  A against B, where a part of the panel sees no difference
#   drawn        designs drawn at random, sound or spoilt
#   layouts      sound panels in the layouts of bench/conditions.R
#   gold         a crowd with five votes from each worker, with and without gold questions
#   real         who is excluded in the real tests, and which of them warn
source("bench/setup.R")

panels <- test_helpers("panels")
# The constants of the screening were set on other seeds, the one of run_parts() among them.
held_out <- function(part) function() withr::with_seed(7321, part())
rms <- function(x) sqrt(mean(x^2))

rivals <- list(
  mos = list("mos"), bt500 = list("bt500"), p913 = list("p913"), ap = list("ap"),
  zscore = list("mos", "zscore")
)
fit_rival <- function(rival, votes) do.call(fit_quietly, c(list(votes), rival))

# Each method's error against its `truths`. `heeded` is the default's, for a user who runs the calls
# that its warnings show and takes the best.
errors_of <- function(votes, truths) {
  error <- function(fit, truth) rms(coef(fit)[names(truth)] - truth)
  heard <- panels$with_warnings(fit_scores(votes))
  ours <- vapply(c(list(heard$value), panels$suggested_fits(heard)), error, 0, truths$default)
  c(
    mapply(
      function(rival, truth) error(fit_rival(rival, votes), truth), rivals, truths[names(rivals)]
    ),
    default = ours[1], heeded = min(ours), warned = length(heard$warnings) > 0
  )
}

for_all <- function(truth) {
  sapply(c(names(rivals), "default"), function(name) truth, simplify = FALSE)
}

benchmark <- function() {
  round(digits = 3, sapply(panels$benchmark_columns, function(column) {
    average(200, function() {
      test <- do.call(panels$draw_benchmark, column)
      scores <- quality(fit_quietly(test$votes))
      covered <- mean(covers(scores, test$truth[scores$stimulus]))
      c(errors_of(test$votes, for_all(test$truth)), covered = covered)
    })
  }))
}

# Each step changes some of the five subjects' votes, and keeps the change if the error grows. The
# climb starts from the column that hurts the method most.
climb <- function(fit_of, seed, steps = 500) {
  error <- function(test) rms(coef(fit_of(test$votes))[names(test$truth)] - test$truth)
  starts <- lapply(panels$benchmark_columns[-1], function(column) {
    withr::with_seed(seed, do.call(panels$draw_benchmark, column))
  })
  errors <- vapply(starts, error, 0)
  test <- starts[[which.max(errors)]]
  most <- max(errors)
  for (step in seq_len(steps)) {
    other <- test
    rows <- sample(which(test$votes$subject %in% test$bad), sample(3, 1))
    other$votes$score[rows] <- as.double(sample(5, length(rows), TRUE))
    found <- error(other)
    if (found >= most) {
      test <- other
      most <- found
    }
  }
  test
}

worst <- function() {
  methods <- c(rivals[c("mos", "ap", "zscore")], list(default = list("calibrated")))
  round(digits = 3, sapply(methods, function(method) {
    rowMeans(sapply(sample.int(1e6, count_runs(8)), function(seed) {
      test <- climb(function(votes) fit_rival(method, votes), seed)
      errors_of(test$votes, for_all(test$truth))
    }))
  }))
}

# Against each method's own scores on the clean votes, in their standard deviations.
paper <- function() {
  votes <- read_real("nflx-public")
  truths <- lapply(c(rivals, default = "calibrated"), function(rival) coef(fit_rival(rival, votes)))
  cases <- data.frame(n = c(1, 2, 4, 6, 8, rep(10, 7)), chance = c(rep(1, 6), 0.8, 6:2 / 10))
  figures <- by_row(seq_len(nrow(cases)), function(k) {
    average(40, function() {
      errors_of(corrupt_votes(votes, NULL, cases$n[k], cases$chance[k]), truths)
    })
  })
  errors <- colnames(figures) != "warned"
  figures[, errors] <- figures[, errors] / sd(truths$default)
  cbind(cases, round(figures, 3))
}

indifferent <- function() {
  cases <- expand.grid(
    share = c(1 / 5, 1 / 3), contents = c(10, 30, 100),
    of = c("votes", "unlike contents", "choices")
  )
  figures <- by_row(seq_len(nrow(cases)), function(k) {
    case <- cases[k, ]
    100 * average(200, function() {
      if (case$of == "choices") {
        fit <- quietly(fit_choices(panels$draw_indifferent_choices(30, case$contents, case$share)))
        truth <- qnorm(0.9 - 0.4 * case$share) / qnorm(0.75)
      } else {
        spread <- if (case$of == "votes") 0 else 0.5
        fit <- fit_quietly(panels$draw_indifferent_votes(30, case$contents, case$share, 1, spread))
        truth <- 1 - case$share
      }
      pair <- quietly(compare_quality(fit, "condition", baseline = "A"))
      c(covered = covers(pair, truth), excluded = mean(subjects(fit)$excluded))
    })
  })
  cbind(cases, round(figures, 1))
}

# Five-point votes of subjects who differ in bias, noise, use of the scale and taste.
draw_design <- function() {
  between <- function(low, high) exp(runif(1, log(low), log(high)))
  n <- round(between(6, 80))
  conditions <- round(between(2, 12))
  contents <- round(between(4, 20))
  votes <- expand.grid(
    subject = seq_len(n), content = seq_len(contents), condition = seq_len(conditions)
  )
  quality <- runif(1, 2.6, 3.9) + rnorm(conditions, sd = between(0.2, 1))[votes$condition] +
    rnorm(contents, sd = between(0.1, 0.5))[votes$content] - 3
  taste <- rnorm(n * conditions, sd = between(0.05, 0.25))
  taste <- taste[votes$subject + n * (votes$condition - 1)]
  seen <- 3 + rnorm(n, sd = between(0.15, 0.5)) + rnorm(n, 1, between(0.05, 0.25)) * quality + taste
  noise <- rlnorm(n, log(between(0.4, 0.8)), between(0.1, 0.3))
  votes$score <- pmin(pmax(round(rnorm(nrow(votes), seen, noise)), 1), 5)
  votes$stimulus <- paste(votes$content, votes$condition)
  filled <- if (n > 24 && runif(1) < 0.5) between(6, 20) / n else 1
  quietly(as_votes(votes[runif(nrow(votes)) < filled, ], scale = c(1, 5)))
}

warns_of_subjects <- function(heard) {
  classes <- paste0("opinionscores_warning_", c("swayed", "minority", "stray_vote"))
  any(vapply(heard$warnings, inherits, NA, classes))
}

# A tenth to a quarter of the panel is spoilt. `error` is the distance from the fit of the others,
# in its standard errors; `silent` is the share of tests where that is over 1 without a warning.
drawn <- function() {
  spoilers <- c(
    panels$benchmark_columns[-4], list(lapsing = list(type = "random", probability = 0.6))
  )
  round(digits = 2, by_row(spoilers, function(spoiler) {
    average(if (length(spoiler) == 0) 1000 else 200, function() {
      votes <- draw_design()
      panel <- unique(votes$subject)
      bad <- if (length(spoiler) > 0) sample(panel, ceiling(runif(1, 0.1, 0.25) * length(panel)))
      if (length(bad) > 0) votes <- do.call(corrupt_votes, c(list(votes, bad), spoiler))
      heard <- panels$with_warnings(fit_scores(votes))
      warned <- warns_of_subjects(heard)
      ideal <- quality(fit_quietly(votes, screen = as.character(bad)))
      error <- rms(na.omit((coef(heard$value) - ideal$estimate) / ideal$std.error))
      excluded <- subjects(heard$value)$excluded
      c(error = error, 100 * c(
        warned = warned, silent = error > 1 && !warned, found = mean(excluded[panel %in% bad]),
        wronged = mean(excluded[!panel %in% bad])
      ))
    })
  }))
}

# A minority with the reverse taste is left out here: it is meant to bring a warning.
layouts <- function() {
  designs <- test_helpers("designs")
  behaviours <- setdiff(names(designs$design_behaviours), "a minority's preference")
  round(digits = 2, by_row(names(designs$design_layouts), function(layout) {
    100 * average(100, function() {
      votes <- quietly(as_votes(designs$draw_design(layout, sample(behaviours, 1))$votes))
      heard <- panels$with_warnings(fit_scores(votes))
      c(excluded = mean(subjects(heard$value)$excluded), warned = warns_of_subjects(heard))
    })
  }))
}

# 400 workers give five votes each on four systems, and answer two traps. A fifth vote at random.
gold <- function() {
  round(digits = 2, by_row(c(without = FALSE, with = TRUE), function(declared) {
    average(100, function() {
      votes <- expand.grid(subject = 1:400, place = 1:7)
      votes$right <- c(NA, NA, NA, NA, NA, 1, 5)[votes$place]
      is_trap <- !is.na(votes$right)
      votes$condition <- ifelse(is_trap, 0, sample(4, 2800, TRUE))
      votes$content <- ifelse(is_trap, votes$place, sample(50, 2800, TRUE))
      votes$stimulus <- paste(votes$content, votes$condition)
      level <- ifelse(is_trap, votes$right, 1.5 + 0.6 * votes$condition + rnorm(400, sd = 0.3))
      votes$score <- ifelse(
        votes$subject <= 80, runif(2800, 1, 5), rnorm(2800, level, 0.5 - is_trap / 5)
      )
      votes <- quietly(
        if (declared) as_votes(votes, gold = "right") else as_votes(votes[!is_trap, ])
      )
      fit <- fit_quietly(
        votes, screen = if (declared) list(screen_subjects(votes, "gold", 1), "attention")
      )
      gap <- quietly(compare_quality(fit, "condition", pairs = c("4", "1")))
      c(gap = gap$estimate, covered = 100 * covers(gap, 1.8))
    })
  }))
}

real <- function() {
  by_row(c(lab_names(), crowd_names), function(name) {
    heard <- panels$with_warnings(fit_scores(read_real(name)))
    panel <- subjects(heard$value)
    c(
      subjects = nrow(panel), excluded = sum(panel$excluded),
      flagged = sum(!is.na(panel[["flag"]])),
      warned = length(panels$suggested_fits(heard))
    )
  })
}

run_parts(
  benchmark = held_out(benchmark), worst = held_out(worst), paper = held_out(paper),
  indifferent = held_out(indifferent), drawn = held_out(drawn), layouts = held_out(layouts),
  gold = held_out(gold), real = real
)
