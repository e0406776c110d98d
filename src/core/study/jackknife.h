// A figure, and the same figure without each of several independent parts of the data.
#pragma once

#include "../types.h"

namespace opinionscores {

inline double jackknife_variance(const Vector& without) {
  const double parts = without.size();
  return parts < 2 ? kUnknown : (without - without.mean()).square().sum() * (parts - 1) / parts;
}

struct Jackknifed {
  double value = kUnknown;
  Vector without;
};

inline Jackknifed unknown_figure(Eigen::Index parts) {
  return {kUnknown, Vector::Constant(parts, kUnknown)};
}

// A ratio of two sums over the parts.
inline Jackknifed jackknifed_ratio(const Vector& sum, const Vector& count) {
  return {sum.sum() / count.sum(), (sum.sum() - sum) / (count.sum() - count)};
}

struct Interval {
  double estimate = kUnknown;
  double low = kUnknown;
  double high = kUnknown;
};

}  // namespace opinionscores
