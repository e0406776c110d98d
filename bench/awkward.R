# Tests whose subjects do not follow the model: how often the intervals hold, beside lme4's.
source("bench/setup.R")

shared <- test_helpers("awkward")

designs <- list(
  "sound" = list(content_sd = 0.3, suit_sd = 0.15, taste_sd = 0.2),
  "sound, nothing but noise" = list(),
  "flat voters" = list(levels = c(3, 4), noise = 1, flat = 0.25),
  "flat voters, noisy" = list(levels = c(3, 3.6), blind = 0.4, content_sd = 0.2),
  "flat voters, 60 x 30" = list(60, 30, levels = c(3, 3.7), noise = 0.9, flat = 0.12),
  "flat voters, 12 x 12" = list(12, 12, levels = c(3, 4.3), noise = 1.1, flat = 0.25),
  "ceiling" = list(levels = c(5.2, 4.7), bias_sd = 0.5, scale = c(1, 5)),
  "ceiling, slight" = list(levels = c(5.3, 5.05), bias_sd = 0.5, scale = c(1, 5)),
  "floor, 4 conditions" = list(levels = 3:6 / 4, bias_sd = 0.5, content_sd = 0.2, scale = c(1, 5)),
  "reach" = list(reach_sd = 0.5, content_sd = 0.2),
  "reach, 12 x 20, large gaps" = list(
    12, 20, levels = c(1.8, 3, 4.2), reach_sd = 0.3, content_sd = 0.3
  ),
  "reach, same noise" = list(levels = c(2.5, 3.5), reach_sd = 0.5, noise_follows = FALSE),
  "minority" = list(levels = c(3, 4), minority = 0.25),
  "minority, contents differ" = list(levels = c(3, 4), minority = 0.25, content_sd = 0.5),
  "minority, 40 x 30, slight" = list(40, 30, minority = 0.25, content_sd = 0.2),
  "between" = list(between = TRUE, content_sd = 0.3),
  "between, 4 conditions" = list(levels = 5:8 / 2, between = TRUE, content_sd = 0.3, suit_sd = 0.1),
  "between, contents differ much" = list(between = TRUE, content_sd = 1, bias_sd = 0.25),
  "between, 48 x 40, shared clip" = list(
    48, 40, between = TRUE, shared_clips = 1, content_sd = 0.3
  ),
  "between, shared clip" = list(
    between = TRUE, shared_clips = 1, content_sd = 0.3, taste_sd = 0.15
  ),
  "between, 2 shared subjects" = list(between = TRUE, shared_subjects = 2, taste_sd = 0.2),
  "easy contents" = list(easy = 0.5, content_sd = 0.5),
  "easy contents, suited" = list(
    24, 16, levels = 6:8 / 2, easy = 0.5, content_sd = 0.4, suit_sd = 0.2
  ),
  "own contents, 1 shared" = list(24, 21, overlap = 1, content_sd = 0.3, suit_sd = 0.2),
  "own contents, 4 shared" = list(24, 12, overlap = 4, content_sd = 0.3, suit_sd = 0.2),
  "sparse" = list(60, 30, levels = 5:8 / 2, filled = 0.1, content_sd = 0.3, taste_sd = 0.25),
  "mixed: ceiling, reach, minority" = list(
    levels = c(4.3, 5), reach_sd = 0.3, minority = 0.2, content_sd = 0.3, scale = c(1, 5)
  ),
  "mixed: between, easy, flat" = list(
    40, 16, between = TRUE, easy = 0.5, content_sd = 0.4, flat = 0.1
  ),
  "many conditions, 6 contents" = list(24, 6, levels = 4:9 / 2, content_sd = 0.3, suit_sd = 0.2)
)

# The last condition less the first, with crossed random effects and Satterthwaite's freedom.
by_lme4 <- function(test) {
  votes <- test$votes
  votes$condition[is.na(votes$condition)] <- "shared"
  model <- score ~ condition + (1 | subject) + (1 | content) + (1 | subject:condition) +
    (1 | content:condition)
  fit <- quietly(lmerTest::lmer(model, votes))
  row <- stats::coef(summary(fit))[paste0("condition", names(test$truth)[length(test$truth)]), ]
  reach <- row[["Std. Error"]] * stats::qt(0.975, row[["df"]])
  c(abs(row[["Estimate"]] - test$truth[[length(test$truth)]] + test$truth[[1]]) <= reach, reach)
}

measure_design <- function(design) {
  set.seed(1)
  tests <- replicate(count_runs(1000), do.call(shared$draw_awkward, design), simplify = FALSE)
  each <- vapply(tests, shared$measure_awkward, numeric(8), method = chosen_method)
  ours <- rowMeans(each, na.rm = TRUE)
  # lme4 is slow, so it is fitted to the first few tests only.
  few <- seq_len(count_runs(30))
  peer <- rowMeans(vapply(tests[few], by_lme4, numeric(2)))
  c(
    100 * ours[c("difference", "condition", "stimulus")], kept = ours[["kept"]] / ours[["true"]],
    100 * ours[c("excluded", "warned")], lme4.covers = 100 * peer[1],
    over.lme4 = mean(each["reach", few]) / peer[2]
  )
}

run_parts(designs = function() round(by_row(designs, measure_design), 2))
