# The mixed model of conditions: coverage, length and power in designs drawn at random, F tests,
# real panels, and time beside lme4. The method was developed on other seeds than these.
source("bench/setup.R")

shared <- test_helpers("designs")

measure_design <- function(layout, behaviour) {
  test <- shared$draw_design(layout, behaviour)
  fit <- fit_quietly(test$votes, chosen_method)
  pairs <- lapply(c(moderated = "moderated", pooled = "pooled"), function(variance) {
    quietly(compare_quality(fit, "condition", "none", variance = variance))
  })
  truth <- test$truth[pairs[[1]]$first] - test$truth[pairs[[1]]$second]
  has_first <- pairs[[1]]$first == "k1" | pairs[[1]]$second == "k1"
  # Only the pairs that hold the erratic condition are in doubt.
  counted <- if (behaviour == "one erratic condition") has_first else TRUE
  half_width <- function(table) median(table$conf.high - table$estimate)
  scores <- quietly(conditions(fit))
  c(
    condition = coverage(scores, test$truth[scores$condition]),
    difference = coverage(pairs$moderated[counted, ], truth[counted]),
    `difference, pooled` = coverage(pairs$pooled[counted, ], truth[counted]),
    power = 100 * mean(pairs$moderated$p.value < 0.05),
    `power, pooled` = 100 * mean(pairs$pooled$p.value < 0.05),
    `length over pooled` = half_width(pairs$moderated) / half_width(pairs$pooled)
  )
}

designs <- function() {
  set.seed(2026)
  kinds <- expand.grid(
    layout = names(shared$design_layouts), behaviour = names(shared$design_behaviours),
    run = seq_len(count_runs(30)), stringsAsFactors = FALSE
  )
  figures <- t(mapply(measure_design, kinds$layout, kinds$behaviour))
  mean_by <- function(kind) rowsum(figures, kind, reorder = FALSE) / c(table(kind)[unique(kind)])
  table <- rbind(all = colMeans(figures), mean_by(kinds$layout), mean_by(kinds$behaviour))
  cbind(round(table[, -6], 1), round(table[, 6, drop = FALSE], 2))
}

# Two codecs at four rates on six contents. Contents differ in how they suit codecs and rates.
f_tests <- function() {
  measure <- function(interaction) {
    votes <- expand.grid(subject = 1:20, content = 1:6, codec = 1:2, rate = 1:4)
    votes$stimulus <- do.call(paste, votes[-1])
    effect <- function(sd, ...) rnorm(1e4, sd = sd)[as.integer(base::interaction(votes[c(...)]))]
    votes$score <- 0.6 * votes$rate + interaction * (votes$codec - 1.5) * (votes$rate - 2.5) +
      effect(0.35, "subject") + effect(0.4, "content") + effect(0.25, "content", "rate") +
      effect(0.15, "content", "codec") + effect(0.15, "stimulus") +
      effect(0.15, "subject", "rate") + rnorm(nrow(votes), sd = 0.6)
    fit <- fit_quietly(votes, chosen_method)
    unlist(lapply(c(moderated = "moderated", pooled = "pooled"), function(variance) {
      p <- quietly(anova(fit, by = c("codec", "rate"), variance = variance))$p.value
      100 * c(codec = p[1] < 0.05, interaction = p[3] < 0.05)
    }))
  }
  cases <- c(`no effect` = 0, `an interaction alone` = 0.2)
  table <- round(by_row(cases, function(size) average(300, function() measure(size))), 1)
  `colnames<-`(table, sub("(.*)[.](.*)", "\\2, \\1", colnames(table)))
}

# How often the stimuli's scores from disjoint halves of a real panel agree.
panels <- function() {
  agree <- function(first, second) {
    half_widths <- (first$conf.high - first$estimate)^2 + (second$conf.high - second$estimate)^2
    100 * mean((first$estimate - second$estimate)^2 <= half_widths, na.rm = TRUE)
  }
  in_half <- function(x) x %in% sample(unique(x), length(unique(x)) / 2)
  figures <- by_row(lab_names(), function(name) {
    votes <- read_real(name)
    average(20, function() {
      first <- in_half(votes$subject)
      halves <- lapply(split(votes, first), fit_quietly, chosen_method)
      stimuli <- intersect(votes$stimulus[first], votes$stimulus[!first])
      vapply(c(`this panel` = "same", `a new panel` = "new"), function(subjects) {
        scores <- lapply(halves, function(fit) quality(fit, subjects = subjects))
        do.call(agree, unname(lapply(scores, function(x) x[match(stimuli, x$stimulus), ])))
      }, 0)
    })
  })
  round(t(apply(figures, 2, function(x) c(least = min(x), mean = mean(x), most = max(x)))), 1)
}

# Half the subjects like one stimulus and dislike the next, and the others the reverse.
divided_pairs <- function() {
  measure <- function(taste) {
    votes <- simulate_votes(24, 30, quality = rep(seq(2, 4, length.out = 15), each = 2))
    stimuli <- sort(unique(votes$stimulus))
    sign <- c(1, -1, rep(0, 28))[match(votes$stimulus, stimuli)]
    votes$score <- votes$score + sign * rnorm(24, sd = taste)[as.integer(factor(votes$subject))]
    pairs <- matrix(stimuli, ncol = 2, byrow = TRUE)
    p <- quietly(compare_quality(fit_scores(votes, chosen_method), adjust = "none", pairs = pairs))
    100 * c(divided = p$p.value[1] < 0.05, others = mean(p$p.value[-1] < 0.05))
  }
  round(by_row(c(`0.4` = 0.4, `0.8` = 0.8), function(sd) average(500, function() measure(sd))), 1)
}

speed <- function() {
  terms <- list(
    `vqeg-hd3` = c("content", "subject:condition", "content:condition", "subject:content"),
    `vcc2020-en` = c("stimulus", "subject:condition", "subject:stimulus")
  )
  round(by_row(names(terms), function(name) {
    votes <- read_real(name)
    # Other scores each time, since the last model is remembered.
    fits <- lapply(1:5, function(k) {
      votes$score[2] <- votes$score[2] + 1e-6 * k
      fit_quietly(votes, screen = "none")
    })
    ours <- median(vapply(fits, function(fit) cpu_seconds(quietly(conditions(fit))), 0))
    random <- sprintf("(1 | %s)", c("subject", terms[[name]]))
    formula <- reformulate(c("condition", random), "score")
    loadNamespace("lme4")
    theirs <- cpu_seconds(quietly(lme4::lmer(formula, as.data.frame(votes))))
    c(seconds = ours, `seconds, lme4` = theirs, ratio = ours / theirs)
  }), 3)
}

# 500,000 votes by 50,000 subjects on 100,000 stimuli.
large <- function() {
  round(by_row(c(`20 conditions` = 20, `500 conditions` = 500), function(k) {
    stimulus <- rep(seq_len(1e5), each = 5)
    votes <- data.frame(
      subject = sample(rep(seq_len(5e4), 10)), stimulus = stimulus,
      condition = stimulus %% k + 1, content = (stimulus - 1) %/% k + 1
    )
    truth <- rnorm(k, 3, 0.5)
    votes$score <- truth[votes$condition] + rnorm(5e4, sd = 0.4)[votes$subject] +
      rnorm(1e5 / k, sd = 0.3)[votes$content] + rnorm(1e5, sd = 0.3)[stimulus] +
      rnorm(5e5, sd = 0.65)
    fit <- fit_quietly(votes)
    seconds <- cpu_seconds(quietly(conditions(fit)))
    pairs <- quietly(compare_quality(fit, "condition"))
    peak <- grep("VmHWM", readLines("/proc/self/status"), value = TRUE)
    c(
      seconds = seconds, `peak, GB` = as.numeric(gsub("\\D", "", peak)) / 1e6,
      coverage = coverage(pairs, truth[as.integer(pairs$first)] - truth[as.integer(pairs$second)])
    )
  }), 1)
}

run_parts(
  designs = designs, f_tests = f_tests, panels = panels, divided_pairs = divided_pairs,
  speed = speed, large = large
)
