// Order statistics of a figure of subjects or stimuli.
#ifndef OPINIONSCORES_CORE_QUANTILE_H_
#define OPINIONSCORES_CORE_QUANTILE_H_

#include <algorithm>
#include <cmath>
#include <vector>

#include "types.h"

namespace opinionscores {

// The value nearest to the share p of the way through those that are `counted`; unknown if none is.
inline double quantile(const Vector& x, const Flags& counted, double p) {
  std::vector<double> values;
  values.reserve(x.size());
  for (Eigen::Index k = 0; k < x.size(); ++k) {
    if (counted[k]) values.push_back(x[k]);
  }
  if (values.empty()) return kUnknown;
  const auto at = values.begin() + std::lround(p * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

inline double quantile(const Vector& x, double p) {
  return quantile(x, Flags::Constant(x.size(), true), p);
}

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_QUANTILE_H_
