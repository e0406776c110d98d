#include "matrices.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <stdexcept>

namespace opinionscores {
namespace {

// Eigen's kernel first copies both factors, which does not pay where one is this thin.
constexpr Eigen::Index kThin = 3;
constexpr double kFirstRidge = 1e-14;

Matrix lower_root(const Matrix& x) {
  const Vector diagonal = (x.diagonal().array() > 0).select(x.diagonal().array(), 1.0);
  Matrix regular = x;
  for (int attempt = 0; attempt < std::numeric_limits<double>::digits10; ++attempt) {
    regular.diagonal() = diagonal * (1 + kFirstRidge * std::pow(10, attempt));
    const Eigen::LLT<Matrix> factor(regular);
    if (factor.info() == Eigen::Success) return factor.matrixL();
  }
  throw std::runtime_error("A covariance matrix is not positive definite.");
}

Matrix invert_root(const Matrix& root) {
  Matrix inverse = Matrix::Identity(root.rows(), root.cols());
  root.triangularView<Eigen::Lower>().solveInPlace(inverse);
  return inverse;
}

}  // namespace

void add_product(Eigen::Ref<Matrix> sum, const Eigen::Ref<const Matrix>& first,
                 const Eigen::Ref<const Matrix>& second, Transposed which) {
  if (first.size() == 0 || second.size() == 0) return;
  if (std::min(first.cols(), sum.cols()) > kThin) {
    if (which == Transposed::kNeither) sum.noalias() += first * second;
    if (which == Transposed::kFirst) sum.noalias() += first.transpose() * second;
    if (which == Transposed::kSecond) sum.noalias() += first * second.transpose();
    return;
  }
  for (Eigen::Index c = 0; c < sum.cols(); ++c) {
    for (Eigen::Index k = 0; k < first.cols(); ++k) {
      if (which == Transposed::kFirst) {
        sum(k, c) += first.col(k).dot(second.col(c));
      } else {
        sum.col(c) += (which == Transposed::kSecond ? second(c, k) : second(k, c)) * first.col(k);
      }
    }
  }
}

Matrix product(const Matrix& first, const Matrix& second, Transposed which) {
  Matrix result = Matrix::Zero(which == Transposed::kFirst ? first.cols() : first.rows(),
                               which == Transposed::kSecond ? second.rows() : second.cols());
  add_product(result, first, second, which);
  return result;
}

Matrix product(const Matrix& first, const Sparse& second) {
  Matrix result = Matrix::Zero(first.rows(), second.cols());
  for_each_entry(second, [&](int row, int c, double x) { result.col(c) += x * first.col(row); });
  return result;
}

Matrix outer_square(const Matrix& x) {
  Matrix lower = Matrix::Zero(x.rows(), x.rows());
  if (x.size() > 0) lower.selfadjointView<Eigen::Lower>().rankUpdate(x);
  return lower.selfadjointView<Eigen::Lower>();
}

Matrix scale_both_ways(const Matrix& x, const Vector& factor) {
  return (x.array().colwise() * factor).rowwise() * factor.transpose();
}

Sparse to_sparse(Eigen::Index rows, Eigen::Index columns, const Triplets& entries) {
  Sparse matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Sparse one_in_each_row(const Integers& column, const Vector& value, Eigen::Index columns) {
  Sparse matrix(column.size(), columns);
  matrix.reserve(column.size());
  for (int row = 0; row < column.size(); ++row) {
    matrix.startVec(row);
    if (column[row] >= 0) matrix.insertBack(row, column[row]) = value[row];
  }
  matrix.finalize();
  return matrix;
}

Sparse tabulate(const Integers& row, const Integers& column, const Vector& value, Eigen::Index rows,
                Eigen::Index columns) {
  Triplets entries(value.size());
  for (int k = 0; k < value.size(); ++k) entries[k] = {row[k], column[k], value[k]};
  return to_sparse(rows, columns, entries);
}

Sparse cross_product(const Sparse& first, const Sparse& second) {
  Triplets entries;
  entries.reserve(first.nonZeros());
  for_each_entry(first, [&](int row, int a, double x) {
    for (Sparse::InnerIterator b(second, row); b; ++b)
      entries.emplace_back(a, b.index(), x * b.value());
  });
  return to_sparse(first.cols(), second.cols(), entries);
}

Matrix weighted_gram(const Sparse& x, const Vector& weight) {
  Matrix lower = Matrix::Zero(x.cols(), x.cols());
  for (int row = 0; row < x.rows(); ++row) {
    for (Sparse::InnerIterator a(x, row); a; ++a) {
      const double factor = weight[row] * a.value();
      for (Sparse::InnerIterator b = a; b; ++b) lower(b.index(), a.index()) += factor * b.value();
    }
  }
  return lower.selfadjointView<Eigen::Lower>();
}

Vector row_squares(const Sparse& x) { return x.cwiseAbs2() * Eigen::VectorXd::Ones(x.cols()); }

Vector times(const Sparse& x, const Vector& vector) { return x * vector.matrix(); }

Vector transposed_times(const Sparse& x, const Vector& vector) {
  return x.transpose() * vector.matrix();
}

Matrix whitening_of(const Matrix& x) { return invert_root(lower_root(x)); }

Matrix inverse_of(const Matrix& x) { return outer_square(whitening_of(x).transpose()); }

Spectrum spectrum_of(const Matrix& x) {
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(x);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Matrix at_least(const Matrix& x, double share, const Matrix& baseline) {
  if (Eigen::LLT<Matrix>(x - share * baseline).info() == Eigen::Success) return x;
  const Matrix root = lower_root(baseline);
  const Matrix whitening = invert_root(root);
  const Spectrum relative =
      spectrum_of(product(product(whitening, x), whitening, Transposed::kSecond));
  const Vector lacking = (share - relative.values).max(0.0).sqrt();
  return x + outer_square(product(root, relative.vectors).array().rowwise() * lacking.transpose());
}

Matrix nearest_covariance(const Matrix& x) {
  const Matrix valid = at_least(x, 0, x.diagonal().asDiagonal());
  return scale_both_ways(valid, divide_or_zero(x.diagonal(), valid.diagonal()).max(0.0).sqrt());
}

}  // namespace opinionscores
