// A fit's score y_j is taken as data:
//   y_j = mean + condition + content + own part + error,
// with normal effects of variance sigma^2 for each trait, omega^2 for the own part and s_j^2, which
// is known, for the error. The pooled score is the posterior mean of all but the error. All this is
// on the stretched scale of pooling-trend.h, to first order about what the kin roughly predict.
// vignette("methods") derives it.
#include "pooling.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "../linear/cholesky.h"
#include "../order.h"

namespace opinionscores {
namespace {

// The equations are factorised some fifty times, so this is about ten seconds in all.
constexpr double kMostMultiplications = 1e8;
constexpr int kMostRounds = 200;
constexpr int kRoughRounds = 5;      // crossed traits need but one
constexpr double kLeastStep = 1e-3;  // in the log of a variance
// The posterior of omega is followed until it has fallen to this share of its peak.
constexpr double kLeastDensity = 2e-3;
constexpr int kMostNodes = 40;        // on each side
constexpr double kWidestNodeGap = 1;  // in log(omega^2)
// In simulation the noise comes out high or low by about this share, depending on the method.
constexpr double kNoiseMisjudged = 0.05;

// The derivative of twice the log posterior in the log of one variance, and its curvature.
struct Slope {
  // A half-normal prior on the standard deviation keeps it off 0, where intervals would vanish.
  Slope(double variance, double widest)
      : value(1 - variance / widest), curvature(1 + variance / widest) {}

  // `freedom` is how much of the effect the scores decide; `reliability`, were all else known.
  void add(double standard_square, double freedom, double reliability) {
    value += standard_square - freedom;
    curvature += std::max(freedom, standard_square) * reliability;
  }

  double value;
  double curvature;
};

// The mixed model's equations. Their unknowns are the mean, then the classes of each trait.
class KinModel {
 public:
  KinModel(Vector score, Vector noise, const Traits& traits, const Runtime& runtime)
      : score_(std::move(score)),
        noise_(std::move(noise)),
        widest_(score_.square().mean() + noise_.mean()),
        first_(first_unknowns(traits)),
        unknown_(list_unknowns(traits)),
        variance_(Vector::Constant(static_cast<Eigen::Index>(traits.size()) + 1, widest_ / 4)),
        precision_(Vector::Ones(score_.size())),
        inverse_(first_.back(), entries(), runtime) {}

  bool affordable() const { return inverse_.costs_at_most(kMostMultiplications); }

  // Moves one variance at a time, since the scores may hardly tell two of them apart.
  bool find_mode() {
    for (int round = 0; round < kMostRounds; ++round) {
      double largest = 0;
      for (int t = 0; t < variance_.size(); ++t) {
        solve();
        const Slope slope = t == 0 ? own_slope() : trait_slope(t);
        const double step = limit_log_step(slope.value / slope.curvature);
        variance_[t] *= std::exp(step);
        largest = std::max(largest, std::abs(step));
      }
      if (largest < kLeastStep) return true;
    }
    return false;
  }

  // Intervals from the mode alone would be too short, so omega is integrated out, on a grid. The
  // scores show only omega^2 + s^2, so the likelihood is flattened for what s^2 may be wrong by.
  void integrate(double noise_df, Vector& mean, Vector& variance) {
    const double peak = solve();
    const double mode = variance_[0];
    const double information = precision_.square().sum() / 2;
    const double typical_noise = (precision_.square() * noise_).sum() / (2 * information);
    const double doubt = square(typical_noise) * (2 / noise_df + square(kNoiseMisjudged));
    const double trust = 1 / (1 + information * doubt);
    const double gap = std::min(kWidestNodeGap, std::sqrt(2 / (trust * own_slope().curvature)));
    double total = 0;
    mean = variance = Vector::Zero(score_.size());
    for (const int side : {1, -1}) {
      double density = 1;
      for (int node = side > 0 ? 0 : 1; node < kMostNodes && density > kLeastDensity; ++node) {
        variance_[0] = mode * std::exp(side * node * gap);
        density = std::exp(trust * (solve() - peak) + log_prior(variance_[0]) - log_prior(mode));
        const Vector borrowed = noise_ * precision_;
        const Vector shift = -borrowed * residual_;
        total += density;
        mean += density * shift;
        variance += density *
                    (shift.square() + (1 - borrowed) * noise_ + borrowed.square() * kin_variance_);
      }
    }
    mean /= total;
    variance = variance / total - mean.square();
    mean += score_;
  }

 private:
  static std::vector<int> first_unknowns(const Traits& traits) {
    std::vector<int> first{0, 1};
    for (const Integers& classes : traits) first.push_back(first.back() + classes.maxCoeff() + 1);
    return first;
  }

  Eigen::ArrayXXi list_unknowns(const Traits& traits) const {
    Eigen::ArrayXXi unknown = Eigen::ArrayXXi::Zero(traits.size() + 1, score_.size());
    for (int t = 1; t < unknown.rows(); ++t) unknown.row(t) = first_[t] + traits[t - 1];
    return unknown;
  }

  Vector sum_by_unknown(const Vector& value) const {
    Vector sum = Vector::Zero(first_.back());
    for (int j = 0; j < value.size(); ++j) {
      for (int t = 0; t < unknown_.rows(); ++t) sum[unknown_(t, j)] += value[j];
    }
    return sum;
  }

  std::vector<MatrixEntry> entries() const {
    const Vector total = sum_by_unknown(precision_);
    std::vector<MatrixEntry> entries{{0, 0, total[0]}};
    for (int t = 1; t < unknown_.rows(); ++t) {
      for (int k = first_[t]; k < first_[t + 1]; ++k) {
        entries.push_back({0, k, total[k]});
        entries.push_back({k, k, total[k] + 1 / variance_[t]});
      }
      for (int s = 1; s < t; ++s) {
        for (int j = 0; j < score_.size(); ++j) {
          entries.push_back({unknown_(s, j), unknown_(t, j), precision_[j]});
        }
      }
    }
    return entries;
  }

  double log_prior(double variance) const { return (std::log(variance) - variance / widest_) / 2; }

  // Returns the restricted log-likelihood, but for the terms that omega leaves alone.
  double solve() {
    precision_ = (variance_[0] + noise_).inverse();
    inverse_.factorise(entries());
    inverse_.invert();
    effect_ = inverse_.solve(sum_by_unknown(precision_ * score_));
    residual_ = score_;
    kin_variance_.setZero(score_.size());
    for (int j = 0; j < score_.size(); ++j) {
      for (int t = 0; t < unknown_.rows(); ++t) {
        residual_[j] -= effect_[unknown_(t, j)];
        for (int s = 0; s <= t; ++s) {
          kin_variance_[j] += (s == t ? 1 : 2) * inverse_.at(unknown_(s, j), unknown_(t, j));
        }
      }
    }
    const double misfit = (precision_ * score_ * residual_).sum();
    return (precision_.log().sum() - inverse_.log_determinant() - misfit) / 2;
  }

  Slope own_slope() const {
    Slope slope(variance_[0], widest_);
    for (int j = 0; j < score_.size(); ++j) {
      const double own_share = variance_[0] * precision_[j];  // lambda
      slope.add(own_share * precision_[j] * square(residual_[j]),
                own_share * (1 - precision_[j] * kin_variance_[j]), own_share);
    }
    return slope;
  }

  Slope trait_slope(int t) const {
    const Vector signal = variance_[t] * sum_by_unknown(precision_);
    Slope slope(variance_[t], widest_);
    for (int k = first_[t]; k < first_[t + 1]; ++k) {
      slope.add(square(effect_[k]) / variance_[t], 1 - inverse_.at(k, k) / variance_[t],
                signal[k] / (1 + signal[k]));
    }
    return slope;
  }

  Vector score_;  // centred
  Vector noise_;
  double widest_;
  std::vector<int> first_;   // the first unknown of the mean and of each trait, then their number
  Eigen::ArrayXXi unknown_;  // for the mean and each trait, that of each stimulus
  Vector variance_;          // omega^2, then sigma^2 of each trait
  Vector precision_;         // of each score about what its kin predict
  SparseCholesky inverse_;
  Vector effect_;
  Vector residual_;
  Vector kin_variance_;  // of each prediction
};

// Roughly what the kin of each scored stimulus predict, about the mean, by backfitting. Each class
// counts one more stimulus, at 0.
Vector predict_roughly(const Vector& centred, const Traits& traits) {
  Vector residual = centred;
  std::vector<Vector> effects;
  for (const Integers& classes : traits) effects.emplace_back(Vector::Zero(classes.maxCoeff() + 1));
  for (int round = 0; round < kRoughRounds; ++round) {
    for (std::size_t t = 0; t < traits.size(); ++t) {
      const Integers& classes = traits[t];
      Vector step = -effects[t];
      Vector count = Vector::Ones(step.size());
      for (int j = 0; j < classes.size(); ++j) {
        step[classes[j]] += residual[j];
        count[classes[j]] += 1;
      }
      step /= count;
      effects[t] += step;
      for (int j = 0; j < classes.size(); ++j) residual[j] -= step[classes[j]];
    }
  }
  return centred - residual;
}

}  // namespace

PooledScores pool_scores(Design& design, const Vector& score, const Vector& least_error,
                         const Traits& traits, bool bias_removed) {
  std::vector<int> scored;
  for (int j = 0; j < design.n_stimuli; ++j) {
    if (design.stimulus_votes(j) > 0) scored.push_back(j);
  }
  Traits known;
  for (const Integers& classes : traits) known.push_back(pick(classes, scored));
  const double unit = design.scale.unit;
  const Vector held = pick(score, scored) / unit;
  const Vector centred = held - held.mean();
  const Vector rough = predict_roughly(centred, known);
  Vector predicted = Vector::Zero(score.size());
  for (int k = 0; k < rough.size(); ++k) predicted[scored[k]] = rough[k];

  const ScoreNoise noise = measure_score_noise(design, traits, predicted, bias_removed);
  PooledScores result{score, Vector::Constant(score.size(), kUnknown), noise.own_df};
  if (noise.df == 0) {
    result.fault = PoolFault::kNoNoise;
    return result;
  }
  const Vector slope = noise.trend.slope(rough);
  Vector stretched = noise.trend.stretch(rough) + (centred - rough) / slope;
  stretched -= stretched.mean();
  const Vector own = noise.own.max((least_error / unit).square());
  KinModel model(stretched, pick(own, scored) / slope.square(), known, design.runtime);
  if (!model.affordable()) {
    result.fault = PoolFault::kTooTangled;
    return result;
  }
  if (!model.find_mode()) result.fault = PoolFault::kNotConverged;
  Vector mean;
  Vector variance;
  model.integrate(noise.df, mean, variance);
  mean = held + slope * (mean - stretched);
  variance *= slope.square();
  for (int k = 0; k < mean.size(); ++k) {
    result.estimate[scored[k]] = mean[k] * unit;
    result.error[scored[k]] = std::sqrt(variance[k] + noise.shared[scored[k]]) * unit;
  }
  return result;
}

}  // namespace opinionscores
