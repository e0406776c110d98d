// Pearson's correlation from running sums, one set for each subject.
#pragma once

#include "passes.h"

namespace opinionscores {

enum PairSum : int { kPairs, kSumX, kSumY, kSumXX, kSumYY, kSumXY, kPairSums };
using PairSums = Sums<kPairSums>;

template <int K>
inline void add_pair(Sums<K>& sums, int i, double x, double y) {
  double* const sum = own(sums, i);
  sum[kPairs] += 1;
  sum[kSumX] += x;
  sum[kSumY] += y;
  sum[kSumXX] += x * x;
  sum[kSumYY] += y * y;
  sum[kSumXY] += x * y;
}

// Subject i's correlation: 0 if x is constant, and unknown for under three pairs or a constant y.
// `unit` is the size of x and y, beside which a variance may be rounding error.
inline double correlate(const PairSums& sums, int i, double unit) {
  const double* const sum = &sums(0, i);
  if (sum[kPairs] < 3) return kUnknown;
  const double xx = sum[kSumXX] - square(sum[kSumX]) / sum[kPairs];
  const double yy = sum[kSumYY] - square(sum[kSumY]) / sum[kPairs];
  const double xy = sum[kSumXY] - sum[kSumX] * sum[kSumY] / sum[kPairs];
  if (yy <= kVarianceRounding * (sum[kSumYY] + square(unit))) return kUnknown;
  if (xx <= kVarianceRounding * (sum[kSumXX] + square(unit))) return 0;
  return std::clamp(xy / std::sqrt(xx * yy), -1.0, 1.0);
}

inline Vector correlate(const PairSums& sums, double unit) {
  return sequence(sums.cols()).unaryExpr([&](int i) { return correlate(sums, i, unit); });
}

// Pairs each vote with its stimulus's mean, both less the mean of those means.
inline PairSums pair_with_means(const Design& design, const Vector& mos) {
  const double centre = mos.mean();
  return sum_by_subject<kPairSums>(design, [&](int j, PairSums& sums) {
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      add_pair(sums, design.subject[v], design.score[v] - centre, mos[j] - centre);
    }
  });
}

}  // namespace opinionscores
