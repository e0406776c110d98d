// Average-information REML (Gilmour, Thompson and Cullis, 1995). With V the covariance of y, and P
// its inverse on the residuals, the restricted log-likelihood has in the variance of term t
//
//   the slope         (|Z_t' P y|^2 - tr(Z_t' P Z_t)) / 2
//   the information   f_s' P f_t / 2,   f_t = Z_t Z_t' P y,
//
// and the traces come from the diagonal of the equations' inverse.
//
// A design too large to factorise keeps the variances of MINQUE(0), and is solved by conjugate
// gradients. Its covariance is that with the subjects' terms alone, plus that with the contents'
// alone, less that with neither. All this is exact in a balanced design.
#include "reml.h"

#include <stdexcept>

#include "../linear/iterative.h"
#include "../order.h"
#include "groupings.h"

namespace opinionscores {
namespace {

// Limits of the exact fit, which keep it to some seconds and some hundred megabytes.
constexpr double kMostMultiplications = 1e9;
constexpr Eigen::Index kMostRows = 200000;
constexpr double kMostWeights = 2e7;
constexpr double kMostWorkOnWeights = 5e9;
// A side alone is factorised once, so it may cost more.
constexpr double kMostMultiplicationsOfSide = 1e11;

// A gain in log-likelihood this small moves a variance by a ten-thousandth of its standard error.
constexpr double kLeastGain = 1e-8;
// If no step gains, rounding is in the way. That is harmless where under this much was to gain.
constexpr double kHarmlessGain = 1e-3;
constexpr double kDifferenceStep = 1e-4;  // in standard errors of a variance
constexpr double kArmijoShare = 0.1;
constexpr int kMostIterations = 200;
constexpr int kMostHalvings = 20;
constexpr Stopping kSolved{1e-9, 0, 2000};
constexpr Eigen::Index kTargetsAtOnce = 32;

}  // namespace

MixedFit::MixedFit(const MixedModel& model, const Runtime& runtime)
    : model_(model),
      runtime_(runtime),
      first_(estimate_by_minque(model, runtime)),
      equations_(model, first_.is_used),
      variance_(first_.variance) {
  // Without residuals, any variance gives the same estimates.
  if (!first_.varies) equations_.known_variance += 1;
  if (model.score.size() <= kMostRows || model.known_variance.size() > 0) {
    parts_.emplace_back(equations_, Flags::Constant(equations_.term_of.size(), true), runtime);
    is_exact_ = parts_[0].costs_at_most(kMostMultiplications);
  }
  if (is_exact_) {
    maximise();
  } else {
    solve_by_sides();
  }
}

// Returns the restricted log-likelihood, but for a constant.
double MixedFit::solve_at(const Vector& variance) {
  equations_.set_variances(variance);
  if (!parts_[0].factorise()) return -kInfinity;
  solution_ = parts_[0].solve(equations_.right_side(model_.score));
  const Vector residual = model_.score - times(equations_.design, solution_);
  projected_ = residual / equations_.row_variance;
  const Vector& prior = equations_.prior_precision;
  const double misfit = (residual * projected_).sum() + (prior * solution_.square()).sum();
  return ((prior > 0).select(prior.log(), 0.0).sum() - equations_.row_variance.log().sum() -
          parts_[0].log_determinant() - misfit) /
         2;
}

Vector MixedFit::project(const Vector& y) const {
  const Vector fitted = times(equations_.design, parts_[0].solve(equations_.right_side(y)));
  return (y - fitted) / equations_.row_variance;
}

Vector MixedFit::slope_and_information() {
  const auto [of_unknowns, of_rows] = parts_[0].invert();
  const Vector& row_variance = equations_.row_variance;
  const Vector& prior = equations_.prior_precision;
  const Vector of_own_levels =
      product(equations_.in_row, (1 - of_rows / row_variance) / row_variance, Transposed::kFirst);
  const Vector trace =
      of_own_levels +
      sum_by_level(equations_.term_of, (1 - of_unknowns * prior) * prior, variance_.size());
  Vector slope = Vector::Zero(trace.size());
  Matrix f = Matrix::Zero(projected_.size(), trace.size());
  Matrix projected_f = f;
  for (int t = 0; t < trace.size(); ++t) {
    if (!first_.is_used[t]) continue;
    const Vector sums = transposed_times(model_.terms[t].levels, projected_);
    slope[t] = (sums.square().sum() - trace[t]) / 2;
    f.col(t) = times(model_.terms[t].levels, sums);
    projected_f.col(t) = project(f.col(t));
  }
  information_ = product(f, projected_f, Transposed::kFirst) / 2;
  return slope;
}

void MixedFit::maximise() {
  double height = solve_at(variance_);
  if (!std::isfinite(height)) throw std::runtime_error("The mixed model's equations are singular.");
  for (int iteration = 0; first_.varies; ++iteration) {
    const Vector slope = slope_and_information();
    const Vector lowest = first_.least - variance_;
    Vector step =
        bounded_step(information_, slope, lowest, first_.is_used && (lowest < 0 || slope > 0));
    double gain = (slope * step).sum();
    converged_ = gain < kHarmlessGain;
    if (gain < kLeastGain || iteration == kMostIterations) return;
    for (int halving = 0;; ++halving, step /= 2, gain /= 2) {
      if (halving == kMostHalvings || gain < kLeastGain) {
        solve_at(variance_);
        return;
      }
      const Vector next = (step > lowest).select(variance_ + step, first_.least);
      const double reached = solve_at(next);
      if (reached >= height + kArmijoShare * gain) {
        variance_ = next;
        height = reached;
        break;
      }
    }
  }
}

void MixedFit::observe_information() {
  if (!is_exact_ || !first_.varies) return;
  const Vector slope = slope_and_information();
  const Matrix average = information_;
  Matrix observed = average;
  const Vector is_free = (variances() > 0).cast<double>();
  for (int t = 0; t < slope.size(); ++t) {
    if (is_free[t] == 0) continue;
    const double step = kDifferenceStep / std::sqrt(average(t, t));
    Vector moved = variance_;
    moved[t] += step;
    solve_at(moved);
    observed.col(t) = (slope - slope_and_information()) / step;
  }
  solve_at(variance_);
  observed = scale_both_ways((observed + observed.transpose()) / 2, is_free);
  information_ = at_least(observed, 0, scale_both_ways(average, is_free));
}

void MixedFit::solve_by_sides() {
  equations_.set_variances(variance_);
  parts_.clear();
  const Flags is_fixed = equations_.term_of < 0;
  const Flags is_of_subjects = equations_.term_of.unaryExpr(
      [&](int t) { return t >= 0 && model_.terms[t].side == Side::kSubjects; });
  for (const Flags& chosen :
       {Flags(is_fixed || is_of_subjects), Flags(!is_of_subjects), is_fixed}) {
    FactorisedEquations& part = parts_.emplace_back(equations_, chosen, runtime_);
    if (!part.costs_at_most(kMostMultiplicationsOfSide) || !part.factorise()) {
      throw std::length_error("The mixed model is too large.");
    }
  }
  using Row = Sides<1>;
  Row solution = Row::Zero(is_fixed.size());
  converged_ = conjugate_gradients<1>(
      equations_.right_side(model_.score), [&](const Row& x) -> Row { return equations_.times(x); },
      [&](const Row& x) -> Row { return parts_[0].solve(x) + parts_[1].solve(x); }, kSolved,
      solution);
  solution_ = solution;
  projected_ = (model_.score - times(equations_.design, solution_)) / equations_.row_variance;
}

Vector MixedFit::variances() const { return (variance_ > first_.least).select(variance_, 0.0); }

Vector MixedFit::effects(int term) const {
  Vector effect = variances()[term] * transposed_times(model_.terms[term].levels, projected_);
  const Integers& unknown = equations_.unknown_of[term];
  for (int level = 0; level < effect.size(); ++level) {
    if (unknown[level] >= 0) effect[level] = solution_[unknown[level]];
  }
  return effect;
}

bool MixedFit::can_weigh(Eigen::Index targets) const {
  const double weights = 1.0 * targets * model_.score.size();
  return is_exact_ && weights <= kMostWeights && weights * targets <= kMostWorkOnWeights;
}

Matrix MixedFit::weights(const Targets& targets) const {
  const Matrix solved = parts_[0].solve_rows(equations_.in_unknowns(targets));
  const Matrix summed = product(solved, Sparse(equations_.design.transpose()));
  return summed.array().rowwise() / equations_.row_variance.transpose();
}

// The error of an estimate is a sum over all terms' effects, each times its loading.
ModelEstimates MixedFit::estimate(const Targets& targets, const Matrix& weights) const {
  const Vector variance = variances();
  ModelEstimates result;
  result.estimate = product(weights, model_.score);
  result.covariance = Matrix::Zero(weights.rows(), weights.rows());
  if (model_.known_variance.size() > 0) {
    result.covariance =
        outer_square(weights.array().rowwise() * model_.known_variance.sqrt().transpose());
  }
  // A variance on its boundary counts as known, as it does in lmerTest.
  const std::vector<int> free = which(variance > 0);
  if (free.empty()) return result;
  const auto count = static_cast<Eigen::Index>(free.size());
  Matrix information(count, count);
  for (Eigen::Index a = 0; a < count; ++a) {
    runtime_.poll();
    const int t = free[a];
    Matrix loading = product(weights, model_.terms[t].levels);
    if (model_.terms[t].is_target && !targets.terms.empty()) loading -= targets.terms[t];
    result.covariance += variance[t] * result.gradient.emplace_back(outer_square(loading));
    for (Eigen::Index b = 0; b < count; ++b) information(a, b) = information_(t, free[b]);
  }
  result.covariance_of_variances = inverse_of(information);
  return result;
}

ModelEstimates MixedFit::estimate(const Targets& targets) const {
  const Eigen::Index count = targets.fixed.rows();
  if (can_weigh(count)) return estimate(targets, weights(targets));
  const Sparse rows = equations_.in_unknowns(targets);
  const Sparse columns = rows.transpose();
  Matrix covariance = Matrix::Zero(count, count);
  for (Eigen::Index first = 0; first < count && first_.varies; first += kTargetsAtOnce) {
    const Matrix some = rows.middleRows(first, std::min(kTargetsAtOnce, count - first));
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      covariance.middleRows(first, some.rows()) +=
          (part == 2 ? -1 : 1) * product(parts_[part].solve_rows(some), columns);
    }
  }
  return {times(rows, solution_), (covariance + covariance.transpose()) / 2, {}, {}};
}

double MixedFit::explained_squares(const Sparse& values) const {
  const Sparse weighted =
      equations_.row_variance.inverse().matrix().asDiagonal() * equations_.design;
  const Sparse sums = cross_product(values.transpose(), weighted);
  double squares = 0;
  for (Eigen::Index first = 0; first < sums.rows(); first += kTargetsAtOnce) {
    const Matrix some = sums.middleRows(first, std::min(kTargetsAtOnce, sums.rows() - first));
    squares += parts_[0].solve_rows(some).cwiseProduct(some).sum();
  }
  return squares;
}

MixedFit::Rows MixedFit::predict_rows() {
  return {times(equations_.design, solution_), parts_[0].invert().of_rows,
          product(equations_.in_row, variances())};
}

}  // namespace opinionscores
