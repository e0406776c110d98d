// A method's own errors do not serve for pooling: a plain mean has none from one vote, and 0 from
// votes that agree, as has a collapsed fit. So the noise is measured afresh, in one way for all.
// A score gives the share a to a vote of variance v_i^2, and errs by sum(a^2 v_i^2) and by what is
// left of its subjects' biases.
#include <algorithm>
#include <cmath>
#include <utility>

#include "../means.h"
#include "../methods/bias-covariance.h"
#include "../methods/bias-system.h"
#include "../methods/subject-model.h"
#include "../methods/variance-prior.h"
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
  Vector dispute;  // of each stimulus, around 1, beyond the trend
  Vector dispute_df;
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
    for (int round = 0; round < kSolverRuns; ++round) system.improve(bias);
  } else {
    panel.df = within_df;  // bias counts as noise
  }
  if (!(panel.df > 0)) return {};

  Vector residual = Vector::Zero(design.size());
  Vector within = Vector::Zero(design.n_stimuli);
  Vector stimulus_df = within;
  Vector scatter = within;
  for_each_stimulus(design, [&](int j) {
    const int n = design.stimulus_votes(j);
    auto own = residual.segment(design.start[j], n);
    for (int k = 0; k < n; ++k) own[k] = -bias[design.subject[design.start[j] + k]];
    own += scores_of(design, j);
    own -= own.mean();
    within[j] = (scores_of(design, j) - scores_of(design, j).mean()).square().sum();
    stimulus_df[j] = (n - 1) * panel.df / within_df;
    scatter[j] = own.square().sum();
  });
  const double noise = scatter.sum() / panel.df;
  if (!(noise > variance_guard(design))) return {};
  panel.bias_variance = std::max(0.0, within.sum() / within_df - noise);

  panel.trend = NoiseTrend(predicted, scatter, stimulus_df);
  // Near an end the noise is a rare vote that strays, so a residual there is worth less.
  const Vector trend = panel.trend.variance(predicted);
  const Vector worth = trend.min(1.0).square();
  const Vector rescale = (worth / trend).sqrt();
  stimulus_df *= worth;
  const Sums<2> sums = sum_by_subject<2>(design, [&](int j, Sums<2>& table) {
    const double each_df = stimulus_df[j] / design.stimulus_votes(j);
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      residual[v] *= rescale[j];
      table.col(design.subject[v]) += Eigen::Array2d(square(residual[v]), each_df);
    }
  });
  const double pooled = sums.row(0).sum() / stimulus_df.sum();
  const Vector df = sums.row(1);
  VariancePrior subjects = kSubjectPrior;
  subjects.settle(sums.row(0), df);
  panel.variance = subjects.shrink(sums.row(0), df);
  // A residual holds the other subjects' noise too, which makes subjects look more alike.
  const double own_share = std::max(kLeastOwnShare, within_df / design.size());
  const Vector apart = (panel.variance / pooled).pow(1 / own_share);
  panel.variance = apart * (df * panel.variance).sum() / (df * apart).sum();

  Vector squares = Vector::Zero(design.n_stimuli);
  for_each_stimulus(design, [&](int j) {
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      squares[j] += square(residual[v]) / panel.variance[design.subject[v]];
    }
  });
  VariancePrior stimuli = kDisputePrior;
  stimuli.settle(squares, stimulus_df);
  panel.dispute = stimuli.shrink(squares, stimulus_df);
  panel.dispute_df = (stimuli.df + stimulus_df).min(panel.df);
  return panel;
}

bool has_two_values(const Design& design) {
  const auto score = design.score.head(design.size());
  return (score == score.minCoeff() || score == score.maxCoeff()).all();
}

// The mean covariance of each stimulus with the others of its class.
Vector shared_in_class(const Design& design, const Integers& classes, const Vector& variance,
                       BiasCovariance& covariance) {
  Vector shared = Vector::Zero(design.n_stimuli);
  for (std::vector<int>& related : list_members(classes)) {
    const auto unscored = [&](int j) { return design.stimulus_votes(j) == 0; };
    related.erase(std::remove_if(related.begin(), related.end(), unscored), related.end());
    if (related.size() < 2) continue;
    design.runtime.poll();
    const auto n = static_cast<double>(related.size());
    double between = square(n) * covariance.of_mean_quality(related);
    for (const int j : related) between -= variance[j];
    for (const int j : related) shared[j] = between / (n * (n - 1));
  }
  return shared;
}

}  // namespace

ScoreNoise measure_score_noise(Design& design, const Traits& traits, const Vector& predicted,
                               bool bias_removed) {
  const bool yes_or_no = has_two_values(design);
  design.merge_repetitions();
  const Groups groups(design);
  const Vector weight = std::exchange(design.weight, Vector::Ones(design.size()));
  PanelNoise panel = measure_panel(design, groups, predicted);
  if (panel.df == 0) return {};
  // Their scatter follows from their mean. Taken for dispute, it would favour the extreme scores.
  if (yes_or_no) {
    panel.dispute.setOnes();
    panel.dispute_df.setConstant(panel.df);
  }

  Vector noise = Vector::Zero(design.n_stimuli);
  for_each_stimulus(design, [&](int j) {
    const double total = weight.segment(design.start[j], design.stimulus_votes(j)).sum();
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      const int i = design.subject[v];
      const double share = weight[v] / total;
      noise[j] += square(share) * panel.variance[i];
      design.weight[v] =
          bias_removed ? 1 / panel.variance[i] : kNoWeight / square(design.scale.spread);
    }
  });
  BiasCovariance covariance(design, groups, std::sqrt(panel.bias_variance));
  Vector from_bias(design.n_stimuli);
  for (int j = 0; j < design.n_stimuli; ++j) from_bias[j] = covariance.of_quality(j);
  Vector shared = Vector::Zero(design.n_stimuli);
  for (const Integers& classes : traits) {
    shared += shared_in_class(design, classes, from_bias, covariance).max(0.0);
  }
  shared = shared.min(from_bias);
  const Vector trend = panel.trend.variance(predicted);
  return {trend * (panel.dispute * noise + from_bias - shared), trend * shared, panel.dispute_df,
          panel.trend, panel.df};
}

}  // namespace opinionscores
