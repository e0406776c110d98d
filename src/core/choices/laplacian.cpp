#include "laplacian.h"

#include <Eigen/Cholesky>
#include <stdexcept>
#include <vector>

#include "../linear/cholesky.h"
#include "../linear/iterative.h"

namespace opinionscores::choices {
namespace {

// Conjugate gradients need few steps where pairs are drawn widely. Where they need more, the graph
// is long and thin, and then its Cholesky factor is sparse.
constexpr int kMostGradientSteps = 300;

void centre_columns(Matrix& x) { x.rowwise() -= x.colwise().mean().eval(); }

}  // namespace

struct Laplacian::SparseSolver {
  void factorise(const Runtime& runtime) {
    std::vector<MatrixEntry> entries{{0, 0, whole.coeffs().maxCoeff()}};
    for (int row = 0; row < whole.rows(); ++row) {
      for (Sparse::InnerIterator entry(whole, row); entry && entry.index() <= row; ++entry) {
        entries.push_back({row, entry.index(), entry.value()});
      }
    }
    cholesky = std::make_unique<SparseCholesky>(static_cast<int>(whole.cols()), entries, runtime);
    if (!cholesky->factorise(entries)) throw std::runtime_error("The information is singular.");
  }

  Vector solve(const Vector& right, const Vector& diagonal, double tolerance,
               const Runtime& runtime) {
    runtime.poll();
    if (!cholesky) {
      using Row = Sides<1>;
      Row found = Row::Zero(right.size());
      const bool converged = conjugate_gradients<1>(
          right, [&](const Row& x) -> Row { return times(whole, x); },
          [&](const Row& x) -> Row { return x / diagonal.transpose(); },
          {tolerance, 0, kMostGradientSteps}, found);
      if (converged) return found;
      factorise(runtime);
    }
    return cholesky->solve(right);
  }

  Sparse whole;
  std::unique_ptr<SparseCholesky> cholesky;
};

Vector sum_by_stimulus(const Group& group, const Vector& of_pair) {
  Vector sum = Vector::Zero(group.size());
  for (Eigen::Index e = 0; e < of_pair.size(); ++e) {
    sum[group.pairs[e].a] += of_pair[e];
    sum[group.pairs[e].b] += of_pair[e];
  }
  return sum;
}

Laplacian::Laplacian(const Group& group, const Vector& weight, int most_dense)
    : diagonal_(sum_by_stimulus(group, weight)) {
  const int n = group.size();
  const auto for_each_entry = [&](const auto& add) {
    for (Eigen::Index e = 0; e < weight.size(); ++e) {
      add(group.pairs[e].a, group.pairs[e].b, -weight[e]);
      add(group.pairs[e].b, group.pairs[e].a, -weight[e]);
    }
    for (int a = 0; a < n; ++a) add(a, a, diagonal_[a]);
  };
  if (n > most_dense) {
    Triplets entries;
    for_each_entry([&](int a, int b, double value) { entries.emplace_back(a, b, value); });
    sparse_ = std::make_unique<SparseSolver>();
    sparse_->whole = to_sparse(n, n, entries);
    return;
  }
  factor_.setZero(n, n);
  for_each_entry([&](int a, int b, double value) { factor_(a, b) += value; });
  // Tying one stimulus to 0 makes H regular, and only shifts a solution.
  factor_(0, 0) += diagonal_.maxCoeff();
  const Eigen::LLT<Eigen::Ref<Matrix>> in_place(factor_);
}

Laplacian::~Laplacian() = default;

template <class Columns>
void Laplacian::solve_dense(Columns&& right) const {
  factor_.triangularView<Eigen::Lower>().solveInPlace(right);
  factor_.triangularView<Eigen::Lower>().transpose().solveInPlace(right);
}

const Matrix& Laplacian::inverse() {
  if (inverse_.size() == 0) {
    inverse_.setIdentity(factor_.rows(), factor_.cols());
    centre_columns(inverse_);
    solve_dense(inverse_);
    centre_columns(inverse_);
  }
  return inverse_;
}

Matrix Laplacian::solve(Matrix right, double tolerance, const Runtime& runtime) {
  for (Eigen::Index k = 0; k < right.cols(); ++k) {
    auto column = right.col(k);
    if (column.isZero(0)) continue;
    if (is_dense()) {
      solve_dense(column);
    } else {
      // Conjugate gradients take H as it is, singular, so not even rounding may leave a mean.
      column = sparse_->solve(column.array() - column.mean(), diagonal_, tolerance, runtime);
    }
    column.array() -= column.mean();
  }
  return right;
}

}  // namespace opinionscores::choices
