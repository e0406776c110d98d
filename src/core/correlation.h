// Pearson's correlation from running sums, one set for each subject.
#ifndef OPINIONSCORES_CORE_CORRELATION_H_
#define OPINIONSCORES_CORE_CORRELATION_H_

#include <algorithm>
#include <cmath>

#include "passes.h"

namespace opinionscores {

using PairSums = Sums<6>;

template <int K>
void add_pair(Sums<K>& sums, int i, double x, double y) {
  double* const sum = &sums(0, i);
  sum[0] += 1;
  sum[1] += x;
  sum[2] += y;
  sum[3] += x * x;
  sum[4] += y * y;
  sum[5] += x * y;
}

// Moves the y of a pair that was added.
inline void move_pair(PairSums& sums, int i, double x, double y, double step) {
  double* const sum = &sums(0, i);
  sum[2] += step;
  sum[4] += step * (2 * y + step);
  sum[5] += step * x;
}

// For each subject, the number of pairs, and the sums of squares and products about the means.
struct Moments {
  explicit Moments(const PairSums& sums)
      : n(sums.row(0)),
        xx(sums.row(3).transpose() - divide_or_zero(sums.row(1).square(), n)),
        yy(sums.row(4).transpose() - divide_or_zero(sums.row(2).square(), n)),
        xy(sums.row(5).transpose() - divide_or_zero(sums.row(1) * sums.row(2), n)) {}

  Vector n;
  Vector xx;
  Vector yy;
  Vector xy;
};

// About normal, with the variance 1 / (pairs - 3). A perfect correlation stays finite.
inline double fisher_z(double correlation) {
  constexpr double kHighest = 0.999;
  return std::atanh(std::clamp(correlation, -kHighest, kHighest));
}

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
  const double each = 1 / std::max(sum[0], 1.0);
  const double xx = sum[3] - square(sum[1]) * each;
  const double yy = sum[4] - square(sum[2]) * each;
  const double xy = sum[5] - sum[1] * sum[2] * each;
  const bool x_constant = xx <= 1e-12 * (sum[3] + square(unit));
  const bool y_constant = yy <= 1e-12 * (sum[4] + square(unit));
  const double value =
      x_constant || y_constant ? 0 : std::clamp(xy / std::sqrt(xx * yy), -1.0, 1.0);
  return {sum[0], value, x_constant, y_constant};
}

// Pairs each vote with its stimulus's mean, both less the mean of those means.
inline PairSums pair_with_means(const Design& design, const Vector& mos) {
  const double centre = mos.mean();
  return sum_by_subject<6>(design, [&](int j, PairSums& sums) {
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      add_pair(sums, design.subject[v], design.score[v] - centre, mos[j] - centre);
    }
  });
}

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_CORRELATION_H_
