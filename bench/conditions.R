# How often the intervals of conditions, of differences and of emmeans' contrasts hold the truth.
source("bench/setup.R")

# Conditions come in equal pairs. Contents differ, and suit some conditions more than others;
# subjects differ in bias, in noise, and in their taste for conditions and for contents.
draw_test <- function(subjects, contents, votes = NULL, uneven = FALSE, effect = 0.3,
                      taste = 0.25) {
  truth <- rep(c(2.2, 3, 3.8), each = 2)
  grid <- expand.grid(condition = seq_along(truth), content = seq_len(contents))
  quality <- truth[grid$condition] + rnorm(contents, sd = effect)[grid$content] +
    rnorm(nrow(grid), sd = effect * 2 / 3)
  test <- simulate_votes(
    subjects, nrow(grid), votes,
    quality = quality, bias = rnorm(subjects, sd = 0.35),
    activity = if (uneven) 1 / sqrt(seq_len(subjects))
  )
  i <- match(test$subject, unique(test$subject))
  j <- match(test$stimulus, sort(unique(test$stimulus)))
  likes <- function(what, sd) matrix(rnorm(subjects * max(what), sd = sd), subjects)[cbind(i, what)]
  test$score <- test$score + likes(grid$condition[j], taste) + likes(grid$content[j], taste / 2)
  test$condition <- as.character(grid$condition[j])
  test$codec <- c("old", "new")[2 - grid$condition[j] %% 2]
  test$rate <- (grid$condition[j] + 1) %/% 2
  test$content <- as.character(grid$content[j])
  list(votes = test, truth = setNames(truth, seq_along(truth)))
}

# The codecs are equal at every rate, and quality rises evenly with the rate.
measure_contrasts <- function(fit) {
  grid <- suppressWarnings(emmeans::emmeans(fit, ~ codec * rate))
  holds_zero <- function(weights) {
    rows <- emmeans::contrast(grid, weights, adjust = "none")
    100 * mean(summary(rows)$p.value >= 0.05)
  }
  slopes <- list(linear = c(1, -1, 0, 0, -1, 1), bend = c(1, -1, -2, 2, 1, -1))
  joint <- emmeans::test(emmeans::contrast(grid, slopes), joint = TRUE)
  c(
    main.effect = holds_zero(list(codec = rep(c(1, -1), 3), bend = rep(c(1, -2, 1), each = 2))),
    interaction = holds_zero(slopes), joint.false.alarm = 100 * (joint$p.value < 0.05)
  )
}

measure <- function(test) {
  fit <- fit_quietly(test$votes, chosen_method)
  scores <- conditions(fit)
  pairs <- compare_quality(fit, "condition", adjust = "none")
  gap <- test$truth[pairs$first] - test$truth[pairs$second]
  c(
    condition = coverage(scores, test$truth[scores$condition]), difference = coverage(pairs, gap),
    false.alarm = 100 * mean(pairs$p.value[gap == 0] < 0.05),
    if (requireNamespace("emmeans", quietly = TRUE)) measure_contrasts(fit)
  )
}

designs <- list(
  "full, 24 subjects x 8 contents" = list(24, 8),
  "full, 8 x 4" = list(8, 4),
  "full, 12 x 30" = list(12, 30),
  "full, 24 x 8, weak effects" = list(24, 8, effect = 0.1, taste = 0.1),
  "sparse, 100 x 30, 6 votes" = list(100, 30, 6),
  "sparse, 30 x 60, 4 votes" = list(30, 60, 4),
  "sparse, 200 x 12, 10 uneven" = list(200, 12, 10, TRUE),
  "sparse, 60 x 80, 5 uneven" = list(60, 80, 5, TRUE)
)
run_parts(designs = function() {
  round(by_row(designs, function(design) {
    set.seed(1)
    average(250, function() measure(do.call(draw_test, design)))
  }), 1)
})
