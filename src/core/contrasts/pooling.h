// Scores that borrow from the other stimuli of their condition and of their content.
#ifndef OPINIONSCORES_CORE_CONTRASTS_POOLING_H_
#define OPINIONSCORES_CORE_CONTRASTS_POOLING_H_

#include <vector>

#include "../design.h"
#include "pooling-trend.h"

namespace opinionscores {

// For each trait, such as the condition, the class of each stimulus, numbered from 0.
using Traits = std::vector<Integers>;

// What the scores' errors are made of, as variances in the design's unit.
struct ScoreNoise {
  Vector own;     // taken to be independent from one stimulus to the next
  Vector shared;  // with the stimulus's kin, so that pooling cannot remove it
  Vector own_df;
  NoiseTrend trend;
  double df = 0;  // of all residuals; 0 if the votes show no noise
};

// The design holds the votes that a fit used, with the weights that it gave them. `predicted` is
// roughly the score that each stimulus's kin predict.
ScoreNoise measure_score_noise(Design& design, const Traits& traits, const Vector& predicted,
                               bool bias_removed);

enum class PoolFault { kNone, kNoNoise, kTooTangled, kNotConverged };

// In the caller's unit.
struct PooledScores {
  Vector estimate;
  Vector error;
  Vector df;
  PoolFault fault = PoolFault::kNone;
};

// A stimulus without votes has an unknown score, and keeps it. `least_error` is for the scores that
// are less sure than their votes suggest.
PooledScores pool_scores(Design& design, const Vector& score, const Vector& least_error,
                         const Traits& traits, bool bias_removed);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_CONTRASTS_POOLING_H_
