// How uncertain the biases are, and what that does to quality. A stimulus's quality errs by
// sum(a delta_i) - mean(delta), with a the shares of its votes and delta the errors of the biases.
// The variance of that is B_j in vignette("methods").
#ifndef OPINIONSCORES_CORE_METHODS_BIAS_COVARIANCE_H_
#define OPINIONSCORES_CORE_METHODS_BIAS_COVARIANCE_H_

#include <memory>
#include <vector>

#include "../design.h"
#include "../groups.h"
#include "../linear/cholesky.h"

namespace opinionscores {

// Borrows a design with weights and without repetitions. Where subjects are well linked, their
// biases err almost independently. Where they are not, the covariance comes from a sparse
// factorisation, or by simulation if that would fill up.
class BiasCovariance {
 public:
  // `bias_sd` is that of the population of subjects, or infinite if none is assumed.
  BiasCovariance(const Design& design, const Groups& groups, double bias_sd);

  double of_bias(int i) const;
  double of_quality(int j) const;
  // Far quicker if j is that of the call before.
  double between_qualities(int j, int k);
  // Of the mean quality of some stimuli, all of which have votes.
  double of_mean_quality(const std::vector<int>& stimuli);
  // True if the simulation was needed and did not converge.
  bool understated() const { return understated_; }

 private:
  double slowest_decay(double ridge) const;
  bool factorise(double ridge);
  double mean_over_subjects(int j, const Vector& value) const;
  Eigen::VectorXf drawn_quality(int j) const;
  void focus_on(const std::vector<int>& stimuli);
  double with_focus(int k);
  double between_groups(int first, int second) const;

  const Design& design_;
  const Groups& groups_;
  double bias_variance_;
  Vector total_weight_;  // of each stimulus

  // Before centring, the covariance is the subjects' block of `exact_` if there is one, and
  // otherwise diag(variance_) + drawn_' drawn_.
  std::unique_ptr<SparseCholesky> exact_;
  Vector variance_;
  Eigen::MatrixXf drawn_;
  bool understated_ = false;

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

#endif  // OPINIONSCORES_CORE_METHODS_BIAS_COVARIANCE_H_
