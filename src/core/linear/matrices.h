// Dense and sparse matrices, and their costlier operations. Eigen's kernels are slow to compile, so
// each is instantiated once, behind these functions.
#pragma once

#include <Eigen/SparseCore>

#include "../types.h"

namespace opinionscores {

using Matrix = Eigen::MatrixXd;
using Sparse = Eigen::SparseMatrix<double, Eigen::RowMajor>;
using Triplets = std::vector<Eigen::Triplet<double>>;

enum class Transposed { kNeither, kFirst, kSecond };

void add_product(Eigen::Ref<Matrix> sum, const Eigen::Ref<const Matrix>& first,
                 const Eigen::Ref<const Matrix>& second, Transposed which = Transposed::kNeither);
Matrix product(const Matrix& first, const Matrix& second, Transposed which = Transposed::kNeither);
Matrix product(const Matrix& first, const Sparse& second);
// x x'
Matrix outer_square(const Matrix& x);
// The matrix with its rows and its columns each times `factor`.
Matrix scale_both_ways(const Matrix& x, const Vector& factor);

// Calls visit(row, column, value).
template <class Visit>
void for_each_entry(const Sparse& matrix, const Visit& visit) {
  for (int row = 0; row < matrix.rows(); ++row) {
    for (Sparse::InnerIterator entry(matrix, row); entry; ++entry) {
      visit(row, entry.index(), entry.value());
    }
  }
}

// Entries at one place add up.
Sparse to_sparse(Eigen::Index rows, Eigen::Index columns, const Triplets& entries);
// A row for each of `column`, with `value` there. A negative column leaves the row empty.
Sparse one_in_each_row(const Integers& column, const Vector& value, Eigen::Index columns);
// The sum of the values at each place.
Sparse tabulate(const Integers& row, const Integers& column, const Vector& value, Eigen::Index rows,
                Eigen::Index columns);
// first' second
Sparse cross_product(const Sparse& first, const Sparse& second);
// x' diag(weight) x
Matrix weighted_gram(const Sparse& x, const Vector& weight);
Vector row_squares(const Sparse& x);
Vector times(const Sparse& x, const Vector& vector);
Vector transposed_times(const Sparse& x, const Vector& vector);

// These take symmetric matrices. A singular one is first made regular, by rounding error's worth.
Matrix inverse_of(const Matrix& x);
// U with U x U' = I.
Matrix whitening_of(const Matrix& x);

struct Spectrum {
  Vector values;
  Matrix vectors;  // in its columns
};
Spectrum spectrum_of(const Matrix& x);

// The nearest matrix that is in no direction below `share` times `baseline`.
Matrix at_least(const Matrix& x, double share, const Matrix& baseline);
// A positive semidefinite matrix near x, with the same diagonal.
Matrix nearest_covariance(const Matrix& x);

}  // namespace opinionscores
