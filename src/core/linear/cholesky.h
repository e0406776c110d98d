// A sparse positive definite matrix, factorised as L L', and those entries of its inverse that lie
// where the matrix itself has one.
#pragma once

#include "matrices.h"

namespace opinionscores {

// A place off the diagonal stands for its mirror image too. Entries at one place add up.
struct MatrixEntry {
  int row;
  int column;
  double value;
};

class SparseCholesky {
 public:
  // Only plans the work, from the places of the entries.
  SparseCholesky(int size, const std::vector<MatrixEntry>& entries, Runtime runtime);

  // Whether a factorisation takes at most this many multiplications.
  bool costs_at_most(double multiplications) const;
  // The entries are the planned ones, in their order. False if the matrix is not positive definite.
  bool factorise(const std::vector<MatrixEntry>& entries);
  Vector solve(const Vector& right) const;
  // Each row is a right-hand side.
  Matrix solve_rows(const Matrix& right) const;
  double log_determinant() const;

  // Makes at() and at_entry() answer for the last factorisation.
  void invert();
  double at(int row, int column) const { return inverse_[locate(row, column)]; }
  double at_entry(std::size_t entry) const { return inverse_[slot_[entry]]; }

 private:
  // Neighbouring columns of L that have the same rows, held as one dense block.
  struct Supernode {
    int first;
    int width;
    int height;
    Eigen::Index rows;    // where its rows start in `rows_`
    Eigen::Index values;  // and its block in `factor_`
  };

  template <class Visit>
  void walk_factor(const Visit& visit) const;
  template <class Visit>
  void for_each_ancestor(const Supernode& node, const Visit& visit) const;
  template <int kSides>
  void substitute(Eigen::Matrix<double, kSides, Eigen::Dynamic>& x) const;
  void lay_out();
  Eigen::Index locate(int row, int column) const;

  Runtime runtime_;
  Integers place_;  // of each row, in the order of elimination
  Sparse lower_;    // the places of the entries, in that order
  std::vector<Supernode> nodes_;
  Integers node_of_;
  Integers rows_;
  std::vector<Eigen::Index> slot_;  // of each entry
  Vector factor_;
  Vector inverse_;  // laid out as the factor
};

}  // namespace opinionscores
