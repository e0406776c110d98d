// In the notation of calibrated.cpp, with D_i = nu + d_i and a vote's leverage
// h = a + (1 - a)^2 w / P_i,
//
//   var(psi_j) = g_j sum(a w v_i^2 (1 + 2 (1 - a) / D_i)) / W_j + B_j.
//
// The bracket is the cost of estimating the weights. The dispute g_j is the stimulus's sum(w e^2)
// on sum(1 - h) degrees of freedom, shrunk as the inconsistencies are, and B_j is the error that
// the biases pass on. The degrees of freedom are the fewer of 1 / sum(a^2 / D_i) and those of g_j.
#include "calibrated-intervals.h"

#include <algorithm>
#include <cmath>

#include "../means.h"
#include "../passes.h"
#include "bias-covariance.h"
#include "variance-prior.h"

namespace opinionscores {
namespace {

// A subject's rows: their sum of (1 - h)^2, then delta, 1 / P, 1 / D, w v^2, and the relative
// variance of their weight, which is 2 / D unless the floor sets it.
enum IntervalRow : int {
  kInformation,
  kFittedBias,
  kBiasVariance,
  kInverseDf,
  kExcess,
  kWeightVariance,
  kIntervalRows
};

// A residual holds the others' noise too, so its `information` on its own subject's variance is
// less than its degree of freedom. What a subject borrows from the population is uncertain as well.
Vector inconsistency_df(double prior_df, const Vector& information) {
  const Vector own_df = prior_df + information;
  const double population_df = (prior_df * information / (own_df + 2)).sum();
  return (own_df.inverse() + (prior_df / own_df).square() / population_df).inverse();
}

// A bias's variance rests on the subject's inconsistency as far as they decide it themselves
// (`self`), and otherwise on the spread of all biases. Only a subject's further votes tell that
// from noise.
Vector bias_df(const Design& design, const Vector& self, const Vector& weight_df) {
  const double population_df = 1 + (self.square() * (1 - 1 / design.subject_votes.max(1.0))).sum();
  return (self.square() / weight_df + (1 - self).square() / population_df).inverse().min(weight_df);
}

}  // namespace

void add_calibrated_intervals(const Design& design, const Groups& groups,
                              const SubjectEvidence& evidence, Fit& fit) {
  const Vector bias_variance = (evidence.bias_information + 1 / square(fit.bias_sd)).inverse();
  const Vector weight_df = evidence.prior_df + evidence.df;
  const Vector weight_variance = evidence.sets_weight.select(2 / weight_df, 0.0);
  Sums<kIntervalRows - kFittedBias> subjects(kIntervalRows - kFittedBias, design.n_subjects);
  subjects << fit.bias.transpose(), bias_variance.transpose(), weight_df.inverse().transpose(),
      evidence.excess.transpose(), weight_variance.transpose();

  const Vector zero = Vector::Zero(design.n_stimuli);
  Vector squares = zero;
  Vector own_df = zero;
  Vector noise = zero;
  Vector inverse_df = zero;
  const Sums<1> information =
      sum_by_subject<1>(design, subjects, [&](int j, Sums<kIntervalRows>& table) {
        const double per_total = 1 / weights_of(design, j).sum();
        const double quality = fit.quality[j];
        Eigen::Array4d total = Eigen::Array4d::Zero();
        for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
          double* const subject = own(table, design.subject[v]);
          const double weight = design.weight[v];
          const double share = weight * per_total;
          const double unfitted =  // 1 - h
              std::max(0.0, (1 - share) * (1 - (1 - share) * weight * subject[kBiasVariance]));
          total += Eigen::Array4d(
              weight * square(design.score[v] - quality - subject[kFittedBias]),
              unfitted * subject[kExcess],
              share * subject[kExcess] * (1 + (1 - share) * subject[kWeightVariance]),
              square(share) * subject[kInverseDf]);
          subject[kInformation] += square(unfitted);
        }
        squares[j] = total[0];
        own_df[j] = total[1];
        noise[j] = total[2] * per_total;
        inverse_df[j] = total[3];
      });

  // How disputed each stimulus is scales its interval, but not the weights.
  VariancePrior dispute = kDisputePrior;
  dispute.settle(squares, own_df);
  noise *= dispute.shrink(squares, own_df);

  // The populations are themselves estimated, so no interval has more to go on than all votes.
  const double all_df = evidence.df.sum();
  const BiasCovariance covariance(design, groups, fit.bias_sd);
  for_each_stimulus(design, [&](int j) {
    fit.noise_error[j] = std::sqrt(noise[j]);
    fit.quality_error[j] = std::sqrt(noise[j] + covariance.of_quality(j));
    fit.quality_df[j] = std::min({1 / inverse_df[j], dispute.df + own_df[j], all_df});
  });
  for (int i = 0; i < design.n_subjects; ++i) fit.bias_error[i] = std::sqrt(covariance.of_bias(i));
  fit.weight_df = weight_df.min(all_df);
  fit.bias_df = bias_df(design, 1 - bias_variance / square(fit.bias_sd), fit.weight_df);
  fit.inconsistency_df = inconsistency_df(evidence.prior_df, information.row(0));
  fit.weakly_linked = covariance.understated();
}

}  // namespace opinionscores
