// The model of a panel, for votes and for choices: each subject is of one of a few kinds, whose
// shares are unknown. The first kind follows the panel, and is at least half of it. The shares have
// Jeffreys's Dirichlet prior and are integrated out by collapsed variational Bayes (Asuncion et al.
// 2009): a subject's prior is the count of the others in each kind. So subjects who are odd in one
// way add to the evidence against each other, and nobody adds to that against themselves.
#pragma once

#include "../types.h"

namespace opinionscores {

// Nobody is judged on fewer votes or choices, nor in a smaller panel: of two who disagree, neither
// can be blamed.
inline constexpr int kLeastVotes = 5;
inline constexpr int kLeastSubjects = 3;
// The probability under which an explanation is ruled out, unless the user sets another.
inline constexpr double kUsualThreshold = 0.05;
// In standard errors: evidence that chance gives once in a thousand times.
inline constexpr double kStrongEvidence = 3.1;

// Why a subject whom the rule does not clear is kept all the same.
enum Spared : int { kNotSpared, kTaste, kMirror, kSubtle, kUnsure, kFew, kUnchecked };

// Those who are not `judged` gave too few `answers`, or too few others answered the same.
inline Integers spare_unjudged(const Flags& judged, const Vector& answers) {
  const Integers few = Integers::Constant(judged.size(), kFew);
  return judged.select(int{kNotSpared}, (answers < kLeastVotes).select(few, int{kUnchecked}));
}

// A row for each kind, and a column for each subject.
template <int K>
using ByKind = Eigen::Array<double, K, Eigen::Dynamic>;

// The posterior probability of each kind. It is unknown for those who are not `judged`.
template <int K>
ByKind<K> classify(const ByKind<K>& log_likelihood, const Flags& judged) {
  using Kinds = Eigen::Array<double, K, 1>;
  constexpr double kJeffreys = 0.5;
  constexpr int kMostIterations = 200;
  constexpr double kTolerance = 0.01;  // relative, for the counts
  const ByKind<K> likelihood =
      (log_likelihood.rowwise() - log_likelihood.colwise().maxCoeff()).exp();
  ByKind<K> posterior = ByKind<K>::Zero(K, judged.size());
  Kinds count = Kinds::Constant(kJeffreys);
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    Kinds next = Kinds::Constant(kJeffreys);
    for (int i = 0; i < judged.size(); ++i) {
      if (!judged[i]) continue;
      Kinds weight = count - posterior.col(i);
      weight[0] = std::max(weight[0], weight.sum() - weight[0]);
      weight *= likelihood.col(i);
      posterior.col(i) = weight * (1 / weight.sum());
      next += posterior.col(i);
    }
    const bool settled = ((next - count).abs() < kTolerance * count).all();
    count = next;
    if (settled) break;
  }
  for (int i = 0; i < judged.size(); ++i) {
    if (!judged[i]) posterior.col(i).setConstant(kUnknown);
  }
  return posterior;
}

}  // namespace opinionscores
