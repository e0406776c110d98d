// Rows sorted into levels, which are numbered from 0.
#pragma once

#include "../types.h"

namespace opinionscores {

// Rows of a negative level count for none.
inline Vector sum_by_level(const Integers& level, const Vector& value, Eigen::Index levels) {
  Vector sum = Vector::Zero(levels);
  for (Eigen::Index v = 0; v < level.size(); ++v) {
    if (level[v] >= 0) sum[level[v]] += value[v];
  }
  return sum;
}

inline Vector sum_by_level(const Integers& level, const Vector& value) {
  return sum_by_level(level, value, level.maxCoeff() + 1);
}

// For each row, the value of its level, or 0 if that is negative.
template <class Array>
Array at_levels(const Array& value, const Integers& level) {
  return level.unaryExpr([&](int at) { return at < 0 ? 0 : value[at]; });
}

// For each row, the sum over the rows that have its level.
inline Vector level_total(const Integers& level, const Vector& value) {
  return at_levels(sum_by_level(level, value), level);
}

inline Vector rows_sharing(const Integers& level) {
  return level_total(level, Vector::Ones(level.size()));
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
