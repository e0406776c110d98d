# Measures fit_choices(). The parts:
#   textbook    the textbook methods against BradleyTerry2's stored results
#   halves      how often two halves of a real panel agree within their intervals
#   coverage    intervals of stimuli, in simulation
#   conditions  intervals of conditions, and the test of A against B, in simulation
#   rankings    intervals where each trial is a ranking, broken into pairs
#   grades      intervals of graded comparisons, in designs drawn at random
#   careless    the error with careless subjects, against that from removing exactly those
#   speed       CPU time against BradleyTerry2, and on a million choices
#   prompts     CPU time to rank 20 systems from a million choices, with a content for each prompt
source("bench/setup.R")

simulation <- test_helpers("choices")
draw_choices <- simulation$draw_choices
truth_of <- simulation$truth_of

real_sets <- c("tmo-video", "light-field", "sharpening", "sound-quality", "llmfao")
real_choices <- function(name) {
  quietly(as_choices(read.csv(data_file("choices", paste0(name, ".csv")))))
}
quiet_fit <- function(...) suppressWarnings(fit_choices(...))
spaced <- function(n, range) seq(-range / 2, range / 2, length.out = n)

textbook <- function() {
  expected <- read.csv(data_file("expected", "choices.csv"))
  t(sapply(split(expected, expected$data), function(known) {
    choices <- real_choices(known$data[1])
    gap <- function(method, unit, column) {
      scores <- quality(fit_choices(choices, method))
      rows <- match(paste(known$content, known$label, sep = "/"), scores$stimulus)
      ours <- scores[rows, c("estimate", "std.error")] / unit
      max(abs(ours - known[c(column, paste0(column, ".se"))]))
    }
    c(thurstone = gap("thurstone", simulation$jod, "probit"), bt = gap("bradley-terry", 1, "logit"))
  }))
}

# A group counts only where both halves saw all its stimuli, so that both have the same zero.
halves <- function() {
  t(sapply(real_sets, function(name) {
    choices <- real_choices(name)
    panel <- unique(choices$subject)
    # A small test varies more from split to split.
    counts <- replicate(if (nrow(choices) < 5000) 200 else 25, {
      in_half <- choices$subject %in% sample(panel, length(panel) %/% 2)
      sapply(c("calibrated", "thurstone"), function(method) {
        both <- lapply(split(choices, in_half), function(half) quality(quiet_fit(half, method)))
        both <- merge(both[[1]], both[[2]], by = "stimulus", all = TRUE)
        group <- if (name == "llmfao") "all" else sub("/.*", "", both$stimulus)
        both <- both[!group %in% group[is.na(both$estimate.x + both$estimate.y)], ]
        half_width <- both[c("conf.high.x", "conf.high.y")] - both[c("estimate.x", "estimate.y")]
        half_width <- sqrt(rowSums(half_width^2))
        c(sum(abs(both$estimate.x - both$estimate.y) <= half_width), nrow(both))
      })
    })
    round(100 * rowSums(counts[1, , ]) / rowSums(counts[2, , ]), 1)
  }))
}

stimuli_part <- function(runs = count_runs(200)) {
  designs <- list(
    "7 stimuli over 2 JOD" = list(truth = spaced(7, 2)),
    "8 over 6 JOD" = list(truth = spaced(8, 6)),
    "6 over 3 JOD, 5 repeats" = list(truth = spaced(6, 3), repeats = 5),
    "6 over 3 JOD, 4 contents" = list(truth = spaced(6, 3), contents = 4),
    "10 neighbours over 7 JOD" = list(truth = spaced(10, 7), repeats = 2, pairs = cbind(1:9, 2:10)),
    "one of 7 is 3.5 JOD apart" = list(truth = c(spaced(6, 1.5), 3.5)),
    "ties, position bias" = list(truth = spaced(7, 3), threshold = 0.6, lean = 0.3)
  )
  cases <- expand.grid(
    subjects = c(5, 20), taste = c(0, 0.6), design = names(designs), stringsAsFactors = FALSE
  )
  figures <- t(sapply(seq_len(nrow(cases)), function(k) {
    design <- c(designs[[cases$design[k]]], cases[k, c("subjects", "taste")])
    100 * rowMeans(replicate(runs, {
      scores <- quality(quiet_fit(do.call(draw_choices, design)))
      truth <- truth_of(scores, design$truth)
      holds <- covers(scores, truth)
      c(all = mean(holds), farthest = mean(holds[abs(truth) > max(abs(truth)) - 1e-9]))
    }))
  }))
  cbind(cases, figures)
}

conditions_part <- function(runs = count_runs(200)) {
  designs <- list(
    "5 conditions, 8 contents, 10 subjects" = list(truth = spaced(5, 2), contents = 8),
    "5 conditions, 4 contents, 20 subjects" = list(
      truth = spaced(5, 2), contents = 4, subjects = 20
    ),
    "7 conditions, 5 contents, 12 subjects" = list(
      truth = spaced(7, 2), contents = 5, subjects = 12
    ),
    "A = B, 30 sentences, 20 subjects" = list(truth = c(0, 0), contents = 30, subjects = 20),
    "A > B, 30 sentences, 20 subjects" = list(truth = c(0.8, 0), contents = 30, subjects = 20),
    "A > B, 60 sentences, 5 subjects" = list(truth = c(0.8, 0), contents = 60, subjects = 5)
  )
  cases <- expand.grid(spread = c(0, 0.5), design = names(designs), stringsAsFactors = FALSE)
  cases$coverage <- sapply(seq_len(nrow(cases)), function(k) {
    design <- c(designs[[cases$design[k]]], taste = cases$spread[k], content_sd = cases$spread[k])
    100 * mean(replicate(runs, {
      pairs <- compare_quality(quiet_fit(do.call(draw_choices, design)), by = "condition")
      score_of <- function(label) truth_of(list(condition = label), design$truth)
      mean(covers(pairs, score_of(pairs$first) - score_of(pairs$second)))
    }))
  })
  cases
}

rankings <- function(runs = count_runs(200)) {
  truth <- spaced(5, 2)
  pairs <- t(combn(5, 2))
  cases <- data.frame(subjects = c(20, 6, 1, 1), trials = c(1, 8, 30, 30), named = c(0, 0, 0, 1))
  cases$coverage <- sapply(seq_len(nrow(cases)), function(k) {
    100 * mean(replicate(runs, {
      n <- cases$subjects[k] * cases$trials[k]
      felt <- matrix(rnorm(5 * n, truth, simulation$jod / sqrt(2)), 5)
      trial <- rep(seq_len(n), each = nrow(pairs))
      won <- felt[cbind(pairs[, 1], trial)] > felt[cbind(pairs[, 2], trial)]
      test <- data.frame(
        subject = trial %% cases$subjects[k], first = pairs[, 1], second = pairs[, 2],
        choice = ifelse(won, "first", "second"), trial
      )
      choices <- if (cases$named[k]) as_choices(test, trial = trial) else as_choices(test)
      gaps <- quietly(compare_quality(quiet_fit(choices)))
      mean(covers(gaps, truth[as.integer(gaps$first)] - truth[as.integer(gaps$second)]))
    }))
  })
  cases
}

# The usual interval takes the grades of a pair as independent, and knows of no position bias.
grades <- function(runs = count_runs(600)) {
  by_row(c(two = 2, four = 4), function(size) {
    rowMeans(replicate(runs, {
      truth <- spaced(size, 0.4)
      test <- simulation$draw_grades(
        truth, subjects = sample(6:24, 1), contents = sample(4:20, 1), taste = runif(1, 0, 0.4),
        content_sd = runif(1, 0, 0.4), lean = runif(1, 0, 0.4), lean_sd = runif(1, 0, 0.3),
        second = runif(1, 0.5, 0.85), kept = runif(1, 0.4, 1), whole = TRUE
      )
      ends <- paste0("q", c(size, 1))
      gap <- quietly(compare_quality(quiet_fit(test), "condition", pairs = rbind(ends)))
      own <- test[test$first %in% ends & test$second %in% ends, ]
      usual <- t.test(ifelse(own$second == ends[1], 1, -1) * own$grade)$conf.int
      c(
        coverage = 100 * covers(gap, 0.4), length = gap$conf.high - gap$conf.low,
        power = 100 * (gap$p.value < 0.05), usual = 100 * (usual[1] < 0.4 && 0.4 < usual[2])
      )
    }))
  })
}

careless <- function(runs = count_runs(100)) {
  eight <- spaced(8, 3)
  designs <- list(
    "12 subjects, 28 choices each" = list(truth = eight, subjects = 12),
    "30 subjects, 28 choices each" = list(truth = eight, subjects = 30),
    "6 subjects, 84 choices each" = list(truth = eight, subjects = 6, contents = 3),
    "30 who differ, 84 each" = list(truth = eight, subjects = 30, contents = 3, taste = 0.5),
    "15 with ties, 56 each" = list(truth = eight, subjects = 15, contents = 2, threshold = 0.6),
    "24 on a range of 1 JOD" = list(truth = spaced(8, 1), subjects = 24, contents = 3),
    "24 on A against B" = list(truth = c(0, 1), subjects = 24, contents = 30, taste = 0.4)
  )
  habits <- c("random", "first", "contrary", "attentive")
  cases <- expand.grid(third = habits, design = names(designs), stringsAsFactors = FALSE)
  figures <- t(sapply(seq_len(nrow(cases)), function(k) {
    design <- designs[[cases$design[k]]]
    design$habit <- c("attentive", "attentive", cases$third[k])
    third <- sprintf("s%02d", seq(3, design$subjects, 3))
    means <- rowMeans(replicate(runs, {
      design$other_truth <- sample(design$truth)
      choices <- do.call(draw_choices, design)
      fit <- quiet_fit(choices)
      ideal <- quiet_fit(choices, screen = if (cases$third[k] %in% habits[1:2]) third else "none")
      squares <- function(scores) mean((scores$estimate - truth_of(scores, design$truth))^2)
      excluded <- split(subjects(fit)$excluded, subjects(fit)$subject %in% third)
      c(squares(quality(fit)), squares(quality(ideal)), 100 * sapply(excluded, mean))
    }))
    c(ratio = sqrt(means[[1]] / means[[2]]), third.out = means[[4]], others.out = means[[3]])
  }))
  cbind(cases, figures)
}

cpu_time <- function(work, times = 1) median(replicate(times, cpu_seconds(work())))

# Both start from the table of choices, and end with scores and their standard errors.
speed <- function() {
  choices <- real_choices("light-field")
  peer <- function(rows) {
    labels <- sort(unique(c(rows$first, rows$second)))
    winner <- factor(ifelse(rows$choice == "first", rows$first, rows$second), labels)
    loser <- factor(ifelse(rows$choice == "first", rows$second, rows$first), labels)
    wins <- BradleyTerry2::countsToBinomial(table(winner, loser))
    BradleyTerry2::BTabilities(BradleyTerry2::BTm(
      cbind(wins$win1, wins$win2), wins$player1, wins$player2,
      family = binomial("probit")
    ))
  }
  methods <- c("thurstone", "bradley-terry", "calibrated")
  ten_times <- function(method) function() for (k in 1:10) fit_choices(choices, method)
  seconds <- c(
    BradleyTerry2 = cpu_time(function() lapply(split(choices, choices$content), peer), 9),
    sapply(methods, function(method) cpu_time(ten_times(method), 9) / 10)
  )
  print(rbind(seconds, ratio = seconds / seconds[1]), digits = 3)

  n <- 1e4
  first <- sample(n, 1e6, replace = TRUE)
  step <- function(most) sample(most, length(first), replace = TRUE)
  seconds <- list(
    "any two" = (first + step(n - 1) - 1) %% n + 1,
    "500 groups of 20" = (first - 1) %/% 20 * 20 + (first + step(19) - 1) %% 20 + 1,
    "10 groups of 1,000" = (first - 1) %/% 1000 * 1000 + (first + step(999) - 1) %% 1000 + 1,
    "a ring of near neighbours" = (first + step(5) - 1) %% n + 1
  )
  truth <- rnorm(n)
  t(sapply(seconds, function(second) {
    won <- truth[first] - truth[second] + rnorm(length(first), 0, simulation$jod) > 0
    million <- as_choices(data.frame(
      subject = step(5000), first, second, choice = ifelse(won, "first", "second")
    ))
    sapply(c("thurstone", "calibrated"), function(m) cpu_time(function() quiet_fit(million, m)))
  }))
}

prompts <- function(n = 1e6) {
  truth <- spaced(20, 3)
  first <- sample(20, n, replace = TRUE)
  second <- (first + sample(19, n, replace = TRUE) - 1) %% 20 + 1
  won <- rlogis(n) < truth[first] - truth[second]
  by_row(c("1,000 prompts" = 1e3, "100,000 prompts" = 1e5), function(size) {
    test <- as_choices(data.frame(
      subject = sample(2000, n, replace = TRUE), content = sample(size, n, replace = TRUE),
      first, second, choice = ifelse(won, "first", "second")
    ))
    c(
      fit = cpu_seconds(fit <- fit_choices(test, "bradley-terry")),
      rank = cpu_seconds(conditions(fit, rank = TRUE))
    )
  })
}

run_parts(
  textbook = textbook, halves = halves, coverage = stimuli_part, conditions = conditions_part,
  rankings = rankings, grades = grades, careless = careless, speed = speed, prompts = prompts
)
