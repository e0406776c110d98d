#include "influence.h"

namespace opinionscores {
namespace {

// By how much the solver must shrink its residual: standard errors need few digits.
constexpr double kInfluenceGain = 1e-4;
// Shares add up to 1, so a smaller imbalance is rounding error.
constexpr double kLeastImbalance = 1e-13;
// The gain of feedback is a first-order figure, and is not believed beyond a doubling.
constexpr double kLeastFeedbackSlope = 0.5;

}  // namespace

Vector feedback_gain(const Design& design, const VoteShares& votes, const Vector& pull,
                     const Integers& level) {
  const Vector of_subject =
      level_total(interaction(level, design.subject), votes.share * votes.residual);
  const Vector feedback =
      at_levels(pull, design.subject) * design.weight * votes.residual * of_subject;
  return (1 - level_total(level, feedback) / level_total(level, votes.share))
      .max(kLeastFeedbackSlope)
      .min(1.0)
      .inverse();
}

BiasInfluence::BiasInfluence(Design& design, const FittedSubjects& fitted)
    : design_(design),
      rule_(fitted.rule),
      ridge_(std::isfinite(fitted.bias_sd) ? square(fitted.weight_unit / fitted.bias_sd) : 0),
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
  const Sums<2> total = sum_by_subject<2>(design_, [&](int j, Sums<2>& table) {
    const double mean = mean_over_subjects(design_, j, x);
    for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
      const int i = design_.subject[v];
      table.col(i) +=
          design_.weight[v] * (mean - x[i]) * Eigen::Array2d(1, design_.score[v] - quality_[j]);
    }
  });
  const Vector loading = share + total.row(0).transpose();
  return {x, loading, loading * bias_ + total.row(1).transpose()};
}

Matrix BiasInfluence::weights(const Integers& subject, const Integers& stimulus,
                              const Vector& weight, const Integers& condition,
                              const Vector& share) const {
  const Vector total = level_total(stimulus, weight);
  Matrix weights(condition.maxCoeff() + 1, share.size());
  for (int k = 0; k < weights.rows(); ++k) {
    Vector own = (condition == k).select(share, 0.0);
    if (rule_ != BiasRule::kNone) {
      const Vector of_subjects = sum_by_level(subject, own, design_.n_subjects);
      const Vector x = at_levels(influence(of_subjects).potential, subject);
      own -= weight * (x - divide_or_zero(level_total(stimulus, weight * x), total));
    }
    weights.row(k) = own;
  }
  return weights;
}

}  // namespace opinionscores
