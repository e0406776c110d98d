// The covariance H^-1 S' S H^-1 of a group's qualities. Each row of S holds the scores of one
// independent cluster of choices, such as a subject's.
#pragma once

#include "laplacian.h"

namespace opinionscores::choices {

// A row for each cluster, and a column for each stimulus.
using Scores = Sparse;

// In place of a second stimulus: the mean of the group.
inline constexpr int kCentre = -1;

class Sandwich {
 public:
  Sandwich(Laplacian& laplacian, const Scores& scores, const Runtime& runtime);
  // H^-1 itself, the covariance if all choices are independent. `weight` is what made H.
  Sandwich(Laplacian& laplacian, const Group& group, const Vector& weight, const Runtime& runtime);

  // Of q_a - q_b.
  double variance(int a, int b) const;
  // The inverse of the degrees of freedom that random draws leave it: 0 where H is inverted.
  double roughness(int a, int b) const;

 private:
  void draw(Laplacian& laplacian, const Scores& scores, const Runtime& runtime);
  double local_part(int a, int b) const;

  // The covariance is left' right + local' local.
  Matrix left_;
  Matrix right_;
  Eigen::SparseMatrix<double> local_;
};

}  // namespace opinionscores::choices
