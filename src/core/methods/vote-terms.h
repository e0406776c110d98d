// What a fit says of single votes.
#ifndef OPINIONSCORES_CORE_METHODS_VOTE_TERMS_H_
#define OPINIONSCORES_CORE_METHODS_VOTE_TERMS_H_

#include <algorithm>
#include <cmath>
#include <memory>

#include "../types.h"
#include "response.h"

namespace opinionscores {

// A vote's variance is a part from its subject plus a part from its stimulus, in squared `unit`s,
// times what the response makes of its place on the scale.
struct VoteTerms {
  static constexpr double kLeastVariance = 1e-8;  // keeps a collapsed weight finite

  double fitted(int i, int j) const { return response->mean(i, j); }
  double variance(int i, int j) const { return subject_variance[i] + stimulus_variance[j]; }
  double sd(int i, int j) const {
    return unit * std::sqrt(variance(i, j) * response->variance_factor(i, j));
  }

  // A stimulus's quality is the mean of its votes, less their subjects' bias, with these weights.
  double weight(int i, int j, int repetitions) const {
    if (rescued[j]) return rescued_weight[i];
    const bool by_vote = weigh_by_variance && subject_weight[i] > 0;
    const double single =
        by_vote ? 1 / std::max(variance(i, j), kLeastVariance) : subject_weight[i];
    return single * response->weight_factor(i, j) / (1 + (repetitions - 1) * repeat_correlation);
  }

  std::unique_ptr<const Response> response;
  Vector stimulus_variance;
  Flags rescued;
  Vector subject_variance;
  Vector subject_weight;
  double unit;
  bool weigh_by_variance;
  Vector rescued_weight;
  double repeat_correlation;
};

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_METHODS_VOTE_TERMS_H_
