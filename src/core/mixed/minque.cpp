// With M the projection off the fixed effects, the sums of squares |Z_a' M y|^2 have the
// expectations sum over b of |Z_a' M Z_b|^2 variance_b. That matrix is singular exactly where the
// design cannot tell some terms apart.
#include "minque.h"

namespace opinionscores {
namespace {

// One repeated vote among ten million still leaves a hundred times this of a term.
constexpr double kLeastNewShare = 1e-9;
// Of the variance that a level's mean has. Less would leave the equations too few digits.
constexpr double kLeastVarianceShare = 1e-6;

// The sum over the entries (i, j) of `shared` of that entry times first_i' G second_j.
double sum_through(const Sparse& shared, const Sparse& first, const Matrix& g,
                   const Sparse& second) {
  double sum = 0;
  Eigen::VectorXd image(g.rows());
  for (int i = 0; i < shared.rows(); ++i) {
    const bool is_worth_storing = shared.row(i).nonZeros() * first.row(i).nonZeros() > g.rows();
    if (is_worth_storing) {
      image.setZero();
      for (Sparse::InnerIterator a(first, i); a; ++a) image += a.value() * g.col(a.index());
    }
    for (Sparse::InnerIterator j(shared, i); j; ++j) {
      for (Sparse::InnerIterator b(second, j.index()); b; ++b) {
        double along = is_worth_storing ? image[b.index()] : 0;
        for (Sparse::InnerIterator a(first, i); a && !is_worth_storing; ++a) {
          along += a.value() * g(a.index(), b.index());
        }
        sum += j.value() * b.value() * along;
      }
    }
  }
  return sum;
}

// Cholesky's elimination, which passes over each term that adds nothing to those before it.
Flags find_distinct(Matrix expected, const Vector& size) {
  Flags distinct(size.size());
  for (Eigen::Index t = 0; t < size.size(); ++t) {
    distinct[t] = expected(t, t) > kLeastNewShare * size[t];
    if (distinct[t]) expected -= outer_square(expected.col(t) / std::sqrt(expected(t, t)));
  }
  return distinct;
}

}  // namespace

FirstEstimates estimate_by_minque(const MixedModel& model, const Runtime& runtime) {
  const auto count = static_cast<Eigen::Index>(model.terms.size());
  const Eigen::Index n = model.score.size();
  const Matrix g = inverse_of(weighted_gram(model.fixed, Vector::Ones(n)));
  const Vector residual =
      model.score - times(model.fixed, product(g, transposed_times(model.fixed, model.score)));
  const double spread = residual.square().mean();

  std::vector<Sparse> sums;  // Z' X
  std::vector<Matrix> explained;
  Matrix expected(count, count);
  Vector observed(count);
  Vector size(count);
  Vector least(count);
  for (Eigen::Index a = 0; a < count; ++a) {
    const Sparse& levels = model.terms[a].levels;
    sums.push_back(cross_product(levels, model.fixed));
    explained.push_back(product(g, weighted_gram(sums[a], Vector::Ones(levels.cols()))));
    observed[a] = transposed_times(levels, residual).square().sum();
    least[a] = kLeastVarianceShare * divide_or_zero(Vector::Constant(1, levels.cols()),
                                                    Vector::Constant(1, levels.squaredNorm()))[0];
    for (Eigen::Index b = 0; b <= a; ++b) {
      runtime.poll();
      const auto [coarse, fine] =
          levels.cols() < sums[b].rows() ? std::pair(a, b) : std::pair(b, a);
      const Sparse shared = cross_product(model.terms[coarse].levels, model.terms[fine].levels);
      size[a] = shared.squaredNorm();
      expected(a, b) = expected(b, a) = size[a] -
                                        2 * sum_through(shared, sums[coarse], g, sums[fine]) +
                                        explained[a].cwiseProduct(explained[b].transpose()).sum();
    }
  }
  FirstEstimates first;
  first.is_absorbed = expected.diagonal().array() <= kLeastNewShare * size;
  first.is_used = find_distinct(expected, size);
  first.varies = spread > square(kRounding) * model.score.square().mean() && first.is_used.any();
  if (!first.varies) first.is_used.setConstant(false);
  first.least = first.is_used.select(least * spread, 0.0);
  first.variance = bounded_step(expected, observed, first.least, first.is_used).max(first.least);
  return first;
}

// An active set: the part that would first cross its bound stays there, and the rest are found
// again.
Vector bounded_step(const Matrix& curvature, const Vector& slope, const Vector& lowest,
                    Flags free) {
  Vector step = free.select(lowest.max(0.0), 0.0);
  while (free.any()) {
    const Vector mask = free.cast<double>();
    const Vector left = mask * (slope - product(curvature, step).array());
    const Vector change =
        mask * product(inverse_of(scale_both_ways(curvature, mask)), left).array();
    Eigen::Index blocked = 0;
    const double room = (change < 0).select((lowest - step) / change, kInfinity).minCoeff(&blocked);
    if (!(room < 1)) return step + change;
    step += room * change;
    step[blocked] = lowest[blocked];
    free[blocked] = false;
  }
  return step;
}

}  // namespace opinionscores
