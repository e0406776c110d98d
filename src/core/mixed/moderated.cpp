// A side with d degrees of freedom adds d / (d + prior) of its observed less its expected
// covariance to the model's. vignette("methods") has the reasons.
#include "moderated.h"

namespace opinionscores {

ModeratedCovariance::ModeratedCovariance(const CovarianceEvidence& evidence, double prior_df,
                                         int pooled)
    : evidence_(evidence),
      prior_df_(prior_df),
      is_valid_(std::isinf(prior_df) || (prior_df > 0 && pooled == 1)),
      covariance_(evidence.model.covariance) {
  // The model knows a side's variance from all contrasts together, and no better than that.
  const double contrasts = std::max<double>(covariance_.rows() - 1, pooled) / pooled;
  for (const ClusterSide& side : evidence.sides) {
    const Vector df = side.df + prior_df / pooled;
    const Matrix excess =
        scale_both_ways(side.observed - side.expected, divide_or_zero(side.df, df).sqrt());
    covariance_ += side.sign * excess;
    sides_.emplace_back(side.expected + excess);
    const Vector root = df.min(contrasts * side.df).sqrt();
    uncertainties_.push_back(scale_both_ways(side.overlap, (root > 0).select(root.inverse(), 0.0)));
  }
  if (is_valid_ && std::isfinite(prior_df)) {
    covariance_ = at_least(covariance_, kLeastShareOfModel, evidence.model.covariance);
  }
}

Matrix ModeratedCovariance::matrix() const {
  if (is_valid_) return covariance_;
  Matrix own = covariance_;
  const Vector error = errors(identity(own.rows())).error;
  own.diagonal() = error.isNaN().select(0.0, error.square());
  return nearest_covariance(scale_both_ways(own, (!error.isNaN()).cast<double>()));
}

// Both degrees of freedom are Satterthwaite's. A side's own run from those of a paired test, where
// the estimates share their clusters, to Welch's, where they share none.
ModeratedCovariance::Variance ModeratedCovariance::variance(const int* estimates,
                                                            const Matrix& products) const {
  const ModelEstimates& model = evidence_.model;
  Vector parts(products.rows());  // of each estimate, in the last form
  const auto form = [&](const Matrix& x) {
    parts.setZero();
    for (int b = 0; b < parts.size(); ++b) {
      for (int a = 0; a < parts.size(); ++a)
        parts[b] += products(a, b) * x(estimates[a], estimates[b]);
    }
    return parts.sum();
  };
  double value = form(covariance_);
  double uncertainty = 0;
  double least_df = kInfinity;
  double largest = 0;
  double counted_twice = kInfinity;
  for (std::size_t s = 0; s < sides_.size(); ++s) {
    const double side = form(sides_[s]);
    if (evidence_.sides[s].sign < 0) counted_twice = side;
    if (evidence_.sides[s].sign > 0) largest = std::max(largest, side);
    double own = 0;
    for (int b = 0; b < parts.size(); ++b) {
      for (int a = 0; a < parts.size(); ++a) {
        own += parts[a] * parts[b] * uncertainties_[s](estimates[a], estimates[b]);
      }
    }
    if (!(own > 0 && side > kVarianceRounding)) continue;
    uncertainty += own;
    least_df = std::min(least_df, square(side) / own);
  }
  if (!is_valid_) value = std::max(value, std::min(counted_twice, largest));

  Vector slope(model.gradient.size());
  for (Eigen::Index t = 0; t < slope.size(); ++t) slope[t] = form(model.gradient[t]);
  const double spread = (slope * product(model.covariance_of_variances, slope).array()).sum();
  const bool trusts_model = std::isinf(prior_df_) && slope.size() > 0;
  return {value, trusts_model ? kInfinity : std::max({1.0, least_df, square(value) / uncertainty}),
          2 * square(form(model.covariance)) / spread};
}

Errors ModeratedCovariance::errors(const Sparse& contrasts) const {
  Errors result(contrasts.rows());
  for (int k = 0; k < contrasts.rows(); ++k) {
    const int first = contrasts.outerIndexPtr()[k];
    const int size = contrasts.outerIndexPtr()[k + 1] - first;
    const int* const estimates = contrasts.innerIndexPtr() + first;
    const Eigen::Map<const Eigen::VectorXd> x(contrasts.valuePtr() + first, size);
    if (size == 0) continue;
    const Variance found = variance(estimates, x * x.transpose());
    if (!(found.value > kVarianceRounding * contrasts.row(k).squaredNorm())) continue;
    result.error[k] = std::sqrt(found.value);
    result.df[k] = std::min(found.sides_df, found.model_df);
  }
  return result;
}

// A moderated matrix is too rough to invert: its small directions are chance. So the model's Wald
// statistic is divided by the contrasts' mean variance, and the degrees of freedom are corrected
// for their unequal variances as by Huynh and Feldt (1976).
ModeratedCovariance::JointTest ModeratedCovariance::test(const Matrix& contrasts,
                                                         const Vector& estimate) const {
  const auto between = [](const Matrix& rows, const Matrix& matrix) {
    return product(product(rows, matrix), rows, Transposed::kSecond);
  };
  const auto count = static_cast<double>(contrasts.rows());
  const Matrix modelled = between(contrasts, evidence_.model.covariance);
  if (!(modelled.diagonal().minCoeff() > kVarianceRounding)) return {};
  const Matrix whitening = whitening_of(modelled);
  const Matrix white = product(whitening, contrasts);
  const Variance found =
      variance(sequence(contrasts.cols()).data(), outer_square(white.transpose()) / count);
  if (!(found.value > kVarianceRounding)) return {};
  const double seen = between(white, covariance_).squaredNorm() / square(count * found.value);
  const double chance = std::isinf(prior_df_) ? 0 : 1 / found.sides_df;
  const double sphericity =
      1 / std::clamp(count * (seen - chance) / (1 + chance), 1.0, std::max(1.0, count));
  return {product(whitening, estimate).squaredNorm() / count / found.value, sphericity * count,
          std::min(sphericity * count * found.sides_df, found.model_df), found.value};
}

}  // namespace opinionscores
