// What the solvers of the subject model share. The model is that of Li, Bampis, Krasula, Janowski
// and Katsavounidis (2020). For a vote u of subject i on stimulus j,
//
//   u = psi_j + delta_i + v_i X,   sum(delta_i) = 0,
//
// with the quality psi, the bias delta, the inconsistency v, and X standard normal. A vote has the
// residual e = u - psi_j - delta_i and the weight w = 1 / v_i^2.
#pragma once

#include "../distributions.h"
#include "../means.h"
#include "fit.h"

namespace opinionscores {

// The paper adds this to a variance before it makes a weight of it.
inline double variance_guard(const Design& design) { return 1e-8 * square(design.scale.spread); }

// A variance this close to the guard has run off to the likelihood's pole at 0.
inline double collapsed_variance(const Design& design) { return 10 * variance_guard(design); }

// Residuals with less variance than this are those of an exact fit.
inline double noise_free_variance(const Design& design) {
  return 1e-3 * collapsed_variance(design);
}

// Repeats step(is_slow), which returns how far it moved the estimates, over the scores' spread.
// `is_slow` says that alternating updates have slowed so much that solving for the biases pays.
// In the `first` iterations the weights still move, and their rate tells nothing.
template <class Step>
void iterate(const FitOptions& options, Fit& fit, const Step& step, int first = 3) {
  // At this share of the last change, eight digits would take some thirty iterations.
  constexpr double kSlowDecay = 0.5;
  double change = kInfinity;
  bool is_slow = false;
  for (fit.converged = false; !fit.converged && fit.iterations < options.max_iterations;) {
    ++fit.iterations;
    const double previous = std::exchange(change, step(is_slow && options.accelerate));
    fit.converged = change < options.tolerance;
    is_slow = is_slow || (fit.iterations > first && change > kSlowDecay * previous);
  }
}

// Votes left over once each quality and bias is fitted.
double residual_df(const Design& design, const Groups& groups);

struct WeightedMean {
  double mean;
  double weight;
};

// Of stimulus j's votes less their biases, each weight multiplied by worth(v). The last two rows of
// the table are bias and weight. This is the hottest loop of a fit: it takes two votes at a time,
// as one instruction can.
template <int K, class Worth>
WeightedMean weighted_mean(const Design& design, int j, Sums<K>& table, const Worth& worth) {
  const int* const subject = design.subject.data();
  const double* const score = design.score.data();
  const int last = design.start[j + 1];
  Eigen::Array2d weighted = Eigen::Array2d::Zero();
  Eigen::Array2d total = Eigen::Array2d::Zero();
  int v = design.start[j];
  for (; v + 1 < last; v += 2) {
    const double* const a = own(table, subject[v]) + K - 2;
    const double* const b = own(table, subject[v + 1]) + K - 2;
    const Eigen::Array2d weight(a[1] * worth(v), b[1] * worth(v + 1));
    weighted += weight * (Eigen::Map<const Eigen::Array2d>(score + v) - Eigen::Array2d(a[0], b[0]));
    total += weight;
  }
  WeightedMean result{weighted.sum(), total.sum()};
  if (v < last) {
    const double* const a = own(table, subject[v]) + K - 2;
    result.mean += a[1] * worth(v) * (score[v] - a[0]);
    result.weight += a[1] * worth(v);
  }
  result.mean /= result.weight;
  return result;
}

// The mean and the variance (divisor n) of each subject's residuals.
struct Residuals {
  Vector mean;
  Vector variance;
};

// One pass: moves each quality by `rate` of the way to the weighted mean of its votes less their
// biases, and sums the residuals around the new quality.
Residuals update_quality(const Design& design, const Vector& bias, const Vector& weight,
                         double rate, Vector& quality);

// Starts a fit from the plain means, with biases of 0.
Residuals start_from_means(const Design& design, Fit& fit);

// Gives each vote the weight of its subject.
void weigh_by_subject(Design& design, const Vector& weight);

// Where nothing is left to measure noise with, all that rests on it is unknown.
void forget_noise(Fit& fit);

// Finds out whether that is so for a maximum likelihood fit, and forgets the noise if it is.
void check_noise(const Design& design, const Groups& groups, Fit& fit);

// The paper's two standard errors: from the subjects' precisions, and from a stimulus's residuals.
void add_quality_se(const Design& design, const Vector& precision, Fit& fit);

// Of each subject's `votes`, with these sums of squared residuals and variances.
void add_log_likelihood(const Vector& votes, const Vector& squares, const Vector& variance,
                        Fit& fit);

// Completes a fit that has its quality and bias with the paper's standard errors and the
// likelihood.
void finish_likelihood_fit(const Design& design, const Groups& groups, const Vector& variance,
                           Fit& fit);

}  // namespace opinionscores
