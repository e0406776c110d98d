// The inverse Z follows from Takahashi's recurrence, Z = D^-1 L^-1 + (I - L') Z. Taken from the
// last column to the first, it needs Z only where L has an entry, and costs about two
// factorisations.
#include "sparse-inverse.h"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCholesky>
#include <algorithm>
#include <cmath>
#include <utility>

namespace opinionscores {
namespace {

using SparseMatrix = Eigen::SparseMatrix<double>;

constexpr int kColumnsBetweenPolls = 256;
// Along a chain a solution dies away into subnormal numbers, which are a hundred times slower to
// compute with. Below this it counts as 0.
constexpr double kNegligible = 1e-200;

SparseMatrix upper_triangle(const std::vector<MatrixEntry>& entries, const Integers& place) {
  std::vector<Eigen::Triplet<double>> placed;
  placed.reserve(entries.size());
  for (const MatrixEntry& entry : entries) {
    const auto [row, column] = std::minmax(place[entry.row], place[entry.column]);
    placed.emplace_back(row, column, entry.value);
  }
  SparseMatrix matrix(place.size(), place.size());
  matrix.setFromTriplets(placed.begin(), placed.end());
  return matrix;
}

}  // namespace

struct SparseInverse::Parts {
  const SparseMatrix& lower() const { return factor.matrixL().nestedExpression(); }

  SparseMatrix upper;
  Eigen::SimplicialLDLT<SparseMatrix, Eigen::Upper, Eigen::NaturalOrdering<int>> factor;
};

SparseInverse::SparseInverse(int size, const std::vector<MatrixEntry>& entries, Runtime runtime)
    : parts_(std::make_unique<Parts>()),
      place_(Integers::LinSpaced(size, 0, size - 1)),
      runtime_(std::move(runtime)) {
  Eigen::AMDOrdering<int>::PermutationType order;
  Eigen::AMDOrdering<int>()(upper_triangle(entries, place_), order);
  for (int k = 0; k < size; ++k) place_[order.indices()[k]] = k;
  parts_->upper = upper_triangle(entries, place_);
}

SparseInverse::~SparseInverse() = default;

// Eigen would allocate L before saying how large it is. Row k of L has an entry in each column on
// the way from one of the matrix's own entries up the elimination tree to k.
bool SparseInverse::costs_at_most(double multiplications) const {
  const auto size = static_cast<int>(place_.size());
  Integers parent = Integers::Constant(size, -1);
  Integers last_row = Integers::LinSpaced(size, 0, size - 1);
  Integers entries = Integers::Zero(size);
  double cost = 0;
  for (int k = 0; k < size && cost <= multiplications; ++k) {
    for (SparseMatrix::InnerIterator entry(parts_->upper, k); entry; ++entry) {
      for (int column = entry.index(); last_row[column] != k; column = parent[column]) {
        if (parent[column] < 0) parent[column] = k;
        last_row[column] = k;
        cost += ++entries[column];
      }
    }
  }
  return cost <= multiplications;
}

bool SparseInverse::factorise(const std::vector<MatrixEntry>& entries) {
  runtime_.poll();
  parts_->upper = upper_triangle(entries, place_);
  parts_->factor.compute(parts_->upper);
  return parts_->factor.info() == Eigen::Success && (parts_->factor.vectorD().array() > 0).all();
}

Vector SparseInverse::solve(const Vector& right) const {
  const SparseMatrix& lower = parts_->lower();
  Eigen::VectorXd x(right.size());
  for (int k = 0; k < x.size(); ++k) x[place_[k]] = right[k];
  for (int k = 0; k < x.size(); ++k) {
    const double known = x[k];
    if (std::abs(known) < kNegligible) continue;
    for (SparseMatrix::InnerIterator entry(lower, k); entry; ++entry) {
      x[entry.index()] -= entry.value() * known;
    }
  }
  x.array() /= parts_->factor.vectorD().array();
  for (Eigen::Index k = x.size() - 1; k >= 0; --k) {
    x[k] -= lower.col(k).dot(x);
    if (std::abs(x[k]) < kNegligible) x[k] = 0;
  }
  return place_.unaryExpr([&](int at) { return x[at]; });
}

double SparseInverse::log_determinant() const {
  return parts_->factor.vectorD().array().log().sum();
}

void SparseInverse::invert() {
  const SparseMatrix& lower = parts_->lower();
  const int* const start = lower.outerIndexPtr();
  const int* const row = lower.innerIndexPtr();
  const double* const value = lower.valuePtr();
  inverse_diagonal_ = parts_->factor.vectorD().array().inverse();
  inverse_below_.setZero(lower.nonZeros());
  double* const below = inverse_below_.data();
  for (auto column = static_cast<int>(place_.size()) - 1; column >= 0; --column) {
    if (column % kColumnsBetweenPolls == 0) runtime_.poll();
    const int last = start[column + 1];
    for (int p = start[column]; p < last; ++p) {
      // The later rows of this column all stand in column k too.
      const int k = row[p];
      const double factor = value[p];
      double sum = inverse_diagonal_[k] * factor;
      for (int q = p + 1, at = start[k]; q < last; ++q, ++at) {
        if (row[at] != row[q]) {
          at = static_cast<int>(std::lower_bound(row + at, row + start[k + 1], row[q]) - row);
        }
        sum += below[at] * value[q];
        below[q] -= below[at] * factor;
      }
      below[p] -= sum;
      inverse_diagonal_[column] -= below[p] * factor;
    }
  }
}

double SparseInverse::at(int row, int column) const {
  const auto [first, second] = std::minmax(place_[row], place_[column]);
  if (first == second) return inverse_diagonal_[first];
  const int* const start = parts_->lower().outerIndexPtr();
  const int* const rows = parts_->lower().innerIndexPtr();
  return inverse_below_[std::lower_bound(rows + start[first], rows + start[first + 1], second) -
                        rows];
}

}  // namespace opinionscores
