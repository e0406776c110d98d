// A figure, and the same figure without each of several independent parts of the data.
#ifndef OPINIONSCORES_CORE_STUDY_JACKKNIFE_H_
#define OPINIONSCORES_CORE_STUDY_JACKKNIFE_H_

#include "../types.h"

namespace opinionscores {

inline double jackknife_variance(const Vector& without) {
  const double parts = without.size();
  return parts < 2 ? kUnknown : (without - without.mean()).square().sum() * (parts - 1) / parts;
}

struct Jackknifed {
  explicit Jackknifed(Eigen::Index parts = 0) : without(Vector::Constant(parts, kUnknown)) {}

  double value = kUnknown;
  Vector without;
};

struct Interval {
  double estimate = kUnknown;
  double low = kUnknown;
  double high = kUnknown;
};

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_STUDY_JACKKNIFE_H_
