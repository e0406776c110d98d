#include "consensus.h"

#include <array>

#include "../correlation.h"
#include "../means.h"
#include "../order.h"

namespace opinionscores {
namespace {

// On hundreds of stimuli any two people share something. A minority correlates above this.
constexpr double kLeastMinorityCorrelation = 0.2;
constexpr double kHighestCorrelation = 0.999;
// Two-means clustering of the stimuli settles in a few iterations.
constexpr int kSplitIterations = 5;

enum Moment : int {
  kN,
  kB,
  kW,
  kY,
  kBB,
  kBW,
  kWW,
  kBY,
  kWY,
  kYY,
  kDispersion,
  kDispersionDf,
  kRows
};

// The means of the worse and of the better stimuli. A mean that ties with the split is worse.
Eigen::Array2d split_in_two(const Vector& mean, const Vector& votes, double tie) {
  Eigen::Array2d level = Eigen::Array2d::Zero();
  for (int iteration = 0; iteration < kSplitIterations; ++iteration) {
    const Vector high = (mean > level.mean() + tie).select(votes, 0.0);
    level = {((votes - high) * mean).sum() / std::max(1.0, (votes - high).sum()),
             (high * mean).sum() / std::max(1.0, high.sum())};
  }
  return level;
}

Regression centre_sums(const Eigen::Array<double, kRows, 1>& s, double spread) {
  const double each = 1 / std::max(1.0, s[kN]);
  const auto about = [&](Moment product, Moment first, Moment second) {
    return s[product] - s[first] * s[second] * each;
  };
  const double rounding = kVarianceRounding * (s[kBB] + s[kWW] + s[kYY] + square(spread));
  Regression r{s[kN],
               about(kBB, kB, kB),
               about(kBW, kB, kW),
               about(kWW, kW, kW),
               about(kBY, kB, kY),
               about(kWY, kW, kY),
               about(kYY, kY, kY),
               (s[kY] - s[kB] - s[kW]) * each,
               0,
               s[kN] - 1,
               s[kDispersionDf] > 0 && s[kDispersion] > rounding ? s[kDispersion] / s[kDispersionDf]
                                                                 : kUnknown};
  if (r.yy <= rounding) r.yy = r.by = r.wy = 0;
  if (r.bb <= rounding) r.bb = r.bw = r.by = 0;
  if (r.ww <= rounding) r.ww = r.bw = r.wy = 0;
  const double w_on_b = r.bb > 0 ? r.bw / r.bb : 0;
  r.residual = r.yy;
  for (const Eigen::Array2d& term : {Eigen::Array2d(1, 0), Eigen::Array2d(-w_on_b, 1)}) {
    const double squares = r.squares(term[0], term[1]);
    if (squares <= rounding) continue;
    r.residual = std::max(0.0, r.residual - square(r.products(term[0], term[1])) / squares);
    r.df -= 1;
  }
  return r;
}

}  // namespace

Consensus regress_on_consensus(const Design& design, const Integers& condition,
                               const Flags& trusted) {
  Vector total = Vector::Zero(design.n_stimuli);
  Vector votes = total;
  Vector squares = total;
  const bool trusts_all = trusted.all();
  for_each_stimulus(design, [&](int j) {
    const auto scores = scores_of(design, j);
    Eigen::Array3d sum = Eigen::Array3d::Zero();
    if (trusts_all) sum << design.stimulus_votes(j), scores.sum(), scores.square().sum();
    for (int v = design.start[j], last = design.start[j + 1]; v < last && !trusts_all; ++v) {
      if (trusted[design.subject[v]])
        sum += Eigen::Array3d(1, design.score[v], square(design.score[v]));
    }
    votes[j] = sum[0];
    total[j] = sum[1];
    squares[j] = sum[2] - square(sum[1]) / sum[0];
  });
  const double centre = total.sum() / votes.sum();
  Consensus consensus{total / votes, {}};
  total -= centre * votes;

  const bool split = condition.size() == 0;
  const double tie = kRounding * design.scale.spread;
  const Eigen::Array2d level =
      split ? split_in_two(divide_or_zero(total, votes), votes, tie) : Eigen::Array2d::Zero();
  const double middle = level.mean() + tie;
  Eigen::Array2Xd of_condition = Eigen::Array2Xd::Zero(2, split ? 0 : condition.maxCoeff() + 1);
  for (int j = 0; j < condition.size(); ++j) {
    of_condition.col(condition[j]) += Eigen::Array2d(total[j], votes[j]);
  }

  const Sums<kRows> sums = sum_by_subject<kRows>(design, [&](int j, Sums<kRows>& table) {
    // A condition's only stimulus is its level, in which a vote must have no part.
    const bool alone = !split && of_condition(1, condition[j]) == votes[j];
    const double of_level =
        split ? 0 : of_condition(0, condition[j]) / of_condition(1, condition[j]);
    const double of_all = total[j] / votes[j];
    const double per_other = 1 / (votes[j] - 1);
    for (int v = design.start[j], last = design.start[j + 1]; v < last; ++v) {
      const int i = design.subject[v];
      const double own = trusted[i] ? 1 : 0;
      if (votes[j] <= own) continue;
      const double y = design.score[v] - centre;
      const double x = trusted[i] ? (total[j] - y) * per_other : of_all;
      const double b = split ? level[x > middle ? 1 : 0] : (alone ? x : of_level);
      const double w = x - b;
      const double dispersion = squares[j] - (y - of_all) * (y - x) * own;
      const std::array<Eigen::Array2d, kRows / 2> terms = {{{1, b},
                                                            {w, y},
                                                            {b * b, b * w},
                                                            {w * w, b * y},
                                                            {w * y, y * y},
                                                            {dispersion, votes[j] - own - 1}}};
      for (Eigen::Index k = 0; k < kRows / 2; ++k) table.block<2, 1>(2 * k, i) += terms[k];
    }
  });
  consensus.subjects.reserve(design.n_subjects);
  for (int i = 0; i < design.n_subjects; ++i) {
    consensus.subjects.push_back(centre_sums(sums.col(i), design.scale.spread));
  }
  return consensus;
}

Flags find_minority(const Design& design, const Consensus& consensus, const Flags& suspects) {
  const int n = design.n_subjects;
  if (suspects.count() < 2) return Flags::Constant(n, false);
  const Vector mean = subject_means(design);
  const Vector slope = consensus.each([](const Regression& r) {
    return r.squares(1, 1) > 0 ? r.products(1, 1) / r.squares(1, 1) : 0;
  });
  const double centre = median(consensus.mean);
  const PairSums sums = sum_by_subject<kPairSums>(design, [&](int j, PairSums& table) {
    const auto for_each_residual = [&](const auto& visit) {
      for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
        const int i = design.subject[v];
        if (!suspects[i]) continue;
        visit(i, design.score[v] - mean[i] - slope[i] * (consensus.mean[j] - centre));
      }
    };
    Eigen::Array2d sum = Eigen::Array2d::Zero();
    for_each_residual([&](int /*i*/, double e) { sum += Eigen::Array2d(e, 1); });
    if (sum[1] < 2 || std::isnan(sum[0])) return;
    for_each_residual([&](int i, double e) { add_pair(table, i, (sum[0] - e) / (sum[1] - 1), e); });
  });
  const Vector judged = correlate(sums, design.scale.spread);
  const Vector correlation = judged.isNaN().select(0.0, judged);
  // Fisher's z over its standard error. A perfect correlation stays finite.
  const Vector z = correlation.unaryExpr([](double r) {
    return std::atanh(std::clamp(r, -kHighestCorrelation, kHighestCorrelation));
  }) * (sums.row(kPairs).transpose() - 3).max(0.0).sqrt();
  // Each pair of suspects counts for both of them.
  const bool coherent = z.sum() > kStrongEvidence * std::sqrt(2.0 * (z != 0).count());
  const Flags agrees =
      correlation > kLeastMinorityCorrelation && z > (coherent ? 0 : kStrongEvidence);
  return agrees && Flags::Constant(n, agrees.count() > 1);
}

}  // namespace opinionscores
