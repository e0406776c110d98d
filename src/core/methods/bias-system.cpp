#include "bias-system.h"

#include <algorithm>

#include "../passes.h"

namespace opinionscores {

BiasSystem::BiasSystem(const Design& design, double ridge)
    : design_(design), weight_(design.weight), ridge_(ridge) {
  const Sums<1> total = sum_by_subject<1>(design, [&](int j, Sums<1>& sums) {
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      sums(0, design.subject[v]) += weight_[v];
    }
  });
  scaling_ = total.row(0) + ridge;
}

template <class Value>
Vector BiasSystem::sum_deviations(const Vector& bias, const Value& value) const {
  const Sums<1> known = bias;
  const Sums<1> total = sum_by_subject<1>(design_, known, [&](int j, Sums<2>& table) {
    const int first = design_.start[j];
    const int last = design_.start[j + 1];
    double weighted = 0;
    double total_weight = 0;
    for (int v = first; v < last; ++v) {
      weighted += weight_[v] * value(v, table(1, design_.subject[v]));
      total_weight += weight_[v];
    }
    const double mean = weighted / total_weight;
    for (int v = first; v < last; ++v) {
      const int i = design_.subject[v];
      table(0, i) += weight_[v] * (value(v, table(1, i)) - mean);
    }
  });
  return total.row(0);
}

Vector BiasSystem::times(const Vector& bias) const {
  return sum_deviations(bias, [](int /*v*/, double own_bias) { return own_bias; }) + ridge_ * bias;
}

Vector BiasSystem::residual(const Vector& bias) const {
  const auto unbiased = [&](int v, double own_bias) { return design_.score[v] - own_bias; };
  return sum_deviations(bias, unbiased) - ridge_ * bias;
}

Vector BiasSystem::solve(Vector residual, double gain, double least) const {
  Vector solution = Vector::Zero(design_.n_subjects);
  Vector direction = divide_or_zero(residual, scaling_);
  double size = (residual * direction).sum();
  const double goal = std::max(square(gain) * size, square(least) * scaling_.sum());
  for (int step = 0; step < design_.n_subjects && size > goal; ++step) {
    const Vector image = times(direction);
    const double curvature = (direction * image).sum();
    if (!(curvature > 0)) break;
    solution += size / curvature * direction;
    residual -= size / curvature * image;
    const Vector scaled = divide_or_zero(residual, scaling_);
    const double next_size = (residual * scaled).sum();
    direction = scaled + next_size / size * direction;
    size = next_size;
  }
  return solution;
}

// Below rounding error the iteration would wander along the shifts that the votes do not determine.
void BiasSystem::improve(Vector& bias, double gain) const {
  constexpr double kLeastStep = 1e-14;
  bias += solve(residual(bias), gain, kLeastStep * design_.scale.spread);
}

}  // namespace opinionscores
