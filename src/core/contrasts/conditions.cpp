// For the very subjects or contents of the test, a score includes the mean of their effects: the
// narrow inference space of McLean, Sanders and Stroup (1991).
#include "conditions.h"

#include <stdexcept>

#include "../mixed/crossed-clusters.h"
#include "../mixed/groupings.h"

namespace opinionscores {
namespace {

// In the order of kConditionTerms.
enum Term : int {
  kNoise,
  kSubject,
  kContent,
  kSubjectByCondition,
  kContentByCondition,
  kSubjectByContent,
  kContentByGroup,
  kContentByBoth,
  kSubjectByCell,
  kSubjectByStimulus,
  kStimulus
};

// Haar's orthonormal contrasts among the stimuli from `first` up to `last`.
void add_contrasts(const int* first, const int* last, int& level, Triplets& entries) {
  const auto size = static_cast<double>(last - first);
  if (size < 2) return;
  const int* const middle = first + (last - first) / 2;
  const auto left = static_cast<double>(middle - first);
  const double step = std::sqrt((size - left) / (left * size));
  for (const int* at = first; at != last; ++at) {
    entries.emplace_back(*at, level, at < middle ? step : -step * left / (size - left));
  }
  ++level;
  add_contrasts(first, middle, level, entries);
  add_contrasts(middle, last, level, entries);
}

// Where a content has several stimuli in a condition, such as the rates of a codec, their effects
// sum to 0 there. What they differ in is then no error of the condition.
Sparse deviations_of_stimuli(const Integers& stimulus, const Integers& cell) {
  Integers cell_of(stimulus.maxCoeff() + 1);
  for (Eigen::Index v = 0; v < cell.size(); ++v) cell_of[stimulus[v]] = cell[v];
  Triplets entries;
  int levels = 0;
  for (const std::vector<int>& stimuli : list_members(cell_of)) {
    add_contrasts(stimuli.data(), stimuli.data() + stimuli.size(), levels, entries);
  }
  return cross_product(indicators(stimulus).transpose(),
                       to_sparse(cell_of.size(), levels, entries));
}

// For each condition, the mean effect of `level` over the units (subjects or stimuli) that have the
// condition's `kind`.
Sparse mean_of_units(const Integers& condition, const Integers& kind, const Integers& unit,
                     const Integers& level) {
  const Vector once = rows_sharing(unit).inverse();
  const Vector share = once / level_total(kind, once);
  const int kinds = kind.maxCoeff() + 1;
  return cross_product(
      tabulate(kind, condition, rows_sharing(condition).inverse(), kinds, condition.maxCoeff() + 1),
      tabulate(kind, level, share, kinds, level.maxCoeff() + 1));
}

// The same for the panel's interaction with each condition. The subjects who did not rate it are
// one more level, which no vote has.
Sparse mean_of_panel(const ConditionDesign& design, const Integers& level, Sparse& levels) {
  const Vector panel = level_total(design.group, rows_sharing(design.subject).inverse());
  const Vector share = (rows_sharing(level) * panel).inverse();
  const Vector missed = (1 - sum_by_level(design.condition, share)).max(0.0);
  const Vector size = sum_by_level(design.condition, panel / rows_sharing(design.condition));
  Triplets entries;
  for (int v = 0; v < level.size(); ++v)
    entries.emplace_back(design.condition[v], level[v], share[v]);
  for (int k = 0; k < size.size(); ++k) {
    entries.emplace_back(k, levels.cols() + k, std::sqrt(missed[k] / size[k]));
  }
  levels.conservativeResize(levels.rows(), levels.cols() + size.size());
  return to_sparse(size.size(), levels.cols(), entries);
}

class ConditionModel {
 public:
  explicit ConditionModel(const ConditionDesign& design)
      : design_(design), count_(design.condition.maxCoeff() + 1) {
    const Eigen::Index n = design.score.size();
    const Integers cell = interaction(design.content, design.treatment);
    // Of terms that cannot be told apart, one that is sampled must be kept.
    add(kNoise, sequence(n), Side::kSubjects);
    if (!design.new_subjects) add(kContent, design.content, Side::kContents);
    add(kSubject, design.subject, Side::kSubjects);
    if (design.new_subjects) add(kContent, design.content, Side::kContents);
    add(kSubjectByCondition, interaction(design.subject, design.treatment), Side::kSubjects);
    add(kContentByCondition, cell, Side::kContents);
    add(kSubjectByContent, interaction(design.subject, design.content), Side::kSubjects);
    if (design.new_contents && design.group.maxCoeff() > 0) {
      add(kContentByGroup, interaction(design.content, design.group), Side::kContents);
      add(kContentByBoth, interaction(cell, design.group), Side::kContents);
    }
    const Integers by_cell = interaction(design.subject, cell);
    if (by_cell.maxCoeff() + 1 < n) add(kSubjectByCell, by_cell, Side::kSubjects);
    if (design.stimulus.maxCoeff() > cell.maxCoeff()) {
      add(kSubjectByStimulus, interaction(design.subject, design.stimulus), Side::kSubjects);
      names_.push_back(kStimulus);
      model_.terms.push_back({deviations_of_stimuli(design.stimulus, cell), Side::kContents});
    }
    model_.score = design.score;
    add_fixed_effects();
    add_targets();
  }

  ConditionFit fit(const Runtime& runtime) {
    MixedFit fit(model_, runtime);
    if (design_.observes_information) fit.observe_information();
    if (design_.weights && !fit.can_weigh(count_)) throw std::length_error("Too many weights.");
    ConditionFit result;
    result.is_exact = fit.is_exact();
    result.converged = fit.converged();
    result.is_measurable =
        fit.terms().varies &&
        !(design_.new_subjects && fit.terms().is_absorbed[place(kSubjectByCondition)]) &&
        !(design_.new_contents && fit.terms().is_absorbed[place(kContentByCondition)]);
    result.variances = Vector::Constant(kConditionTerms.size(), kUnknown);
    const Vector variance = fit.variances();
    const Vector residual = design_.score - times(model_.fixed, fit.fixed_effects());
    CrossedVotes votes{design_.condition, residual, design_.share, {}, {}};
    for (int t = 0; t < variance.size(); ++t) {
      if (fit.terms().is_used[t]) result.variances[names_[t]] = variance[t];
      const bool is_removed = model_.terms[t].is_target || names_[t] == kSubject ||
                              names_[t] == kContent || names_[t] == kStimulus;
      if (is_removed) votes.residual -= times(model_.terms[t].levels, fit.effects(t));
      if (names_[t] != kStimulus) votes.terms.push_back({levels_[t], variance[t], is_removed});
    }
    Matrix weights;
    if (fit.can_weigh(count_))
      weights = design_.weights ? design_.weights() : fit.weights(targets_);
    result.evidence.model =
        weights.size() > 0 ? fit.estimate(targets_, weights) : fit.estimate(targets_);
    const auto factor = [&](Term term, bool is_sampled) -> ClusterFactor {
      const int t = place(term);
      return {static_cast<std::size_t>(t), is_sampled, fit.effects(t),
              weights.size() > 0 ? product(weights, model_.terms[t].levels) : Matrix()};
    };
    votes.factors = {factor(kSubject, design_.new_subjects),
                     factor(kContent, design_.new_contents)};
    result.evidence.sides = cluster_sides(votes, runtime);
    result.bias = votes.factors[0].effect;
    result.bias_variance = prediction_variance(votes.terms, votes.factors[0].term);
    const Integers coefficients = count_ + sequence(design_.covariates.cols());
    if (coefficients.size() > 0) result.coefficients = fit.estimate({indicators(coefficients), {}});
    return result;
  }

 private:
  void add(Term name, const Integers& level, Side side) {
    names_.push_back(name);
    levels_.push_back(level);
    model_.terms.push_back({indicators(level), side});
  }

  int place(Term name) const {
    return static_cast<int>(std::find(names_.begin(), names_.end(), name) - names_.begin());
  }

  void add_fixed_effects() {
    const Sparse& covariates = design_.covariates;
    const Eigen::Index n = design_.score.size();
    const Vector mean = transposed_times(covariates, Vector::Constant(n, 1.0 / n));
    Triplets fixed;
    Triplets targets;
    for (int v = 0; v < n; ++v) fixed.emplace_back(v, design_.condition[v], 1);
    for_each_entry(covariates,
                   [&](int v, int c, double x) { fixed.emplace_back(v, count_ + c, x); });
    for (int k = 0; k < count_; ++k) {
      targets.emplace_back(k, k, 1);
      for (int c = 0; c < mean.size(); ++c) targets.emplace_back(k, count_ + c, mean[c]);
    }
    model_.fixed = to_sparse(n, count_ + mean.size(), fixed);
    targets_.fixed = to_sparse(count_, count_ + mean.size(), targets);
  }

  void add_targets() {
    targets_.terms.resize(names_.size());
    for (std::size_t t = 0; t < names_.size(); ++t) {
      Sparse& target = targets_.terms[t];
      if (!design_.new_contents && (names_[t] == kContent || names_[t] == kContentByCondition)) {
        target = mean_of_units(design_.condition, design_.treatment, design_.stimulus, levels_[t]);
      } else if (!design_.new_subjects && names_[t] == kSubject) {
        target = mean_of_units(design_.condition, design_.group, design_.subject, levels_[t]);
      } else if (!design_.new_subjects && names_[t] == kSubjectByCondition) {
        target = mean_of_panel(design_, levels_[t], model_.terms[t].levels);
      }
      model_.terms[t].is_target = target.size() > 0;
    }
  }

  const ConditionDesign& design_;
  int count_;
  std::vector<Term> names_;
  std::vector<Integers> levels_;
  MixedModel model_;
  Targets targets_;
};

}  // namespace

ConditionFit fit_conditions(const ConditionDesign& design, const Runtime& runtime) {
  return ConditionModel(design).fit(runtime);
}

}  // namespace opinionscores
