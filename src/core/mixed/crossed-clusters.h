// The covariance of the conditions' scores clustered on subjects, on contents and on both, beside
// what a fitted mixed model expects of each.
#pragma once

#include <array>

#include "moderated.h"

namespace opinionscores {

struct FittedGrouping {
  Integers level;  // of each vote
  double variance;
  bool is_removed;  // whether its predicted effects are taken out of the residuals
};

struct ClusterFactor {
  std::size_t term;  // of its main effects, which are removed
  bool is_sampled;
  Vector effect;
  Matrix loading;  // of each effect, in a column, on each score; empty if too costly
};

struct CrossedVotes {
  Integers condition;
  Vector residual;
  Vector share;                          // of each vote in its condition; empty for the model's
  std::vector<FittedGrouping> terms;     // noise first
  std::array<ClusterFactor, 2> factors;  // subjects and contents
};

// The error variance of each level's predicted effect, were the conditions' scores known.
Vector prediction_variance(const std::vector<FittedGrouping>& terms, std::size_t term);

std::vector<ClusterSide> cluster_sides(const CrossedVotes& votes, const Runtime& runtime);

}  // namespace opinionscores
