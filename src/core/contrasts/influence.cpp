#include "influence.h"

#include <algorithm>
#include <cmath>

#include "../means.h"
#include "../mixed/groupings.h"
#include "../passes.h"

namespace opinionscores {
namespace {

// By how much the solver must shrink its residual: standard errors need few digits.
constexpr double kInfluenceGain = 1e-4;
// Shares add up to 1, so a smaller imbalance is rounding error.
constexpr double kLeastImbalance = 1e-13;
// The gain of feedback is a first-order figure, and is not believed beyond a doubling.
constexpr double kLeastFeedbackSlope = 0.5;

}  // namespace

double feedback_gain(const Design& design, const Vector& quality, const Vector& pull,
                     const std::vector<int>& stimuli, ClusterTally& tally) {
  for (const int j : stimuli) {
    const double per_weight = 1 / weights_of(design, j).sum();
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      const double weighted = design.weight[v] * (design.score[v] - quality[j]);
      tally.add(design.subject[v], {weighted, weighted * per_weight, 0});
    }
  }
  double feedback = 0;
  tally.drain([&](int i, const auto& sums) { feedback += pull[i] * sums[0] * sums[1]; });
  return 1 /
         std::clamp(1 - feedback / static_cast<double>(stimuli.size()), kLeastFeedbackSlope, 1.0);
}

BiasInfluence::BiasInfluence(Design& design, const FittedSubjects& fitted)
    : design_(design),
      rule_(fitted.rule),
      ridge_(std::isfinite(fitted.bias_sd) ? fitted.ridge() : 0),
      groups_(design),
      system_(design, ridge_),
      bias_(fitted.bias / design.scale.unit) {
  subtract_bias(design, bias_);
  quality_ = stimulus_means(design);
  const Vector present = (design.subject_votes > 0).cast<double>();
  bias_ = present * (bias_ - (present * bias_).sum() / present.sum());
}

Influence BiasInfluence::influence(const Vector& share) const {
  if (rule_ == BiasRule::kNone) return {};
  Vector x = Vector::Zero(design_.n_subjects);
  if (rule_ == BiasRule::kOneStep) {
    x = divide_or_zero(share, system_.scaling());
  } else {
    // The biases of each group sum to 0, so an even share has no influence.
    Vector uneven = share;
    groups_.centre(uneven);
    if (uneven.abs().maxCoeff() < kLeastImbalance) return {x, share, share * bias_};
    x = system_.solve(uneven, kInfluenceGain);
  }
  // Where everyone rated everything, only the mean of the biases stays in an estimate.
  const Vector present = (design_.subject_votes > 0).cast<double>();
  if ((design_.subject_votes == present * design_.n_stimuli).all()) {
    const Vector even = present * share.sum() / present.sum();
    return {x, even, even * bias_};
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
      sum[1] += change * (design_.score[v] - quality_[j]);
    }
  });
  const Vector loading = share + total.row(0).transpose();
  return {x, loading, loading * bias_ + total.row(1).transpose()};
}

Matrix BiasInfluence::weights(const Integers& subject, const Integers& stimulus,
                              const Vector& weight, const Integers& condition,
                              const Vector& share) const {
  const Vector total = sum_by_level(stimulus, weight);
  Matrix weights(condition.maxCoeff() + 1, share.size());
  for (int k = 0; k < weights.rows(); ++k) {
    Vector own = (condition == k).select(share, 0.0);
    if (rule_ != BiasRule::kNone) {
      Vector of_subjects = Vector::Zero(design_.n_subjects);
      of_subjects.head(subject.maxCoeff() + 1) = sum_by_level(subject, own);
      const Vector x = at_levels(influence(of_subjects).potential, subject);
      own -= weight *
             (x - at_levels(divide_or_zero(sum_by_level(stimulus, weight * x), total), stimulus));
    }
    weights.row(k) = own;
  }
  return weights;
}

}  // namespace opinionscores
