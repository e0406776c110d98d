// S + C - E and its degrees of freedom, from the variances clustered on subjects, on contents and
// on their cells.
#pragma once

#include "../types.h"

namespace opinionscores {

struct Variance {
  double value = kUnknown;
  double df = kUnknown;
};

// A difference of variances can come out too small by chance, even negative, so it has a floor.
inline Variance combine(const Variance& subjects, const Variance& contents, const Variance& cells) {
  const double least = std::min(cells.value, std::max(subjects.value, contents.value));
  const double variance = std::max(subjects.value + contents.value - cells.value, least);
  double uncertainty = 0;
  for (const Variance& side : {cells, subjects, contents})
    uncertainty += square(side.value) / side.df;
  return {variance, std::max(std::min(subjects.df, contents.df), square(variance) / uncertainty)};
}

}  // namespace opinionscores
