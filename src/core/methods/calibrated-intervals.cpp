// In the notation of calibrated.cpp, with D_i = nu + d_i and a vote's leverage
// h = a + (1 - a)^2 w / P_i,
//
//   var(psi_j) = g_j sum(a w v_i^2 (1 + 2 (1 - a) / D_i)) / W_j + B_j.
//
// The bracket is the cost of estimating the weights. The stimulus's dispersion g_j is sum(w e^2) on
// sum(1 - h) degrees of freedom, shrunk as the inconsistencies are, and B_j is the variance that
// the biases pass on. The degrees of freedom are the fewer of 1 / sum(a^2 / D_i) and those of g_j.
#include "bias-covariance.h"
#include "empirical-bayes.h"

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

void EmpiricalBayes::add_intervals(const Vector& variance) {
  fit_.bias_sd = std::sqrt(bias_variance_);
  const Vector bias_variance = (bias_information_ + 1 / bias_variance_).inverse();
  const Vector weight_df = prior_.df + df_;
  const Vector weight_variance = (variance > floor_).select(2 / weight_df, 0.0);
  Sums<kIntervalRows - kFittedBias> subjects(kIntervalRows - kFittedBias, design_.n_subjects);
  subjects << fit_.bias.transpose(), bias_variance.transpose(), weight_df.inverse().transpose(),
      (weight_ * variance).transpose(), weight_variance.transpose();

  Sums<4> of_stimulus = Sums<4>::Zero(4, design_.n_stimuli);
  const Sums<1> information =
      sum_by_subject<1>(design_, subjects, [&](int j, Sums<kIntervalRows>& table) {
        const double per_total = 1 / weights_of(design_, j).sum();
        const double quality = fit_.quality[j];
        Eigen::Array4d total = Eigen::Array4d::Zero();
        for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
          double* const subject = own(table, design_.subject[v]);
          const double weight = design_.weight[v];
          const double share = weight * per_total;
          const double unfitted =  // 1 - h
              std::max(0.0, (1 - share) * (1 - (1 - share) * weight * subject[kBiasVariance]));
          total += Eigen::Array4d(
              weight * square(design_.score[v] - quality - subject[kFittedBias]),
              unfitted * subject[kExcess],
              per_total * share * subject[kExcess] * (1 + (1 - share) * subject[kWeightVariance]),
              square(share) * subject[kInverseDf]);
          subject[kInformation] += square(unfitted);
        }
        of_stimulus.col(j) = total;
      });

  // A stimulus's dispersion scales its interval, but not the weights.
  const Vector squares = of_stimulus.row(0);
  const Vector own_df = of_stimulus.row(1);
  const VariancePrior dispersion = kDispersionPrior.fitted_to(squares, own_df);
  const Vector noise = of_stimulus.row(2).transpose() * dispersion.shrink(squares, own_df);

  // The populations are themselves estimated, so no interval has more to go on than all votes.
  const double all_df = df_.sum();
  const BiasCovariance covariance(design_, groups_, fit_.bias_sd);
  for_each_stimulus(design_, [&](int j) {
    fit_.noise_se[j] = std::sqrt(noise[j]);
    fit_.quality_se[j] = std::sqrt(noise[j] + covariance.of_quality(j));
    fit_.quality_df[j] = std::min({1 / of_stimulus(3, j), dispersion.df + own_df[j], all_df});
  });
  for (int i = 0; i < design_.n_subjects; ++i) fit_.bias_se[i] = std::sqrt(covariance.of_bias(i));
  fit_.weight_df = weight_df.min(all_df);
  fit_.bias_df = bias_df(design_, 1 - bias_variance / square(fit_.bias_sd), fit_.weight_df);
  fit_.inconsistency_df = inconsistency_df(prior_.df, information.row(0));
  fit_.weakly_linked = covariance.understated();
}

}  // namespace opinionscores
