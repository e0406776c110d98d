// With the weights held fixed, the subject model is weighted least squares. Eliminating quality
// leaves a linear system in the biases alone, whose matrix is never formed here. For each subject,
//
//   sum(w (delta_i - mean_j(delta))) + ridge delta_i = sum(w (u - mean_j(u))),
//
// where mean_j is the weighted mean over the votes on the same stimulus.
#pragma once

#include "../design.h"

namespace opinionscores {

// Borrows a design with weights. `ridge` is a bias's prior precision.
class BiasSystem {
 public:
  BiasSystem(const Design& design, double ridge);

  Vector times(const Vector& bias) const;
  // Each subject's total weight and the ridge: what one alternating update divides by.
  const Vector& scaling() const { return scaling_; }

  // By conjugate gradients, until the residual has shrunk by the factor `gain`, or a step would be
  // under `least`. An alternating update carries news across one link between subjects; this
  // crosses a chain of k links in about k steps.
  Vector solve(const Vector& residual, double gain, double least = 0) const;
  // Brings `bias` closer to the solution for the votes. While the weights still change, a
  // hundredfold gain is enough.
  void improve(Vector& bias, double gain = 0.01) const;

 private:
  // For each subject, the weighted sum of value(v, bias) less the weighted mean of its stimulus.
  template <class Value>
  Vector sum_deviations(const Vector& bias, const Value& value) const;

  const Design& design_;
  double ridge_;
  Vector scaling_;
};

}  // namespace opinionscores
