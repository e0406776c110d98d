// A sparse positive definite matrix, factorised as L D L', and those entries of its inverse that
// lie where the matrix itself has one.
#ifndef OPINIONSCORES_CORE_SPARSE_INVERSE_H_
#define OPINIONSCORES_CORE_SPARSE_INVERSE_H_

#include <memory>
#include <vector>

#include "types.h"

namespace opinionscores {

// A place off the diagonal stands for its mirror image too. Entries at one place add up.
struct MatrixEntry {
  int row;
  int column;
  double value;
};

class SparseInverse {
 public:
  // Only plans the work, from the places of the entries.
  SparseInverse(int size, const std::vector<MatrixEntry>& entries, Runtime runtime);
  ~SparseInverse();

  // Whether a factorisation takes at most this many multiplications.
  bool costs_at_most(double multiplications) const;
  // The entries lie at the planned places. False if the matrix is not positive definite.
  bool factorise(const std::vector<MatrixEntry>& entries);
  Vector solve(const Vector& right) const;
  double log_determinant() const;

  // Makes at() answer for the last factorisation.
  void invert();
  double at(int row, int column) const;

 private:
  struct Parts;  // hides Eigen's sparse modules, which are slow to compile
  std::unique_ptr<Parts> parts_;
  Integers place_;  // of each row, in the order of elimination
  Runtime runtime_;
  Vector inverse_diagonal_;
  Vector inverse_below_;  // beside the entries of L
};

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_SPARSE_INVERSE_H_
