// Rows sorted into levels, which are numbered from 0.
#ifndef OPINIONSCORES_CORE_MIXED_GROUPINGS_H_
#define OPINIONSCORES_CORE_MIXED_GROUPINGS_H_

#include <utility>

#include "../types.h"

namespace opinionscores {

inline Vector sum_by_level(const Integers& level, const Vector& value) {
  Vector sum = Vector::Zero(level.maxCoeff() + 1);
  for (Eigen::Index v = 0; v < level.size(); ++v) sum[level[v]] += value[v];
  return sum;
}

// For each row, the value of its level.
template <class Array>
Array at_levels(const Array& value, const Integers& level) {
  return level.unaryExpr([&](int at) { return value[at]; });
}

// For each row, how many have its level.
inline Vector rows_sharing(const Integers& level) {
  return at_levels(sum_by_level(level, Vector::Ones(level.size())), level);
}

// A level for each pair of levels that occurs.
inline Integers interaction(const Integers& first, const Integers& second) {
  Integers latest = Integers::Constant(first.maxCoeff() + 1, -1);
  Integers before(first.size());  // the row before, of the same first level
  for (int v = 0; v < first.size(); ++v) before[v] = std::exchange(latest[first[v]], v);
  Integers level(first.size());
  Integers number = Integers::Constant(second.maxCoeff() + 1, -1);
  int count = 0;
  for (int a = 0; a < latest.size(); ++a) {
    const int start = count;
    for (int v = latest[a]; v >= 0; v = before[v]) {
      if (number[second[v]] < start) number[second[v]] = count++;
      level[v] = number[second[v]];
    }
  }
  return level;
}

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_MIXED_GROUPINGS_H_
