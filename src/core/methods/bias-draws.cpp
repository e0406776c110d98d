// Fitting the model to votes of pure noise gives a draw of its errors. Given the qualities, a bias
// has the variance 1 / T_i, with T_i = sum(w) + ridge, and errs by sum(w psi_j) / T_i on average.
// Only that second, smaller part is left to the draws.
#include "bias-draws.h"

#include <algorithm>
#include <cmath>

#include "../linear/iterative.h"
#include "../means.h"
#include "../order.h"
#include "../passes.h"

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

// From 1. Noise is keyed by ranks, so that neither the order of the votes nor their unit moves it.
Integers rank_of(const Vector& value) {
  const std::vector<int> order = rising_order(value);
  Integers rank(value.size());
  for (int k = 0; k < value.size(); ++k) rank[order[k]] = k + 1;
  return rank;
}

class NoiseFit {
 public:
  NoiseFit(const Design& design, double ridge)
      : design_(design), ridge_(ridge), stimulus_weight_(Vector::Zero(design.n_stimuli)) {
    const Sums<2> sums = sum_by_subject<2>(design, [&](int j, Sums<2>& table) {
      stimulus_weight_[j] = weights_of(design, j).sum();
      for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
        table.col(design.subject[v]) += design.weight[v] * Eigen::Array2d(1, stimulus_weight_[j]);
      }
    });
    subject_weight_ = sums.row(0) + ridge;
    own_variance_ = divide_or_zero(Vector::Ones(design.n_subjects), subject_weight_);
    subject_key_ = rank_of(sums.row(1));
    stimulus_key_ = rank_of(stimulus_weight_);
    const double lightest_link = design.weight.head(design.size()).minCoeff();
    goal_ = kResidualLeft *
            std::max(lightest_link / subject_weight_.sum(), ridge / subject_weight_.maxCoeff());
  }

  const Vector& own_variance() const { return own_variance_; }

  // The error that the qualities pass on to each bias. False if the solver gave up.
  bool draw(int batch, Batches& shared) const {
    Batches own_noise(kAtOnce, design_.n_subjects);
    for (int i = 0; i < design_.n_subjects; ++i) {
      own_noise.col(i) = std::sqrt(ridge_) * random_signs<kAtOnce>(batch, subject_key_[i], 0);
    }
    const auto noise = [&](int v, int j) -> Batch {
      return std::sqrt(design_.weight[v]) *
             random_signs<kAtOnce>(batch, subject_key_[design_.subject[v]], stimulus_key_[j]);
    };
    own_noise += sum_by_subject<kAtOnce>(design_, [&](int j, Batches& sums) {
      for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
        sums.col(design_.subject[v]) += noise(v, j);
      }
    });
    Batches bias = Batches::Zero(kAtOnce, design_.n_subjects);
    const bool converged = solve(own_noise - spread_over_subjects(noise), bias);
    shared = per_weight(own_noise) - bias;
    return converged;
  }

 private:
  Batches per_weight(const Batches& x) const { return x.rowwise() * own_variance_.transpose(); }

  // Sums weighted(v, j) over each stimulus, and gives each of its subjects their share of that.
  template <class Weighted>
  Batches spread_over_subjects(const Weighted& weighted) const {
    return sum_by_subject<kAtOnce>(design_, [&](int j, Batches& sums) {
      Batch mean = Batch::Zero();
      for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) mean += weighted(v, j);
      mean /= stimulus_weight_[j];
      for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
        sums.col(design_.subject[v]) += design_.weight[v] * mean;
      }
    });
  }

  // The system of bias-system.h, for a batch of right-hand sides.
  bool solve(const Batches& right, Batches& bias) const {
    const auto times = [&](const Batches& x) -> Batches {
      return x.rowwise() * subject_weight_.transpose() -
             spread_over_subjects([&](int v, int /*j*/) -> Batch {
               return design_.weight[v] * x.col(design_.subject[v]);
             });
    };
    return conjugate_gradients<kAtOnce>(
        right, times, [&](const Batches& x) { return per_weight(x); },
        {0, goal_, kMostGradientSteps}, bias);
  }

  const Design& design_;
  double ridge_;
  Vector stimulus_weight_;
  Vector subject_weight_;
  Vector own_variance_;
  Integers subject_key_;
  Integers stimulus_key_;
  double goal_ = 0;
};

}  // namespace

BiasDraws draw_biases(const Design& design, double ridge) {
  const NoiseFit fit(design, ridge);
  BiasDraws draws{fit.own_variance(), Eigen::MatrixXf(kDraws, design.n_subjects)};
  Batches shared;
  for (int first = 0; first < kDraws; first += kAtOnce) {
    draws.converged = fit.draw(first / kAtOnce, shared) && draws.converged;
    draws.shared.middleRows<kAtOnce>(first) = (shared / std::sqrt(kDraws)).cast<float>();
  }
  return draws;
}

}  // namespace opinionscores
