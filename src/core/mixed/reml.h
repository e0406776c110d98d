// A mixed model, fitted by restricted maximum likelihood, or approximately if it is too large.
#pragma once

#include "equations.h"
#include "minque.h"

namespace opinionscores {

// Estimates of some targets, with their covariance under the model.
struct ModelEstimates {
  Vector estimate;
  Matrix covariance;
  // For Satterthwaite's degrees of freedom, and empty where those are too costly: the covariance's
  // derivative in each term's variance, and the covariance of these variances.
  std::vector<Matrix> gradient;
  Matrix covariance_of_variances;
};

// Borrows the model.
class MixedFit {
 public:
  MixedFit(const MixedModel& model, const Runtime& runtime);
  MixedFit(const MixedFit&) = delete;

  bool is_exact() const { return is_exact_; }
  bool converged() const { return converged_; }
  const FirstEstimates& terms() const { return first_; }
  // Of each term: 0 on the boundary, and for a term that was left out.
  Vector variances() const;
  Vector fixed_effects() const { return solution_.head(model_.fixed.cols()); }
  // The best linear unbiased predictions of a term's levels.
  Vector effects(int term) const;

  // Degrees of freedom rest on the average information. This makes it the observed one, which
  // lmerTest takes: up to a tenth different in small uneven designs, for twice the work.
  void observe_information();

  // Whether the weights of so many targets can be held, which the next two need.
  bool can_weigh(Eigen::Index targets) const;
  // The weight of each row, in a column, in the best estimate of each target.
  Matrix weights(const Targets& targets) const;
  // For any weights that estimate the targets without bias.
  ModelEstimates estimate(const Targets& targets, const Matrix& weights) const;
  ModelEstimates estimate(const Targets& targets) const;

  // Each row's fixed effects and effects, but for those of levels that are its own: their
  // prediction, its variance, and the variance of the rest of the row. The fit must be exact.
  struct Rows {
    Vector prediction;
    Vector prediction_variance;
    Vector own_variance;
  };
  Rows predict_rows();
  // The sum over the rows x of `values` of x' R^-1 A C^-1 A' R^-1 x: how much of their weighted
  // squares the shared effects would explain.
  double explained_squares(const Sparse& values) const;

 private:
  void maximise();
  double solve_at(const Vector& variance);
  Vector slope_and_information();
  Vector project(const Vector& y) const;
  void solve_by_sides();

  const MixedModel& model_;
  Runtime runtime_;
  FirstEstimates first_;
  Equations equations_;
  // All the equations, or else each side with the fixed effects, and those alone.
  std::vector<FactorisedEquations> parts_;
  bool is_exact_ = false;
  bool converged_ = true;
  Vector variance_;
  Vector solution_;
  Vector projected_;  // P y: the residuals over their rows' variances
  Matrix information_;
};

}  // namespace opinionscores
