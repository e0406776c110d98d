// Fitting the model to votes of pure noise gives a draw of its errors. Given the qualities, a bias
// has the variance 1 / T_i, with T_i = sum(w) + ridge, and errs by sum(w psi_j) / T_i on average.
// Only that second, smaller part is left to the draws.
#include "../linear/iterative.h"
#include "../means.h"
#include "../order.h"
#include "bias-covariance.h"

namespace opinionscores {
namespace {

// The drawn part of a standard error is then right to 1 / sqrt(2 * 256), or 4%.
constexpr int kDraws = 256;
constexpr int kAtOnce = 8;  // draws that share one walk over the votes
// Noise shows a kind of error in proportion to its eigenvalue. The squared residual must fall to
// this share of the least that one can be.
constexpr double kResidualLeft = 1e-4;
constexpr int kMostGradientSteps = 2000;

using Batch = Eigen::Array<double, kAtOnce, 1>;
using Batches = Sums<kAtOnce>;

// Sums weighted(v, i, j) over each stimulus, and gives each of its subjects their share of that.
template <class Weighted>
Batches spread_over_subjects(const Design& design, const Vector& total, const Weighted& weighted) {
  return sum_by_subject<kAtOnce>(design, [&](int j, Batches& sums) {
    Batch mean = Batch::Zero();
    for (int v = design.start[j]; v < design.start[j + 1]; ++v)
      mean += weighted(v, design.subject[v], j);
    mean /= total[j];
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      sums.col(design.subject[v]) += design.weight[v] * mean;
    }
  });
}

}  // namespace

BiasDraws draw_biases(const Design& design, const Groups& groups, double ridge) {
  const Vector total = total_weights(design);
  const Vector precision =
      sum_over_votes(design, [&](int v, int, int) { return design.weight[v]; }) + ridge;
  BiasDraws draws{divide_or_zero(Vector::Ones(design.n_subjects), precision),
                  Eigen::MatrixXf(kDraws, design.n_subjects)};
  // Noise is keyed by ranks, so that neither the order of the votes nor their unit moves it.
  const auto link = [&](int v, int, int j) { return design.weight[v] * total[j]; };
  const Integers subject_key = places_in_order(sum_over_votes(design, link)) + 1;
  const Integers stimulus_key = places_in_order(total) + 1;

  // The system of bias-system.h, for a batch of right-hand sides.
  const auto times = [&](const Batches& x) -> Batches {
    const auto weighted = [&](int v, int i, int) -> Batch { return design.weight[v] * x.col(i); };
    return x.rowwise() * precision.transpose() - spread_over_subjects(design, total, weighted);
  };
  const auto per_weight = [&](const Batches& x) -> Batches {
    return x.rowwise() * draws.own_variance.transpose();
  };
  const double least =
      std::max(design.weight.minCoeff() / precision.sum(), ridge / precision.maxCoeff());
  const Stopping stopping{0, kResidualLeft * least, kMostGradientSteps};

  for (int batch = 0; batch < kDraws / kAtOnce; ++batch) {
    const auto noise = [&](int v, int i, int j) -> Batch {
      return std::sqrt(design.weight[v]) *
             random_signs<kAtOnce>(batch, subject_key[i], stimulus_key[j]);
    };
    Batches own_noise = sum_over_votes<kAtOnce>(design, noise);
    for (int i = 0; i < design.n_subjects; ++i) {
      own_noise.col(i) += std::sqrt(ridge) * random_signs<kAtOnce>(batch, subject_key[i], 0);
    }
    // The error that the qualities pass on to each bias.
    Batches shared = per_weight(own_noise);
    draws.converged &=
        conjugate_gradients<kAtOnce>(spread_over_subjects(design, total, noise) - own_noise, times,
                                     per_weight, stopping, shared);
    // Each group is centred on its own, so chance products between groups must not count.
    for (int k = 0; k < kAtOnce; ++k) {
      Vector draw = shared.row(k) / std::sqrt(kDraws);
      groups.centre(draw);
      draws.shared.row(batch * kAtOnce + k) = draw.cast<float>();
    }
  }
  return draws;
}

}  // namespace opinionscores
