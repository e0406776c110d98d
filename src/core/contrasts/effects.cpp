#include "effects.h"

#include <algorithm>
#include <cmath>

#include "../distributions.h"
#include "../means.h"
#include "../passes.h"
#include "clusters.h"

namespace opinionscores {
namespace {

// By how much the solver must shrink its residual: errors need fewer digits than scores do.
constexpr double kInfluenceGain = 1e-4;
constexpr double kEffectGain = 1e-6;
// Shares add up to 1, so a smaller imbalance is rounding error.
constexpr double kLeastImbalance = 1e-13;
// Only clusters that link two kinds of column tell an effect from a taste. Where they are few, the
// usual proportions count as so many more: the share of the variance that a cluster's values have
// in common, and the part of it that is no taste.
constexpr double kUsualLinks = 4;
constexpr double kUsualSharedShare = 0.5;
constexpr double kUsualEffectShare = 0.7;
// A difference of estimates can vanish by chance, and no ratio to the noise should be infinite.
constexpr double kLeastNoiseShare = 0.01;
// The chance of doubting a random deal, over all kinds. An interval loses at most this much.
constexpr double kFalseDoubt = 0.005;

}  // namespace

Effects::Effects(const Design& design, const Vector& effect, EffectRule rule, double ridge)
    : design_(design),
      rule_(rule),
      ridge_(ridge),
      groups_(design),
      system_(design, ridge),
      present_((design.subject_votes > 0).cast<double>()),
      effect_(present_ * (effect - (present_ * effect).sum() / present_.sum())),
      level_(stimulus_means(design)) {}

Influence Effects::influence_of_mean() const {
  if (rule_ == EffectRule::kNone) return {};
  const Vector loading = present_ / present_.sum();
  return {Vector(), loading, loading * effect_};
}

Influence Effects::influence(const Vector& share) const {
  if (rule_ == EffectRule::kNone) return {};
  Vector x = Vector::Zero(design_.n_subjects);
  if (rule_ == EffectRule::kOneStep) {
    x = divide_or_zero(share, system_.scaling());
  } else {
    // The effects of each group sum to 0, so an even share has no influence.
    Vector uneven = share;
    groups_.centre(uneven);
    if (uneven.abs().maxCoeff() < kLeastImbalance) return {x, share, share * effect_};
    x = system_.solve(uneven, kInfluenceGain);
  }
  const Sums<1> known = x;
  const Sums<2> total = sum_by_subject<2>(design_, known, [&](int j, Sums<3>& table) {
    double mean = 0;
    for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
      mean += design_.weight[v] * table(2, design_.subject[v]);
    }
    mean /= weights_of(design_, j).sum();
    for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
      double* const sum = own(table, design_.subject[v]);
      const double change = design_.weight[v] * (mean - sum[2]);
      sum[0] += change;
      sum[1] += change * (design_.score[v] - level_[j]);
    }
  });
  const Vector loading = share + total.row(0).transpose();
  return {x, loading, loading * effect_ + total.row(1).transpose()};
}

// Two deviations of one cluster share its effect, and also a taste if they are of one kind.
TableVariances measure_variances(const Design& design, const Integers& kind) {
  const Vector level = stimulus_means(design);
  Eigen::Array2Xd whole = Eigen::Array2Xd::Zero(2, design.n_subjects);
  Eigen::Array2d own_squares = Eigen::Array2d::Zero();
  Eigen::Array2d kind_squares = Eigen::Array2d::Zero();
  Integers kinds = Integers::Zero(design.n_subjects);
  ClusterTally tally(design.n_subjects);
  for (const std::vector<int>& columns : list_members(kind + 1)) {
    for (const int j : columns) {
      const double n = design.stimulus_votes(j);
      if (n < 2) continue;
      for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
        const double deviation = (design.score[v] - level[j]) * std::sqrt(n / (n - 1));
        tally.add(design.subject[v], {deviation, 1, 0});
        own_squares += Eigen::Array2d(square(deviation), 1);
      }
    }
    tally.drain([&](int i, const Eigen::Array3d& sum) {
      ++kinds[i];
      whole.col(i) += sum.head<2>();
      kind_squares += sum.head<2>().square();
    });
  }
  const Eigen::Array2d within = kind_squares - own_squares;
  const Eigen::Array2d across = whole.square().rowwise().sum() - kind_squares;
  const auto mean = [](const Eigen::Array2d& sum, double otherwise) {
    return sum[1] > 0 ? std::max(0.0, sum[0] / sum[1]) : otherwise;
  };
  const double all = std::max(mean(own_squares, 0), square(kRounding * design.scale.spread));
  const double usual = kUsualEffectShare * mean(within, kUsualSharedShare * all);
  const auto links = static_cast<double>((kinds > 1).count());
  const double effect =
      (links * std::min(all, mean(across, 0)) + kUsualLinks * usual) / (links + kUsualLinks);
  const double shared = std::max(effect, mean(within, 0));
  return {std::max(all - shared, kLeastNoiseShare * all), effect, shared - effect};
}

// With x = 1 for the clusters of a kind, a cluster's part is sum((x - mean of x) (y - mean of y)),
// the means being those of each column. Dealt at random, the parts add up to about nothing.
bool seem_dealt_at_random(const Design& design, const Integers& kind) {
  const Vector level = stimulus_means(design);
  const auto present = static_cast<double>((design.subject_votes > 0).count());
  double tests = 0;
  double largest = 0;
  for (const std::vector<int>& columns : list_members(kind)) {
    Vector x = Vector::Zero(design.n_subjects);
    for (const int j : columns) {
      for (int v = design.start[j]; v < design.start[j + 1]; ++v) x[design.subject[v]] = 1;
    }
    if (x.sum() == present || x.sum() == 0) continue;
    design.runtime.poll();
    Vector part = Vector::Zero(design.n_subjects);
    for (int j = 0; j < design.n_stimuli; ++j) {
      double inside = 0;
      for (int v = design.start[j]; v < design.start[j + 1]; ++v) inside += x[design.subject[v]];
      if (inside == 0 || inside == design.stimulus_votes(j)) continue;
      const double mean = inside / design.stimulus_votes(j);
      for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
        part[design.subject[v]] += (x[design.subject[v]] - mean) * (design.score[v] - level[j]);
      }
    }
    const double spread = part.matrix().norm();
    if (!(spread > kRounding * design.scale.spread)) continue;
    tests += 1;
    largest = std::max(largest, std::abs(part.sum()) / spread);
  }
  return 2 * normal_below(-largest) * tests > kFalseDoubt || tests == 0;
}

Vector solve_effects(const Design& design, double ridge) {
  const BiasSystem system(design, ridge);
  Vector effect = Vector::Zero(design.n_subjects);
  // Rounding can keep one run from its goal, and a second starts afresh.
  system.improve(effect, kEffectGain);
  system.improve(effect, kEffectGain);
  return effect;
}

}  // namespace opinionscores
