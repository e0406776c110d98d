#include "equations.h"

namespace opinionscores {

Equations::Equations(const MixedModel& model, const Flags& is_used)
    : in_row(Matrix::Zero(model.score.size(), is_used.size())),
      known_variance(model.known_variance) {
  if (known_variance.size() == 0) known_variance.setZero(model.score.size());
  Triplets entries;
  for_each_entry(model.fixed, [&](int v, int k, double x) { entries.emplace_back(v, k, x); });
  std::vector<int> owner(model.fixed.cols(), -1);
  for (int t = 0; t < is_used.size(); ++t) {
    const RandomTerm& term = model.terms[t];
    Integers& unknown = unknown_of.emplace_back(Integers::Constant(term.levels.cols(), -1));
    if (!is_used[t]) continue;
    Integers rows = Integers::Zero(unknown.size());
    for_each_entry(term.levels, [&](int /*v*/, int level, double /*x*/) { ++rows[level]; });
    for (int level = 0; level < unknown.size(); ++level) {
      if (rows[level] < 2 && !term.is_target) continue;
      unknown[level] = static_cast<int>(owner.size());
      owner.push_back(t);
    }
    for_each_entry(term.levels, [&](int v, int level, double x) {
      if (unknown[level] < 0) in_row(v, t) += square(x);
      if (unknown[level] >= 0) entries.emplace_back(v, unknown[level], x);
    });
  }
  term_of = Eigen::Map<Integers>(owner.data(), static_cast<Eigen::Index>(owner.size()));
  design = to_sparse(model.score.size(), term_of.size(), entries);
}

void Equations::set_variances(const Vector& variance) {
  row_variance = known_variance + product(in_row, variance).array();
  prior_precision = term_of.unaryExpr([&](int t) { return t < 0 ? 0 : 1 / variance[t]; });
}

Vector Equations::times(const Vector& x) const {
  return right_side(opinionscores::times(design, x)) + prior_precision * x;
}

Sparse Equations::in_unknowns(const Targets& targets) const {
  Triplets entries;
  for_each_entry(targets.fixed, [&](int k, int at, double x) { entries.emplace_back(k, at, x); });
  for (std::size_t t = 0; t < targets.terms.size(); ++t) {
    for_each_entry(targets.terms[t], [&](int k, int level, double x) {
      if (unknown_of[t][level] >= 0) entries.emplace_back(k, unknown_of[t][level], x);
    });
  }
  return to_sparse(targets.fixed.rows(), term_of.size(), entries);
}

// Calls visit(row, first unknown, second unknown, product of their entries).
template <class Visit>
void FactorisedEquations::for_each_pair(const Visit& visit) const {
  for (int v = 0; v < equations_.design.rows(); ++v) {
    for (Sparse::InnerIterator a(equations_.design, v); a; ++a) {
      for (Sparse::InnerIterator b = a; b && chosen_[a.index()] > 0; ++b) {
        if (chosen_[b.index()] > 0) visit(v, a.index(), b.index(), a.value() * b.value());
      }
    }
  }
}

FactorisedEquations::FactorisedEquations(const Equations& equations, const Flags& chosen,
                                         const Runtime& runtime)
    : equations_(equations), chosen_(chosen.cast<double>()) {
  const auto size = static_cast<int>(chosen.size());
  for (int k = 0; k < size; ++k) entries_.push_back({k, k, 0});
  for_each_pair([&](int /*v*/, int a, int b, double /*x*/) { entries_.push_back({a, b, 0}); });
  cholesky_.emplace(size, entries_, runtime);
}

bool FactorisedEquations::factorise() {
  auto entry = entries_.begin();
  for (int k = 0; k < chosen_.size(); ++k) {
    (entry++)->value = chosen_[k] > 0 ? equations_.prior_precision[k] : 1;
  }
  const Vector weight = equations_.row_variance.inverse();
  for_each_pair([&](int v, int /*a*/, int /*b*/, double x) { (entry++)->value = x * weight[v]; });
  return cholesky_->factorise(entries_);
}

Matrix FactorisedEquations::solve_rows(const Matrix& right) const {
  return cholesky_->solve_rows(right.array().rowwise() * chosen_.transpose());
}

FactorisedEquations::Diagonals FactorisedEquations::invert() {
  cholesky_->invert();
  Diagonals diagonals{chosen_, Vector::Zero(equations_.design.rows())};
  std::size_t entry = 0;
  for (int k = 0; k < chosen_.size(); ++k) diagonals.of_unknowns[k] *= cholesky_->at_entry(entry++);
  for_each_pair([&](int v, int a, int b, double x) {
    diagonals.of_rows[v] += (a == b ? 1 : 2) * x * cholesky_->at_entry(entry++);
  });
  return diagonals;
}

}  // namespace opinionscores
