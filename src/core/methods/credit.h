// How much each subject counts in the default's scores of conditions. With few votes from each, the
// attention rule cannot be sure enough to exclude those who vote at random, and counted in full
// they shrink every difference. Noise is further evidence, but none by itself: a taste and a wide
// use of the scale are noisy too. So a subject loses credit only where both speak against them.
// With p their standing under the rule, and r their v^2 over the median subject's, they count
//
//   p / (p + (1 - p) ((r / 1.25)^4 - 1)).
#ifndef OPINIONSCORES_CORE_METHODS_CREDIT_H_
#define OPINIONSCORES_CORE_METHODS_CREDIT_H_

#include <algorithm>
#include <cmath>

#include "../order.h"
#include "fit.h"

namespace opinionscores {

// Up to this r, noise is no evidence at all.
inline constexpr double kUsualNoiseRatio = 1.25;
// Beyond it the odds of random voting grow with this power. In simulated crowds a lower one left
// more such votes in.
inline constexpr double kNoiseEvidencePower = 4;
// Among subjects who rate this share of the stimuli, and at least so many, screening has done what
// can be done: members of a minority that it missed would lose credit for their taste.
inline constexpr double kAmpleShareRated = 0.25;
inline constexpr double kAmpleVotes = 12;
// The errors of conditions divide by weights.
inline constexpr double kLeastCredit = 0.01;

inline Vector credit_subjects(const Fit& fit, const Flags& excluded, const Vector& standing) {
  Vector credit = Vector::Ones(standing.size());
  const double ample = std::max(kAmpleVotes, kAmpleShareRated * fit.quality.size());
  const Flags doubted = standing < 1 && !excluded && fit.votes_cast.cast<double>() < ample;
  if (!doubted.any()) return credit;
  const Vector variance = excluded.select(kUnknown, fit.inconsistency.square());
  const Vector excess = variance / median(variance) / kUsualNoiseRatio;
  for (int i = 0; i < credit.size(); ++i) {
    if (!doubted[i] || !std::isfinite(excess[i]) || excess[i] <= 1) continue;
    const double evidence = std::pow(excess[i], kNoiseEvidencePower) - 1;
    credit[i] = std::max(kLeastCredit, standing[i] / (standing[i] + (1 - standing[i]) * evidence));
  }
  return credit;
}

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_METHODS_CREDIT_H_
