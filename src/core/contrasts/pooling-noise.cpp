// A method's own standard errors do not serve for pooling: a plain mean has none from one vote, and
// 0 from votes that agree, as has a collapsed fit. So the noise is measured afresh, in one way for
// all. A score gives the share a to a vote of variance v_i^2, and errs by sum(a^2 v_i^2) and by
// what is left of its subjects' biases.

#include "../methods/bias-covariance.h"
#include "../methods/bias-system.h"
#include "../methods/subject-model.h"
#include "../methods/variance-prior.h"
#include "../order.h"
#include "clusters.h"
#include "pooling.h"

namespace opinionscores {
namespace {

// Far less than one vote: it only spares the solver the longest ways along a chain.
constexpr double kFaintRidge = 1e-3;
// A bias that is not removed errs as if its votes had next to no weight.
constexpr double kNoWeight = 1e-9;
// Each run of the solver gains two digits.
constexpr int kSolverRuns = 3;
// A residual's own vote has at least this share in it, which is that of one vote of two.
constexpr double kLeastOwnShare = 0.5;

struct PanelNoise {
  Vector variance;  // of each subject
  NoiseTrend trend;
  Vector dispersion;  // of each stimulus, around 1, beyond the trend
  Vector dispersion_df;
  double bias_variance = 0;
  double df = 0;
};

// By the two-way analysis of variance, on a design whose weights are all 1.
PanelNoise measure_panel(const Design& design, const Groups& groups, const Vector& predicted) {
  const double within_df = design.size() - (groups.of_stimulus >= 0).count();
  PanelNoise panel;
  Vector bias = Vector::Zero(design.n_subjects);
  panel.df = residual_df(design, groups);
  if (panel.df > 0) {
    const BiasSystem system(design, kFaintRidge);
    for (int run = 0; run < kSolverRuns; ++run) system.improve(bias);
  } else {
    panel.df = within_df;  // bias counts as noise
  }
  if (!(panel.df > 0)) return {};

  const VoteShares votes(design);
  const Integers& stimulus = votes.stimulus;
  const Vector own_bias = at_levels(bias, design.subject);
  const Vector residual = votes.residual - own_bias + level_total(stimulus, votes.share * own_bias);
  const Vector scatter = sum_by_level(stimulus, residual.square(), design.n_stimuli);
  Vector stimulus_df = (design.stimulus_votes() - 1).max(0).cast<double>() * panel.df / within_df;
  const double noise = scatter.sum() / panel.df;
  if (!(noise > variance_guard(design))) return {};
  panel.bias_variance = std::max(0.0, votes.residual.square().sum() / within_df - noise);

  panel.trend = NoiseTrend(predicted, scatter, stimulus_df);
  // Near an end the noise is a rare vote that strays, so a residual there is worth less.
  const Vector trend = panel.trend.variance(predicted);
  const Vector worth = trend.min(1.0).square();
  stimulus_df *= worth;
  const Vector standard = residual.square() * at_levels<Vector>(worth / trend, stimulus);
  const Vector of_subject = sum_by_level(design.subject, standard, design.n_subjects);
  const Vector df = sum_by_level(design.subject, at_levels(stimulus_df, stimulus) * votes.share,
                                 design.n_subjects);
  const double pooled = of_subject.sum() / stimulus_df.sum();
  panel.variance = kSubjectPrior.fitted_to(of_subject, df).shrink(of_subject, df);
  // A residual holds the other subjects' noise too, which makes subjects look more alike.
  const double own_share = std::max(kLeastOwnShare, within_df / design.size());
  const Vector apart = (panel.variance / pooled).pow(1 / own_share);
  panel.variance = apart * (df * panel.variance).sum() / (df * apart).sum();

  const Vector squares = sum_by_level(
      stimulus, standard / at_levels(panel.variance, design.subject), design.n_stimuli);
  const VariancePrior stimuli = kDispersionPrior.fitted_to(squares, stimulus_df);
  panel.dispersion = stimuli.shrink(squares, stimulus_df);
  panel.dispersion_df = (stimuli.df + stimulus_df).min(panel.df);
  return panel;
}

// The mean covariance of each stimulus with the others of its class.
Vector shared_in_class(const Design& design, const Integers& classes, const Vector& variance,
                       BiasCovariance& covariance) {
  Vector shared = Vector::Zero(design.n_stimuli);
  for (const std::vector<int>& related :
       list_members((design.stimulus_votes() > 0).select(classes, -1))) {
    if (related.size() < 2) continue;
    design.runtime.poll();
    const auto n = static_cast<double>(related.size());
    const double between =
        square(n) * covariance.of_mean_quality(related) - pick(variance, related).sum();
    for (const int j : related) shared[j] = between / (n * (n - 1));
  }
  return shared;
}

}  // namespace

ScoreNoise measure_score_noise(Design& design, const Traits& traits, const Vector& predicted,
                               bool bias_removed) {
  const bool yes_or_no =
      (design.score == design.score.minCoeff() || design.score == design.score.maxCoeff()).all();
  design.merge_repetitions();
  const Groups groups(design);
  const Vector weight = std::exchange(design.weight, Vector::Ones(design.size()));
  PanelNoise panel = measure_panel(design, groups, predicted);
  if (panel.df == 0) return {};
  // Their scatter follows from their mean. Taken for dispersion, it would favour the extreme
  // scores.
  if (yes_or_no) {
    panel.dispersion.setOnes();
    panel.dispersion_df.setConstant(panel.df);
  }

  const Integers stimulus = design.stimulus_of_votes();
  const Vector variance = at_levels(panel.variance, design.subject);
  const Vector share = weight / level_total(stimulus, weight);
  const Vector noise = sum_by_level(stimulus, share.square() * variance, design.n_stimuli);
  design.weight = variance.inverse();
  if (!bias_removed) design.weight = kNoWeight / square(design.scale.spread);
  BiasCovariance covariance(design, groups, std::sqrt(panel.bias_variance));
  const Vector from_bias = covariance.of_qualities();
  Vector shared = Vector::Zero(design.n_stimuli);
  for (const Integers& classes : traits) {
    shared += shared_in_class(design, classes, from_bias, covariance).max(0.0);
  }
  shared = shared.min(from_bias);
  const Vector trend = panel.trend.variance(predicted);
  return {trend * (panel.dispersion * noise + from_bias - shared), trend * shared,
          panel.dispersion_df, panel.trend, panel.df};
}

}  // namespace opinionscores
