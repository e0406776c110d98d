#include "fit.h"

#include <map>

#include "../means.h"
#include "../screen/screen.h"

namespace opinionscores {
namespace {

std::map<std::string, Method>& methods() {
  static std::map<std::string, Method> table;
  return table;
}

double held_score(const Votes& votes, int v, const ScoreScale& scale) {
  return (votes.score[v] - scale.origin) / scale.unit;
}

// Excluded subjects are described against the others' scores, so that users can see what they did.
void describe_excluded(const Votes& votes, const ScoreScale& scale, const Flags& excluded,
                       Fit& fit) {
  Sums<3> sums = Sums<3>::Zero(3, votes.n_subjects);
  for (int v = 0; v < votes.size; ++v) {
    if (!excluded[votes.subject[v]] || fit.votes_used[votes.stimulus[v]] == 0) continue;
    const double offset = held_score(votes, v, scale) - fit.quality[votes.stimulus[v]];
    sums.col(votes.subject[v]) += Eigen::Array3d(1, offset, square(offset));
  }
  for (int i = 0; i < votes.n_subjects; ++i) {
    const double n = sums(0, i);
    if (n < 2) continue;
    fit.bias[i] = sums(1, i) / n;
    fit.inconsistency[i] = std::sqrt(std::max(0.0, sums(2, i) - n * square(fit.bias[i])) / (n - 1));
    fit.bias_se[i] = fit.inconsistency[i] / std::sqrt(n);
    fit.bias_df[i] = fit.inconsistency_df[i] = n - 1;
  }
}

// Such votes may have nothing to do with the stimulus. Their mean then misses its quality by the
// spread of all qualities and by its own noise, and the standard error says so.
void rescue_stimuli(const Votes& votes, const ScoreScale& scale, const Flags& provisional,
                    const Vector& removed_bias, Fit& fit) {
  const Flags unscored = fit.votes_used == 0;
  if (!unscored.any()) return;
  Vector sum = Vector::Zero(votes.n_stimuli);
  for (int v = 0; v < votes.size; ++v) {
    const int j = votes.stimulus[v];
    if (!unscored[j] || !provisional[votes.subject[v]]) continue;
    sum[j] += held_score(votes, v, scale) - removed_bias[votes.subject[v]];
    ++fit.votes_used[j];
    fit.rescued[j] = true;
  }
  for (int j = 0; j < votes.n_stimuli; ++j) {
    if (!fit.rescued[j]) continue;
    fit.quality[j] = sum[j] / fit.votes_used[j];
    fit.quality_se[j] = scale.spread * std::sqrt(1 + 1.0 / fit.votes_used[j]);
    fit.noise_se[j] = fit.stimulus_se[j] = fit.quality_se[j];
  }
}

void normalise_weights(const Flags& excluded, Fit& fit) {
  fit.weight = excluded.select(0.0, fit.weight);
  fit.weight_df = excluded.select(kInfinity, fit.weight_df);
  const double mean = fit.weight.sum() / static_cast<double>((!excluded).count());
  fit.weight /= mean;
  fit.weight_unit = 1 / std::sqrt(mean);
}

void restore_unit(const ScoreScale& scale, Fit& fit) {
  for (Vector* figure :
       {&fit.quality, &fit.quality_se, &fit.noise_se, &fit.stimulus_se, &fit.scatter, &fit.bias,
        &fit.bias_se, &fit.inconsistency, &fit.ambiguity, &fit.ambiguity_se}) {
    *figure *= scale.unit;
  }
  fit.quality += scale.origin;
  fit.weight_unit *= scale.unit;
  fit.bias_sd *= scale.unit;
  fit.log_likelihood -= fit.likelihood_votes * std::log(scale.unit);
}

}  // namespace

Fit::Fit(const Design& design)
    : votes_used(design.stimulus_votes()),
      rescued(Flags::Constant(design.n_stimuli, false)),
      weight(Vector::Ones(design.n_subjects)),
      collapsed(Flags::Constant(design.n_subjects, false)) {
  for (Vector* figure : {&quality, &quality_se, &noise_se, &stimulus_se, &scatter}) {
    figure->setConstant(design.n_stimuli, kUnknown);
  }
  for (Vector* figure : {&bias, &bias_se, &inconsistency, &inconsistency_df}) {
    figure->setConstant(design.n_subjects, kUnknown);
  }
  quality_df.setConstant(design.n_stimuli, kInfinity);
  bias_df.setConstant(design.n_subjects, kInfinity);
  weight_df = bias_df;
}

bool register_method(const char* name, Method method) noexcept {
  return methods().emplace(name, method).second;
}

Fit fit_scores(const Votes& votes, const FitOptions& options, const Runtime& runtime) {
  Design design(votes, runtime);
  const Integers votes_cast = design.subject_votes.cast<int>();
  const Vector removed_bias =
      options.remove_bias ? remove_bias(design) : Vector::Zero(design.n_subjects).eval();
  design.drop_subjects(options.excluded);
  const double kept_votes = design.size();
  const Groups groups(design);
  const Flags outlying = options.find_outlying ? screen_zscore(design, 1).rejected
                                               : Flags::Constant(design.n_subjects, false);

  Fit fit = methods().at(options.method)(design, groups, options);
  fit.votes_cast = votes_cast;
  fit.outlying = outlying;
  fit.group = groups.of_stimulus;
  fit.quality = (fit.votes_used > 0).select(fit.quality, kUnknown);
  if (options.excluded.any()) {
    for (Vector* figure : {&fit.bias, &fit.bias_se, &fit.inconsistency}) {
      *figure = options.excluded.select(kUnknown, *figure);
    }
    if (fit.bias.isFinite().any()) describe_excluded(votes, design.scale, options.excluded, fit);
    rescue_stimuli(votes, design.scale, options.provisional, removed_bias, fit);
    fit.place_the_rest(fit);
  }
  if (options.remove_bias) {
    fit.bias = removed_bias;
    fit.parameters += design.n_subjects;
  }
  normalise_weights(options.excluded, fit);
  restore_unit(design.scale, fit);
  fit.nbic =
      fit.parameters * std::log(votes.size) / votes.size - 2 * fit.log_likelihood / kept_votes;
  return fit;
}

}  // namespace opinionscores
