// The covariance of the biases by simulation, for designs too tangled to factorise.
#ifndef OPINIONSCORES_CORE_METHODS_BIAS_DRAWS_H_
#define OPINIONSCORES_CORE_METHODS_BIAS_DRAWS_H_

#include "../design.h"

namespace opinionscores {

// The covariance is diag(own_variance) + shared' shared.
struct BiasDraws {
  Vector own_variance;     // of each bias, were the qualities known
  Eigen::MatrixXf shared;  // a row for each draw and a column for each subject
  bool converged = true;
};

// The design has weights and no repetitions. `ridge` is a bias's prior precision.
BiasDraws draw_biases(const Design& design, double ridge);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_METHODS_BIAS_DRAWS_H_
