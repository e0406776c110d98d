// Scores that borrow from related stimuli: those of their condition or content, or with like
// covariates.
#pragma once

#include "../design.h"
#include "../linear/matrices.h"
#include "pooling-trend.h"

namespace opinionscores {

// For each trait, such as the condition, the class of each stimulus, numbered from 0.
using Traits = std::vector<Integers>;

// What the scores' errors are made of, as variances in the design's unit.
struct ScoreNoise {
  Vector own;     // taken to be independent from one stimulus to the next
  Vector shared;  // with related stimuli, so that pooling cannot remove it
  Vector own_df;
  NoiseTrend trend;
  double df = 0;  // of all residuals; 0 if the votes show no noise
};

// The design holds the votes that a fit used, with the weights that it gave them. `predicted` is
// roughly the score that related stimuli predict for each.
ScoreNoise measure_score_noise(Design& design, const Traits& traits, const Vector& predicted,
                               bool bias_removed);

// The design's stimuli come first. Any after them, like any without votes, have an unknown score.
struct PoolingModel {
  Vector score;
  std::vector<Sparse> terms;  // random, with a row for each stimulus
  Traits traits;              // of the design's stimuli
  Vector least_se;            // of these, for scores that are less sure than their votes suggest
  bool bias_removed;
  Traits curved = {};  // of all stimuli: the classes that have their own curves in the covariates
};

// In the caller's unit. All are empty if the votes show no noise.
struct PooledScores {
  Vector estimate;
  Vector se;
  Vector df;
  Vector unpooled_se;
  Vector standard_residual;  // of a stimulus's own score, against what the others predict
  bool converged = true;
};

// Throws std::length_error if the terms are too many, and too freely mixed, to factorise.
PooledScores pool_scores(Design& design, const PoolingModel& pooling);

}  // namespace opinionscores
