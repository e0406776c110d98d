// Pearson's correlation from running sums, one set for each subject.
#ifndef OPINIONSCORES_CORE_CORRELATION_H_
#define OPINIONSCORES_CORE_CORRELATION_H_

#include <algorithm>
#include <cmath>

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

// Moves the y of a pair that was added.
inline void move_pair(PairSums& sums, int i, double x, double y, double step) {
  double* const sum = own(sums, i);
  sum[kSumY] += step;
  sum[kSumYY] += step * (2 * y + step);
  sum[kSumXY] += step * x;
}

// For each subject, the number of pairs, and the sums of squares and products about the means.
struct Moments {
  explicit Moments(const PairSums& sums)
      : n(sums.row(kPairs)),
        xx(sums.row(kSumXX).transpose() - divide_or_zero(sums.row(kSumX).square(), n)),
        yy(sums.row(kSumYY).transpose() - divide_or_zero(sums.row(kSumY).square(), n)),
        xy(sums.row(kSumXY).transpose() - divide_or_zero(sums.row(kSumX) * sums.row(kSumY), n)) {}

  Vector n;
  Vector xx;
  Vector yy;
  Vector xy;
};

// About normal. A perfect correlation stays finite.
inline double fisher_z(double correlation) {
  constexpr double kHighest = 0.999;
  return std::atanh(std::clamp(correlation, -kHighest, kHighest));
}

// The inverse of the variance of Fisher's z.
inline double fisher_precision(double pairs) { return std::max(0.0, pairs - 3); }

struct Correlation {
  // Nobody is judged on fewer than three points, or on stimuli whose means are all the same.
  double if_judged() const { return pairs < 3 || y_constant ? kUnknown : value; }

  double pairs;
  double value;  // 0 where either side is constant
  bool x_constant;
  bool y_constant;
};

// `unit` is the size of x and y, beside which a variance may be rounding error.
inline Correlation correlate(const PairSums& sums, int i, double unit) {
  const double* const sum = &sums(0, i);
  const double each = 1 / std::max(sum[kPairs], 1.0);
  const double xx = sum[kSumXX] - square(sum[kSumX]) * each;
  const double yy = sum[kSumYY] - square(sum[kSumY]) * each;
  const double xy = sum[kSumXY] - sum[kSumX] * sum[kSumY] * each;
  const bool x_constant = xx <= kVarianceRounding * (sum[kSumXX] + square(unit));
  const bool y_constant = yy <= kVarianceRounding * (sum[kSumYY] + square(unit));
  const double value =
      x_constant || y_constant ? 0 : std::clamp(xy / std::sqrt(xx * yy), -1.0, 1.0);
  return {sum[kPairs], value, x_constant, y_constant};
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

#endif  // OPINIONSCORES_CORE_CORRELATION_H_
