# How well the calibrated estimator does, on simulated and on real votes.
source("bench/setup.R")

rms <- function(x) sqrt(mean(x^2, na.rm = TRUE))

designs <- list(
  "24 x 72" = list(subjects = 24, stimuli = 72, runs = 300),
  "9 x 60" = list(subjects = 9, stimuli = 60, runs = 300),
  "5 x 30" = list(subjects = 5, stimuli = 30, runs = 600),
  "24 x 12" = list(subjects = 24, stimuli = 12, runs = 600),
  "300 x 500, 8 votes" = list(subjects = 300, stimuli = 500, votes = 8, runs = 30),
  "600 x 500, 10 uneven" = list(subjects = 600, stimuli = 500, votes = 10, runs = 30, uneven = 1),
  "200 x 2000, 4 votes" = list(subjects = 200, stimuli = 2000, votes = 4, runs = 15)
)

draw_test <- function(design, variant) {
  inconsistency <- rlnorm(design$subjects, log(0.65), 0.25)
  if (!is.null(design$votes)) {
    inconsistency[sample(design$subjects, design$subjects / 10)] <- 1.8
  }
  simulate_votes(
    design$subjects, design$stimuli, design$votes,
    quality = if (variant == "equal quality") rnorm(design$stimuli, 3, 0.05),
    bias = if (variant %in% c("no bias", "identical")) 0,
    inconsistency = if (variant %in% c("equal noise", "identical")) 0.65 else inconsistency,
    activity = if (!is.null(design$uneven)) 1 / seq_len(design$subjects)
  )
}

measure_simulated <- function(votes) {
  truth <- votes$true_quality[!duplicated(votes$stimulus)]
  own <- votes[!duplicated(votes$subject), ]
  fit <- fit_quietly(votes)
  panel <- subjects(fit)
  holds <- function(low, high, truth) 100 * mean(low <= truth & truth <= high, na.rm = TRUE)
  at_level <- function(fit, level) coverage(quality(fit, level), truth)
  others <- lapply(c(mos = "mos", p913 = "p913", ap = "ap"), fit_quietly, votes = votes)
  c(
    quality = at_level(fit, 0.95), "at 80%" = at_level(fit, 0.8), "at 99%" = at_level(fit, 0.99),
    bias = holds(panel$bias.low, panel$bias.high, own$true_bias),
    inconsistency = holds(
      panel$inconsistency.low, panel$inconsistency.high, own$true_inconsistency
    ),
    "quality, by ap" = at_level(others$ap, 0.95), "excluded, %" = 100 * mean(panel$excluded),
    sapply(c(list(mse = fit), others), function(x) rms(coef(x) - truth)^2)
  )
}

simulated <- function(variant = "as stated") {
  result <- by_row(designs, function(design) {
    average(design$runs, function() measure_simulated(draw_test(design, variant)))
  })
  best <- apply(result[, c("mos", "p913", "ap")], 1, min)
  cbind(
    round(result[, 1:6], 1), round(result[, "excluded, %", drop = FALSE], 2),
    "RMSE ratio" = round(sqrt(result[, "mse"] / best), 2)
  )
}

variants <- function() {
  lapply(setNames(nm = c("identical", "equal noise", "no bias", "equal quality")), simulated)
}

compare_panels <- function(votes, size) {
  chosen <- sample(unique(votes$subject), 2 * size)
  panels <- list(chosen[seq_len(size)], chosen[-seq_len(size)])
  differences <- function(method) {
    both <- lapply(panels, function(x) quality(fit_quietly(votes[votes$subject %in% x, ], method)))
    second <- both[[2]][match(both[[1]]$stimulus, both[[2]]$stimulus), ]
    gap <- both[[1]]$estimate - second$estimate
    half_width <- function(scores) scores$conf.high - scores$estimate
    joint <- sqrt(half_width(both[[1]])^2 + half_width(second)^2)
    list(gap = gap - mean(gap, na.rm = TRUE), half_width = joint)
  }
  ours <- differences("calibrated")
  c(
    100 * mean(abs(ours$gap) <= ours$half_width, na.rm = TRUE),
    rms(ours$gap)^2, rms(differences("mos")$gap)^2
  )
}

split_panels <- function() {
  result <- by_row(lab_names(), function(name) {
    votes <- read_real(name)[c("subject", "stimulus", "score")]
    unlist(lapply(c(six = 6, half = length(unique(votes$subject)) %/% 2), function(size) {
      means <- average(90, function() compare_panels(votes, size))
      c(agree = means[1], over.mos = sqrt(means[2] / means[3]))
    }))
  })
  round(rbind(result, mean = colMeans(result)), 3)
}

crowds <- function() {
  methods <- c("calibrated", "p913", "mos", "ap")
  result <- by_row(crowd_names, function(name) {
    votes <- read_real(name)
    average(9, function() {
      shuffled <- sample(nrow(votes))
      withheld <- shuffled[!duplicated(votes$stimulus[shuffled])]
      fits <- lapply(setNames(nm = methods), fit_quietly, votes = votes[-withheld, ])
      error <- function(fit) rms(coef(fit)[votes$stimulus[withheld]] - votes$score[withheld])
      with_bias <- function(fit) rms(predict(fit, votes[withheld, ]) - votes$score[withheld])
      c(sapply(fits, error), with_bias = sapply(fits[c("calibrated", "p913", "ap")], with_bias))
    })
  })
  colnames(result) <- sub("with_bias.(.*)", "\\1, with bias", colnames(result))
  round(result, 3)
}

careless <- function() {
  votes <- read_real("nflx-public")
  clean <- coef(fit_scores(votes))
  error <- function(votes) rms(coef(fit_quietly(votes))[names(clean)] - clean)^2
  result <- by_row(c("shuffled", "constant", "reversed"), function(type) {
    sapply(setNames(nm = c(1, 2, 4, 6, 8, 10)), function(n) {
      means <- average(60, function() {
        chosen <- sample(unique(votes$subject), n)
        spoiled <- corrupt_votes(votes, chosen, type = type)
        c(error(spoiled), error(votes[!votes$subject %in% chosen, ]))
      })
      sqrt(means[1] / means[2])
    })
  })
  panel <- subjects(fit_scores(read_real("nflx-public-4-outliers")))
  list(over.removal = round(result, 3), set.aside = panel$subject[panel$excluded])
}

# Ten of 26 subjects attend in part. Each method's error is against its own fit to the clean votes.
lazy <- function() {
  votes <- read_real("nflx-public")
  at_times <- function(score, share, other) ifelse(runif(length(score)) < share, other, score)
  habits <- list(
    "at random half the time" = function(x) at_times(x, 0.5, sample(5, length(x), TRUE)),
    "on 40% of the range" = function(score) round(3 + 0.4 * (score - 3)),
    "3, seven times in ten" = function(score) at_times(score, 0.7, 3)
  )
  methods <- setNames(nm = c("calibrated", "mos", "ap"))
  clean <- lapply(methods, function(method) coef(fit_quietly(votes, method)))
  result <- by_row(habits, function(habit) {
    sqrt(average(60, function() {
      spoiled <- votes
      rows <- votes$subject %in% sample(unique(votes$subject), 10)
      spoiled$score[rows] <- habit(votes$score[rows])
      sapply(methods, function(method) rms(coef(fit_quietly(spoiled, method)) - clean[[method]])^2)
    }))
  })
  round(result, 3)
}

clean <- function() {
  result <- by_row(lab_names(), function(name) {
    votes <- read_real(name)
    fit <- fit_quietly(votes)
    size <- glance(fit)
    c(
      from.ap = rms(coef(fit) - coef(fit_quietly(votes, "ap"))), aside = size$n.excluded,
      full = size$nobs == size$n.subjects * size$n.stimuli, top = max(votes$score),
      iterations = size$iterations
    )
  })
  round(result, 4)
}

run_parts(
  simulated = simulated, variants = variants, split = split_panels, crowds = crowds,
  careless = careless, lazy = lazy, clean = clean
)
