// Henderson's mixed model equations, C x = A' R^-1 y with C = A' R^-1 A + G^-1. The unknowns are
// the fixed effects, then the terms' levels. A level that only one row has needs no unknown: its
// variance joins that row's, in R.
#pragma once

#include <optional>

#include "../linear/cholesky.h"
#include "model.h"

namespace opinionscores {

struct Equations {
  Equations(const MixedModel& model, const Flags& is_used);

  void set_variances(const Vector& variance);
  Vector right_side(const Vector& y) const { return transposed_times(design, y / row_variance); }
  Vector times(const Vector& x) const;
  // The targets as sums of the unknowns.
  Sparse in_unknowns(const Targets& targets) const;

  Sparse design;                     // A
  Integers term_of;                  // each unknown, or -1 for a fixed effect
  std::vector<Integers> unknown_of;  // each level of each term, or -1
  Matrix in_row;                     // the multiple of each term's variance that a row has in R
  Vector known_variance;
  Vector row_variance;     // R
  Vector prior_precision;  // G^-1
};

// The factorised equations of some of the unknowns. It borrows them, and the others stay 0.
class FactorisedEquations {
 public:
  FactorisedEquations(const Equations& equations, const Flags& chosen, const Runtime& runtime);

  bool costs_at_most(double multiplications) const {
    return cholesky_->costs_at_most(multiplications);
  }
  // At the equations' present variances.
  bool factorise();
  Vector solve(const Vector& right) const { return cholesky_->solve(right * chosen_); }
  Matrix solve_rows(const Matrix& right) const;
  double log_determinant() const { return cholesky_->log_determinant(); }

  // The diagonals of C^-1 and of A C^-1 A'.
  struct Diagonals {
    Vector of_unknowns;
    Vector of_rows;
  };
  Diagonals invert();

 private:
  template <class Visit>
  void for_each_pair(const Visit& visit) const;

  const Equations& equations_;
  Vector chosen_;                     // 1 or 0
  std::vector<MatrixEntry> entries_;  // G^-1, then each row's pairs of unknowns
  std::optional<SparseCholesky> cholesky_;
};

}  // namespace opinionscores
