// How uncertain the biases are, and what that does to quality. A stimulus's quality errs by
// sum(a delta_i) - mean(delta), with a the shares of its votes and delta the errors of the biases.
// The variance of that is B_j in vignette("methods").
#pragma once

#include <memory>

#include "../groups.h"
#include "../linear/cholesky.h"

namespace opinionscores {

// By simulation, for designs too tangled to factorise.
// The covariance is diag(own_variance) + shared' shared.
struct BiasDraws {
  Vector own_variance;     // of each bias, were the qualities known
  Eigen::MatrixXf shared;  // a row for each draw and a column for each subject
  bool converged = true;
};

// The design has weights and no repetitions. `ridge` is a bias's prior precision.
BiasDraws draw_biases(const Design& design, const Groups& groups, double ridge);

// Borrows a design with weights and without repetitions. Where subjects are well linked, their
// biases err almost independently. Where they are not, the covariance comes from a sparse
// factorisation, or by simulation if that would fill up.
class BiasCovariance {
 public:
  // `bias_sd` is that of the population of subjects, or infinite if none is assumed.
  BiasCovariance(const Design& design, const Groups& groups, double bias_sd);

  double of_bias(int i) const;
  double of_quality(int j) const;
  Vector of_qualities() const {
    return sequence(design_.n_stimuli).unaryExpr([&](int j) { return of_quality(j); });
  }
  // Far quicker if j is that of the call before.
  double between_qualities(int j, int k);
  // Of the mean quality of some stimuli, all of which have votes.
  double of_mean_quality(const std::vector<int>& stimuli);
  // True if the simulation was needed and did not converge.
  bool understated() const { return !simple_.converged; }

 private:
  double slowest_decay(double ridge) const;
  bool factorise(double ridge);
  Eigen::VectorXf drawn_quality(int j) const;
  void focus_on(const std::vector<int>& stimuli);
  double with_focus(int k);
  double between_groups(int first, int second) const;

  const Design& design_;
  const Groups& groups_;
  double bias_variance_;
  Vector total_weight_;  // of each stimulus

  // Before centring, the covariance is the subjects' block of `exact_` if there is one, and
  // otherwise `simple_`, which has no draws where the biases err independently.
  std::unique_ptr<SparseCholesky> exact_;
  BiasDraws simple_;

  // Covariances with the mean bias of the same group: of a bias, a quality, and that mean itself.
  Vector bias_with_mean_;
  Vector quality_with_mean_;
  Vector mean_with_mean_;

  // The focus is the summed quality of some stimuli.
  std::vector<int> focus_;
  Vector bias_with_focus_;
  Eigen::VectorXf drawn_focus_;
  std::vector<Eigen::VectorXf> drawn_qualities_;  // filled as they are asked for
};

}  // namespace opinionscores
