#include "bias-system.h"

#include "../linear/iterative.h"
#include "../passes.h"

namespace opinionscores {

BiasSystem::BiasSystem(const Design& design, double ridge)
    : design_(design),
      ridge_(ridge),
      scaling_(sum_over_votes(design, [&](int v, int, int) { return design.weight[v]; }) + ridge) {}

template <class Value>
Vector BiasSystem::sum_deviations(const Vector& bias, const Value& value) const {
  const Sums<1> known = bias;
  const Sums<1> total = sum_by_subject<1>(design_, known, [&](int j, Sums<2>& table) {
    const int first = design_.start[j];
    const int last = design_.start[j + 1];
    double weighted = 0;
    double total_weight = 0;
    for (int v = first; v < last; ++v) {
      weighted += design_.weight[v] * value(v, table(1, design_.subject[v]));
      total_weight += design_.weight[v];
    }
    const double mean = weighted / total_weight;
    for (int v = first; v < last; ++v) {
      const int i = design_.subject[v];
      table(0, i) += design_.weight[v] * (value(v, table(1, i)) - mean);
    }
  });
  return total.row(0);
}

Vector BiasSystem::times(const Vector& bias) const {
  return sum_deviations(bias, [](int /*v*/, double own_bias) { return own_bias; }) + ridge_ * bias;
}

Vector BiasSystem::solve(const Vector& residual, double gain, double least) const {
  using Row = Sides<1>;
  Row solution = Row::Zero(design_.n_subjects);
  conjugate_gradients<1>(
      residual, [&](const Row& x) -> Row { return times(x); },
      [&](const Row& x) -> Row { return divide_or_zero(x, scaling_); },
      {gain, square(least) * scaling_.sum(), design_.n_subjects}, solution);
  return solution;
}

// Below rounding error the iteration would wander along the shifts that the votes do not determine.
void BiasSystem::improve(Vector& bias, double gain) const {
  constexpr double kLeastStep = 1e-14;
  const auto unbiased = [&](int v, double own_bias) { return design_.score[v] - own_bias; };
  bias += solve(sum_deviations(bias, unbiased) - ridge_ * bias, gain,
                kLeastStep * design_.scale.spread);
}

}  // namespace opinionscores
