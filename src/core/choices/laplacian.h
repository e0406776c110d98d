// The information on a group's qualities: H = sum over pairs of w_e (1_a - 1_b)(1_a - 1_b)', the
// Laplacian of the graph of comparisons. It says nothing of their mean, so solutions are centred.
#pragma once

#include <memory>

#include "pairs.h"

namespace opinionscores::choices {

// For each stimulus, the sum of a value of its pairs.
Vector sum_by_stimulus(const Group& group, const Vector& of_pair);

// The variance of a pair's difference from the information on its two stimuli alone. It is exact
// where all pairs are compared equally, and otherwise too small.
inline double local_variance(double at_a, double at_b, double on_pair) {
  return 1 / (at_a + on_pair) + 1 / (at_b + on_pair);
}

class Laplacian {
 public:
  // H is held dense, and can be inverted, if the group has at most `most_dense` stimuli.
  Laplacian(const Group& group, const Vector& weight, int most_dense);
  ~Laplacian();

  bool is_dense() const { return !sparse_; }
  const Matrix& inverse();
  const Vector& diagonal() const { return diagonal_; }

  // Each column must sum to 0. `tolerance` is for the relative residual, where H is sparse.
  Matrix solve(Matrix right, double tolerance, const Runtime& runtime);

 private:
  struct SparseSolver;

  template <class Columns>
  void solve_dense(Columns&& right) const;

  Vector diagonal_;
  Matrix factor_;  // Cholesky's, in the lower triangle
  Matrix inverse_;
  std::unique_ptr<SparseSolver> sparse_;
};

}  // namespace opinionscores::choices
