# How often the intervals of compare_rates() hold a known saving.
source("bench/setup.R")

shapes <- list(
  logistic = function(x) 1 + 4 * plogis(1.2 * x),
  saturating = function(x) 4.7 - 1.2 * exp(-0.55 * x),
  shallow = function(x) 3 + 0.4 * x
)

# The new codec needs `ratio` times the rate, give or take `varies` in the logarithm by content.
# Subjects differ in bias and noise, and by `taste` in how they like the codec. They vote from 1 to
# 5 in whole numbers, so their mean is not the curve itself: that leaves the saving as it is.
draw_test <- function(subjects = 24, contents = 6, rates = 5, shape = "logistic", varies = 0.15,
                      taste = 0, resolutions = 1, panel = "full", ratio = 0.7, ladder = exp(3.6),
                      published = FALSE) {
  shift <- log(ratio) + rnorm(contents, sd = varies)
  stimuli <- expand.grid(
    step = log(ladder) * seq(-0.5, 0.5, length.out = rates),
    resolution = seq_len(resolutions), codec = c("old", "new"), content = seq_len(contents)
  )
  offset <- 1.5 * (stimuli$resolution - (resolutions + 1) / 2)
  stimuli$bitrate <- 2000 * exp(stimuli$step + offset + rnorm(nrow(stimuli), sd = 0.03))
  stimuli$stimulus <- seq_len(nrow(stimuli))
  new <- stimuli$codec == "new"
  x <- log(stimuli$bitrate / 2000) - rnorm(contents, sd = 0.3)[stimuli$content] -
    new * shift[stimuli$content]
  # A resolution is at its best around its own rates.
  quality <- shapes[[shape]](x - (resolutions > 1) * (0.3 * x + 0.1 * (x - offset)^2))
  j <- rep(stimuli$stimulus, subjects)
  i <- rep(seq_len(subjects), each = nrow(stimuli))
  score <- quality[j] + rnorm(subjects, sd = 0.3)[i] + new[j] * rnorm(subjects, sd = taste)[i] +
    rnorm(length(j), sd = rlnorm(subjects, log(0.6), 0.25)[i])
  votes <- data.frame(subject = i, lapply(stimuli, `[`, j), score = pmin(5, pmax(1, round(score))))
  seen <- switch(panel, full = TRUE, sparse = runif(length(j)) < 0.2, split = new[j] == i %% 2)
  list(votes = votes[seen, ], truth = 100 * expm1(c(shift, log(ratio))), published = published)
}

measure <- function(test) {
  fit <- fit_quietly(test$votes, chosen_method)
  if (test$published) fit <- quality(fit, keep = c("bitrate", "codec"))
  table <- quietly(compare_rates(fit, "bitrate", "codec", "old"))
  truth <- test$truth[ifelse(table$overall, nrow(table), as.integer(table$content))]
  holds <- table$rate.low <= truth & truth <= table$rate.high
  each <- !table$overall
  c(
    "coverage, contents" = 100 * mean(holds[each], na.rm = TRUE),
    "coverage, overall" = 100 * holds[!each], "mean change" = table$rate.change[!each],
    "CI length" = (table$rate.high - table$rate.low)[!each],
    "contents extended" = 100 * mean(table$n.extrapolated[each]),
    "contents without CI" = 100 * mean(is.na(holds[each]))
  )
}

narrow <- list(contents = 20, rates = 4, ratio = 0.5, varies = 0.5, ladder = 4)
designs <- list(
  "24 subjects, 6 contents, 5 rates" = list(),
  "the same saving in all contents" = list(varies = 0),
  "subject by codec interaction" = list(taste = 0.25),
  "12 subjects, 4 contents, 4 rates" = list(12, 4, 4),
  "15 subjects, 12 contents, 8 rates" = list(15, 12, 8, varies = 0.05),
  "saturating curves" = list(rates = 4, shape = "saturating"),
  "shallow curves" = list(shape = "shallow"),
  "three resolutions" = list(rates = 4, resolutions = 3),
  "each subject sees one codec" = list(30, panel = "split"),
  "50 subjects see a fifth each" = list(50, panel = "sparse"),
  "published scores" = list(published = TRUE),
  "fourfold ladder, half the rate" = narrow,
  "the same, saturating" = c(narrow, shape = "saturating"),
  "the same, shallow" = c(narrow, shape = "shallow"),
  "the same, 6 contents" = replace(narrow, "contents", 6)
)
run_parts(designs = function() {
  round(by_row(designs, function(design) {
    set.seed(1)
    average(200, function() measure(do.call(draw_test, design)))
  }), 1)
})
