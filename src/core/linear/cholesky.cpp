// Crossed designs fill L with dense blocks, so the work is done on supernodes, by dense products.
// Eigen's own sparse Cholesky works column by column, several times slower.
//
// The inverse Z follows from Takahashi's recurrence. For a supernode with the diagonal block L1 and
// the rows L2 below it, B = L2 L1^-1, Z21 = -Z22 B and Z11 = (L1 L1')^-1 - B' Z21. Taken from the
// last supernode to the first, it needs Z only where L has an entry.
#include "cholesky.h"

#include <Eigen/OrderingMethods>

namespace opinionscores {
namespace {

using Block = Eigen::Map<Matrix>;

constexpr int kWidestSupernode = 48;  // its block then stays in the cache
constexpr int kColumnsBetweenPolls = 256;
// Along a chain a solution dies away into subnormal numbers, which are a hundred times slower to
// compute with. Below this it counts as 0.
constexpr double kNegligible = 1e-200;

Sparse lower_triangle(const std::vector<MatrixEntry>& entries, const Integers& place) {
  Triplets placed;
  placed.reserve(entries.size());
  for (const MatrixEntry& entry : entries) {
    const auto [column, row] = std::minmax(place[entry.row], place[entry.column]);
    placed.emplace_back(row, column, 1);
  }
  return to_sparse(place.size(), place.size(), placed);
}

}  // namespace

SparseCholesky::SparseCholesky(int size, const std::vector<MatrixEntry>& entries, Runtime runtime)
    : runtime_(std::move(runtime)), place_(sequence(size)) {
  Eigen::AMDOrdering<int>::PermutationType order;
  const Eigen::SparseMatrix<double> pattern = lower_triangle(entries, place_);
  Eigen::AMDOrdering<int>()(pattern.selfadjointView<Eigen::Lower>(), order);
  for (int k = 0; k < size; ++k) place_[order.indices()[k]] = k;
  lower_ = lower_triangle(entries, place_);
}

// Calls visit(row, column) for each entry of L below the diagonal, row by row, until it says stop.
// A row has an entry in each column on the way from the matrix's own up the elimination tree.
template <class Visit>
void SparseCholesky::walk_factor(const Visit& visit) const {
  const auto size = static_cast<int>(place_.size());
  Integers parent = Integers::Constant(size, -1);
  Integers last_row = sequence(size);
  for (int row = 0; row < size; ++row) {
    for (Sparse::InnerIterator entry(lower_, row); entry; ++entry) {
      for (int column = entry.index(); last_row[column] != row; column = parent[column]) {
        if (parent[column] < 0) parent[column] = row;
        last_row[column] = row;
        if (!visit(row, column)) return;
      }
    }
  }
}

bool SparseCholesky::costs_at_most(double multiplications) const {
  Integers below = Integers::Zero(place_.size());
  double cost = 0;
  walk_factor(
      [&](int /*row*/, int column) { return (cost += ++below[column]) <= multiplications; });
  return cost <= multiplications;
}

void SparseCholesky::lay_out() {
  const auto size = static_cast<int>(place_.size());
  Integers height = Integers::Ones(size);
  Flags leads_on = Flags::Constant(size, false);  // to the next column
  walk_factor([&](int row, int column) {
    if (row == column + 1) leads_on[column] = true;
    return ++height[column] > 0;
  });
  node_of_.resize(size);
  Eigen::Index rows = 0;
  Eigen::Index values = 0;
  for (int k = 0; k < size; ++k) {
    if (k == 0 || !leads_on[k - 1] || height[k - 1] != height[k] + 1 ||
        nodes_.back().width == kWidestSupernode) {
      nodes_.push_back({k, 0, height[k], rows, values});
      rows += height[k];
    }
    ++nodes_.back().width;
    values += nodes_.back().height;
    node_of_[k] = static_cast<int>(nodes_.size()) - 1;
  }
  rows_.resize(rows);
  for (const Supernode& node : nodes_) rows_[node.rows] = node.first;
  height.setOnes();
  walk_factor([&](int row, int column) {
    const Supernode& node = nodes_[node_of_[column]];
    if (column == node.first) rows_[node.rows + height[column]++] = row;
    return true;
  });
  factor_.resize(values);
}

Eigen::Index SparseCholesky::locate(int row, int column) const {
  const auto [left, lower] = std::minmax(place_[row], place_[column]);
  const Supernode& node = nodes_[node_of_[left]];
  const int* const rows = &rows_[node.rows];
  return node.values + Eigen::Index{left - node.first} * node.height +
         (std::lower_bound(rows, rows + node.height, lower) - rows);
}

// The rows of `node` from `from` up to `to` are columns of one later supernode. That has all the
// rows from `from` on too, and `places` says where.
template <class Visit>
void SparseCholesky::for_each_ancestor(const Supernode& node, const Visit& visit) const {
  const int* const rows = &rows_[node.rows];
  std::vector<int> places(node.height);
  for (int from = node.width, to = from; from < node.height; from = to) {
    const Supernode& ancestor = nodes_[node_of_[rows[from]]];
    while (to < node.height && rows[to] < ancestor.first + ancestor.width) ++to;
    const int* const theirs = &rows_[ancestor.rows];
    const int* at = theirs;
    for (int k = from; k < node.height; ++k, ++at) {
      if (*at != rows[k]) at = std::lower_bound(at, theirs + ancestor.height, rows[k]);
      places[k - from] = static_cast<int>(at - theirs);
    }
    visit(ancestor, from, to, places);
  }
}

bool SparseCholesky::factorise(const std::vector<MatrixEntry>& entries) {
  if (nodes_.empty()) {
    lay_out();
    slot_.reserve(entries.size());
    for (const MatrixEntry& entry : entries) slot_.push_back(locate(entry.row, entry.column));
  }
  factor_.setZero();
  for (std::size_t k = 0; k < entries.size(); ++k) factor_[slot_[k]] += entries[k].value;
  std::vector<double> space;
  for (const Supernode& node : nodes_) {
    if (node.first % kColumnsBetweenPolls < node.width) runtime_.poll();
    Block own(&factor_[node.values], node.height, node.width);
    for (int c = 0; c < node.width; ++c) {
      auto column = own.col(c).tail(node.height - c);
      for (int k = 0; k < c; ++k) column -= own(c, k) * own.col(k).tail(node.height - c);
      if (!(column[0] > 0)) return false;
      column *= 1 / std::sqrt(column[0]);
    }
    space.resize(std::max(space.size(), std::size_t{kWidestSupernode} * node.height));
    for_each_ancestor(node, [&](const Supernode& ancestor, int from, int to, const auto& places) {
      Block update(space.data(), node.height - from, to - from);
      update.setZero();
      add_product(update, own.bottomRows(update.rows()), own.middleRows(from, to - from),
                  Transposed::kSecond);
      Block theirs(&factor_[ancestor.values], ancestor.height, ancestor.width);
      for (int c = 0; c < update.cols(); ++c) {
        for (int r = c; r < update.rows(); ++r) theirs(places[r], places[c]) -= update(r, c);
      }
    });
  }
  return true;
}

template <int kSides>
void SparseCholesky::substitute(Eigen::Matrix<double, kSides, Eigen::Dynamic>& x) const {
  const auto settle = [&](int k, double pivot) {
    x.col(k) = (x.col(k).array().abs() < kNegligible).select(0, x.col(k) / pivot);
  };
  runtime_.poll();
  for (const Supernode& node : nodes_) {
    const int* const rows = &rows_[node.rows];
    for (int c = 0; c < node.width; ++c) {
      const double* const column = &factor_[node.values + Eigen::Index{c} * node.height];
      if (x.col(rows[c]).isZero(0)) continue;
      settle(rows[c], column[c]);
      for (int r = c + 1; r < node.height; ++r) x.col(rows[r]) -= column[r] * x.col(rows[c]);
    }
  }
  for (auto node = nodes_.rbegin(); node != nodes_.rend(); ++node) {
    const int* const rows = &rows_[node->rows];
    for (int c = node->width - 1; c >= 0; --c) {
      const double* const column = &factor_[node->values + Eigen::Index{c} * node->height];
      for (int r = c + 1; r < node->height; ++r) x.col(rows[c]) -= column[r] * x.col(rows[r]);
      settle(rows[c], column[c]);
    }
  }
}

Vector SparseCholesky::solve(const Vector& right) const {
  Eigen::RowVectorXd x(right.size());
  for (int k = 0; k < x.size(); ++k) x[place_[k]] = right[k];
  substitute<1>(x);
  return place_.unaryExpr([&](int at) { return x[at]; });
}

Matrix SparseCholesky::solve_rows(const Matrix& right) const {
  Matrix x(right.rows(), right.cols());
  for (int k = 0; k < x.cols(); ++k) x.col(place_[k]) = right.col(k);
  substitute<Eigen::Dynamic>(x);
  Matrix solution(right.rows(), right.cols());
  for (int k = 0; k < x.cols(); ++k) solution.col(k) = x.col(place_[k]);
  return solution;
}

double SparseCholesky::log_determinant() const {
  double sum = 0;
  for (const Supernode& node : nodes_) {
    for (Eigen::Index c = 0; c < node.width; ++c) {
      sum += 2 * std::log(factor_[node.values + c * (node.height + 1)]);
    }
  }
  return sum;
}

void SparseCholesky::invert() {
  inverse_.setZero(factor_.size());
  std::vector<double> space;
  for (auto node = nodes_.rbegin(); node != nodes_.rend(); ++node) {
    if (node->first % kColumnsBetweenPolls < node->width) runtime_.poll();
    const int width = node->width;
    const int height = node->height;
    const Block own(&factor_[node->values], height, width);
    // L1^-1 above -B.
    Matrix scaled = -own;
    scaled.topRows(width).setIdentity();
    for (int c = width - 1; c >= 0; --c) {
      for (int k = c + 1; k < width; ++k) scaled.col(c) -= own(k, c) * scaled.col(k);
      scaled.col(c) /= own(c, c);
    }
    Block inverse(&inverse_[node->values], height, width);
    space.resize(std::max(space.size(), std::size_t{kWidestSupernode} * height));
    for_each_ancestor(*node, [&](const Supernode& ancestor, int from, int to, const auto& places) {
      const Block theirs(&inverse_[ancestor.values], ancestor.height, ancestor.width);
      Block known(space.data(), height - from, to - from);
      for (int c = 0; c < known.cols(); ++c) {
        for (int r = 0; r < known.rows(); ++r) known(r, c) = theirs(places[r], places[c]);
      }
      add_product(inverse.bottomRows(height - from), known, scaled.middleRows(from, to - from));
      add_product(inverse.middleRows(from, to - from), known.bottomRows(height - to),
                  scaled.bottomRows(height - to), Transposed::kFirst);
    });
    add_product(inverse.topRows(width), scaled.topRows(width), scaled.topRows(width),
                Transposed::kFirst);
    add_product(inverse.topRows(width), scaled.bottomRows(height - width),
                inverse.bottomRows(height - width), Transposed::kFirst);
  }
}

}  // namespace opinionscores
