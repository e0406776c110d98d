// What a fit says of the single vote of subject i on stimulus j.
#pragma once

#include "bounded-scale.h"

namespace opinionscores {

// A vote is expected at level + shift: at its quality plus its bias, or, for the model of
// bounded.cpp, at that place on the scale. Weights are for the level.
struct Response {
  bool is_bounded() const { return precision.size() > 0; }
  double place(int i, int j) const { return place_at(level[j] + shift[i]); }
  double mean(int i, int j) const {
    return is_bounded() ? score_at(place(i, j), low, high) : level[j] + shift[i];
  }

  // What the vote's place on the scale multiplies its variance by, and its weight.
  double variance_factor(int i, int j) const {
    return is_bounded() ? room_at(place(i, j)) / precision[j] : 1;
  }
  // Where the noise could not be measured there is no precision, and the votes count alike.
  double weight_factor(int i, int j) const {
    return is_bounded() && precision[j] > 0 ? room_at(place(i, j)) * precision[j] : 1;
  }

  Vector level;
  Vector shift;
  Vector precision = {};
  double low = kUnknown;
  double high = kUnknown;
};

// A vote's variance is a part from its subject plus a part from its stimulus, in squared `unit`s,
// times what the response makes of its place on the scale.
struct VoteTerms {
  static constexpr double kLeastVariance = 1e-8;  // keeps a collapsed weight finite

  double variance(int i, int j) const { return subject_variance[i] + stimulus_variance[j]; }
  double sd(int i, int j) const {
    return unit * std::sqrt(variance(i, j) * response.variance_factor(i, j));
  }

  // A stimulus's quality is the mean of its votes, less their subjects' bias, with these weights.
  double weight(int i, int j, double repetitions) const {
    if (rescued[j]) return rescued_weight[i];
    const bool by_vote = weigh_by_variance && subject_weight[i] > 0;
    const double single =
        by_vote ? 1 / std::max(variance(i, j), kLeastVariance) : subject_weight[i];
    return single * response.weight_factor(i, j) / (1 + (repetitions - 1) * repeat_correlation);
  }

  Response response;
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
