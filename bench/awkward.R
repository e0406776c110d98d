# Tests whose subjects do not follow the model: how often the intervals of stimuli hold.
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

measure_design <- function(design) {
  set.seed(1)
  ours <- average(200, function() {
    shared$measure_awkward(do.call(shared$draw_awkward, design), chosen_method)
  })
  c(100 * ours[c("stimulus", "excluded", "warned")], kept = ours[["kept"]] / ours[["true"]])
}

run_parts(designs = function() round(by_row(designs, measure_design), 2))
