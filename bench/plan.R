# How well plan_test() predicts.
source("bench/setup.R")

half_width <- function(table) median(table$conf.high - table$conf.low, na.rm = TRUE) / 2

# The median ratio of predicted to real half-widths over 20 pilots, and the median miss.
judge_pilots <- function(votes) {
  fit <- fit_quietly(votes, chosen_method)
  real <- c(half_width(quality(fit)), half_width(quietly(compare_quality(fit, "condition"))))
  kept <- sum(!subjects(fit)$excluded)
  ratio <- replicate(20, {
    pilot <- votes[votes$subject %in% sample(unique(votes$subject), 8), ]
    plan <- quietly(plan_test(fit_scores(pilot, chosen_method), kept))
    c(plan$half.width.stimulus, plan$half.width.difference) / real
  })
  c(
    setNames(apply(ratio, 1, median), c("stimulus", "difference")),
    setNames(apply(abs(ratio - 1), 1, median), c("stimulus.miss", "difference.miss")),
    attr(quietly(plan_test(fit)), "components")
  )
}

# Half-widths predicted from 8 subjects over the real ones, and the tests' components.
pilots <- function() {
  read <- function(...) read.csv(data_file(...))
  labs <- c(
    "vqeg-hd3", paste0("vqeg-hdtv-", 1:6), "mushra-codecs",
    paste0("frtv-", c("525-low", "525-high", "625-low", "625-high"))
  )
  tests <- sapply(labs, function(name) read("tidy", paste0(name, ".csv")), simplify = FALSE)
  for (name in paste0("avt-uhd1-test", 1:2)) {
    stimuli <- read("metrics", paste0(name, "-stimuli.csv"))
    stimuli$condition <- paste(stimuli$codec, stimuli$resolution, stimuli$target_bitrate)
    votes <- read("metrics", paste0(name, "-votes.csv"))
    tests[[name]] <- merge(votes, stimuli[c("stimulus", "content", "condition")])
    tests[[paste(name, "by codec")]] <- merge(votes, stimuli[c("stimulus", "content", "codec")])
  }
  round(by_row(tests, judge_pilots), 2)
}

# The half-width of a difference that is predicted for a crowd's own size, and the real one.
crowd <- function() {
  fit <- fit_quietly(read_real("vcc2020-en"), chosen_method)
  plan <- quietly(plan_test(fit, sum(!subjects(fit)$excluded)))
  real <- half_width(quietly(compare_quality(fit, "condition")))
  round(c(plan = plan$half.width.difference, real = real, attr(plan, "components")), 3)
}

# The first two conditions lie `difference` apart. Subjects differ in noise, and vote from 1 to 5.
draw_test <- function(subjects, contents, taste, content, votes, difference, conditions = 4) {
  grid <- expand.grid(k = seq_len(conditions), c = seq_len(contents))
  quality <- 3 + c(difference, 0, -0.4, 0.5)[grid$k] + rnorm(contents, sd = 0.3)[grid$c] +
    rnorm(nrow(grid), sd = content)
  j <- rep(seq_len(nrow(grid)), each = votes)
  i <- as.vector(replicate(nrow(grid), sample(subjects, votes)))
  score <- quality[j] + rnorm(subjects, sd = 0.3)[i] +
    matrix(rnorm(subjects * conditions, sd = taste), subjects)[cbind(i, grid$k[j])] +
    rnorm(length(j), sd = rlnorm(subjects, log(0.55), 0.2)[i])
  data.frame(
    subject = i, stimulus = j, content = grid$c[j], condition = grid$k[j],
    score = pmin(5, pmax(1, round(score)))
  )
}

# In per cent: predicted from pilots of 12 subjects by 12 contents, and simulated.
power_part <- function() {
  cases <- data.frame(
    subjects = c(24, 24, 8, 60, 15, 12, 100), contents = c(8, 8, 4, 6, 30, 6, 20),
    taste = c(0.15, 0.15, 0.15, 0.1, 0.3, 0, 0.2), content = c(0.25, 0.25, 0.25, 0.3, 0.1, 0, 0.2),
    votes = c(24, 24, 8, 60, 15, 12, 6), difference = c(0.3, 0.5, 0.8, 0.5, 0.3, 0.3, 0.3)
  )
  power <- t(sapply(split(cases, seq_len(nrow(cases))), function(case) {
    set.seed(1)
    found <- replicate(count_runs(1000), {
      fit <- fit_quietly(do.call(draw_test, case), chosen_method)
      unlist(quietly(compare_quality(fit, "condition", pairs = 1:2))[c("estimate", "p.value")])
    })
    # The ends of the scale take a little off the difference.
    predicted <- replicate(150, {
      pilot <- draw_test(12, 12, case$taste, case$content, 12, case$difference)
      plan_test(
        fit_quietly(pilot, chosen_method), case$subjects, case$contents, mean(found[1, ]),
        votes_per_stimulus = case$votes
      )$power
    })
    100 * c(simulated = mean(found[2, ] < 0.05), predicted = median(predicted), sd = sd(predicted))
  }))
  cases <- cases[c("subjects", "contents", "votes", "difference")]
  data.frame(cases, round(power), row.names = NULL)
}

run_parts(pilots = pilots, crowd = crowd, power = power_part)
