// The populations that subjects come from: biases are N(0, tau^2), and squared inconsistencies v^2
// are nu s^2 / chi^2(nu). A subject's weight is proportional to 1 / max(v^2, F).
#ifndef OPINIONSCORES_CORE_METHODS_POPULATION_H_
#define OPINIONSCORES_CORE_METHODS_POPULATION_H_

#include <algorithm>
#include <cmath>

#include "../groups.h"
#include "../order.h"
#include "calibrated-intervals.h"
#include "variance-prior.h"
#include "weight-floor.h"

namespace opinionscores {

// F follows the variances for so many rounds and then stays, so that the iteration settles.
inline constexpr int kRoundsForFloor = 3;
// Copies of one subject agree so well that they would take all the weight. No variance falls below
// this share of the upper quartile.
inline constexpr double kLeastVarianceShare = 1.0 / 400;
// Where bias cannot be told from noise, tau^2 is this share of the scores' variance: next to none.
inline constexpr double kNoBias = 1e-12;

struct SubjectNoise {
  SubjectNoise() = default;
  SubjectNoise(int subjects, double start)
      : variance(Vector::Constant(subjects, start)),
        weight(variance.inverse()),
        constant(Flags::Constant(subjects, false)) {}

  // Returns whose variance collapsed, and is held up.
  Flags update_variances(const Vector& squares, const Vector& df) {
    prior.improve(squares, df);
    variance = prior.shrink(squares, df);
    const double least = kLeastVarianceShare * quantile(variance, 0.75);
    Flags collapsed = variance < least;
    variance = variance.max(least);
    return collapsed;
  }

  void update_floor(const WeightFloor& floors, const Flags& minority) {
    floor = std::max(floors.choose(variance), minority.select(variance, 0.0).maxCoeff());
    constant = floors.constant;
  }

  // On average over the `votes` of each subject, a weight stays the inverse of a variance, which
  // the biases' prior is set against. Constant votes look the more precise, the more they have
  // flattened the scores, so they weigh no more than the others' do on average.
  void update_weights(const Vector& votes) {
    weight = variance.max(floor).inverse();
    if (constant.any() && !constant.all()) {
      const double usual =
          constant.select(0.0, weight).sum() / static_cast<double>((!constant).count());
      weight = constant.select(weight.min(usual), weight);
    }
    weight *= votes.sum() / (votes * weight * variance).sum();
  }

  SubjectEvidence evidence(const Vector& df, const Vector& bias_information) const {
    return {df, bias_information, weight * variance, variance > floor, prior.df};
  }

  // A shrunken estimate counts as the fraction of it that its own votes decide.
  double parameters(const Vector& df) const { return (df / (prior.df + df)).sum(); }

  Vector variance;
  Vector weight;
  Flags constant;
  double floor = 0;
  VariancePrior prior = kSubjectPrior;
};

// The next tau^2, from biases that were shrunk with the last one. Unshrunken, a bias is
// N(0, tau^2 + 1 / information), and tau^2 is the mode of that likelihood times a Rayleigh prior of
// variance `widest`, which keeps it off 0, where the biases' intervals would vanish. The steps are
// Newton's in log(tau^2), with the larger of the expected and the observed curvature.
inline double improve_bias_variance(double variance, double widest, const Vector& bias,
                                    const Vector& information, const Groups& groups) {
  constexpr int kMostSteps = 50;
  constexpr double kLeastStep = 1e-3;  // the fit's next round goes on from here
  const double free_share = groups.free_share();
  const Vector present = (groups.of_subject >= 0).cast<double>();
  const Vector signal = (bias * (information + 1 / variance)).square();
  for (int round = 0; round < kMostSteps; ++round) {
    const Vector shrinkage = (1 + variance * information).inverse();
    const double standard_squares = variance * (signal * shrinkage.square()).sum();
    const double slope =
        standard_squares - free_share * (present * (1 - shrinkage)).sum() + 1 - variance / widest;
    const double expected = free_share * (present * (1 - shrinkage).square()).sum() + 1;
    const double observed = variance * (signal * shrinkage.square() * (1 - 2 * shrinkage)).sum() +
                            free_share * (present * shrinkage * (1 - shrinkage)).sum();
    const double step = slope / (std::max(expected, observed) + variance / widest);
    variance *= std::exp(limit_log_step(step));
    if (std::abs(step) < kLeastStep) break;
  }
  return variance;
}

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_METHODS_POPULATION_H_
