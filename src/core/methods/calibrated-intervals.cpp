#include "calibrated-intervals.h"

#include <algorithm>
#include <cmath>

#include "../means.h"
#include "../passes.h"
#include "bias-covariance.h"
#include "variance-prior.h"

namespace opinionscores {

namespace {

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
  // The last row is the relative variance of an estimated weight, which costs precision.
  Sums<5> subjects(5, design.n_subjects);
  subjects.row(0) = fit.bias;
  subjects.row(1) = (evidence.bias_precision + 1 / square(fit.bias_sd)).inverse();
  subjects.row(2) = (evidence.prior_df + evidence.df).inverse();
  subjects.row(3) = evidence.excess;
  subjects.row(4) = evidence.sets_weight.select(2 * subjects.row(2).transpose(), 0.0);

  const Vector zero = Vector::Zero(design.n_stimuli);
  Vector squares = zero;
  Vector own_df = zero;
  Vector noise = zero;
  Vector inverse_df = zero;
  const Sums<1> information = sum_by_subject<1>(design, subjects, [&](int j, Sums<6>& table) {
    const double per_total = 1 / weights_of(design, j).sum();
    const double quality = fit.quality[j];
    Eigen::Array4d total = Eigen::Array4d::Zero();
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      const double* const known = own(table, design.subject[v]) + 1;
      const double weight = design.weight[v];
      const double share = weight * per_total;
      const double unfitted = std::max(0.0, (1 - share) * (1 - (1 - share) * weight * known[1]));
      total +=
          Eigen::Array4d(weight * square(design.score[v] - quality - known[0]), unfitted * known[3],
                         share * known[3] * (1 + (1 - share) * known[4]), square(share) * known[2]);
      table(0, design.subject[v]) += square(unfitted);
    }
    squares[j] = total[0];
    own_df[j] = total[1];
    noise[j] = total[2] * per_total;
    inverse_df[j] = total[3];
  });

  // How disputed each stimulus is scales its interval, but not the weights.
  VariancePrior dispute{4, 200, 30};
  for (int round = 0; round < 50 && dispute.improve(squares, own_df) > 1e-3; ++round) {
  }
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
  fit.weight_df = (evidence.prior_df + evidence.df).min(all_df);
  fit.bias_df =
      bias_df(design, 1 - subjects.row(1).transpose() / square(fit.bias_sd), fit.weight_df);
  fit.inconsistency_df = inconsistency_df(evidence.prior_df, information.row(0));
  fit.weakly_linked = covariance.understated();
}

}  // namespace opinionscores
