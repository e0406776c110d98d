// A condition's score is the mean quality of its stimuli, in two steps:
//
//   vote    = quality of the stimulus + bias of the subject + noise
//   quality = score of the condition + effect of the content + noise
//
// Its error is a sum of one part for each vote. This file adds the parts up by subject, by content
// and by both (cells); condition-errors.cpp makes variances of them.
#include "conditions.h"

#include <algorithm>
#include <cmath>

#include "../means.h"
#include "../passes.h"

namespace opinionscores {
namespace {

// Tastes are never quite absent, however a small test may look: their least variance, over noise's.
constexpr double kLeastTaste = 0.05;
// The ridge of effects that seem to have no variance at all.
constexpr double kLargestRidge = 1e6;
// That of effects which are not shrunk. It only settles what the votes leave open.
constexpr double kLeastRidge = 1e-3;
// Contents are often not dealt at random, and shrunken effects would leave part of that in the
// scores. So where they are shared, their variance is taken to be larger: by this many noises
// times the fourth power of the share. One shared content then changes little, and half of them do.
constexpr double kSharedContentVariance = 200;

// The gain of feedback is a first-order figure, and is not believed beyond a doubling.
constexpr double kLeastFeedbackSlope = 0.5;
// A residual has lost part of its variance to the stimulus's mean: a noise once, a taste twice. It
// is stretched by the inverse of what is left, to a power between their 1/2 and 1.
constexpr double kStretchPower = 0.75;

double ridge_for(double relative_variance) {
  return 1 / std::max(relative_variance, 1 / kLargestRidge);
}

// Among the conditions, the largest share of stimuli whose content another condition has too.
double most_shared(const Design& table) {
  Integers first = Integers::Constant(table.n_subjects, -1);
  Flags shared = Flags::Constant(table.n_subjects, false);
  for (int c = 0; c < table.n_stimuli; ++c) {
    for (int v = table.start[c]; v < table.start[c + 1]; ++v) {
      const int t = table.subject[v];
      if (first[t] < 0) first[t] = c;
      if (first[t] != c) shared[t] = true;
    }
  }
  double most = 0;
  for (int c = 0; c < table.n_stimuli; ++c) {
    double count = 0;
    for (int v = table.start[c]; v < table.start[c + 1]; ++v) count += shared[table.subject[v]];
    if (count > 0) most = std::max(most, count / table.stimulus_votes(c));
  }
  return most;
}

Vector dense_shares(const ConditionSide& side, int clusters) {
  Vector share = Vector::Zero(clusters);
  for (std::size_t k = 0; k < side.shares.size(); ++k) {
    share[side.own.members[k].id] = side.shares[k];
  }
  return share;
}

void add_cluster(ConditionSide& side, int id, const Eigen::Array3d& part_share_weight) {
  side.own.add(id, part_share_weight[0], part_share_weight[1]);
  side.shares.push_back(part_share_weight[1]);
  side.weights.push_back(part_share_weight[2]);
}

}  // namespace

double feedback_gain(const Design& design, const Vector& quality, const Vector& pull,
                     const std::vector<int>& stimuli, ClusterTally& tally) {
  for (const int j : stimuli) {
    const double per_weight = 1 / weights_of(design, j).sum();
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      const double weighted = design.weight[v] * (design.score[v] - quality[j]);
      tally.add(design.subject[v], {weighted, weighted * per_weight, 0});
    }
  }
  double feedback = 0;
  tally.drain([&](int i, const auto& sums) { feedback += pull[i] * sums[0] * sums[1]; });
  return 1 /
         std::clamp(1 - feedback / static_cast<double>(stimuli.size()), kLeastFeedbackSlope, 1.0);
}

Conditions::Conditions(Design& design, const ConditionModel& model)
    : design_(design),
      model_(model),
      stimuli_of_(list_members(model.condition)),
      content_effect_(Vector::Zero(model.content.maxCoeff() + 1)),
      in_cell_(design.n_subjects),
      in_condition_(design.n_subjects),
      in_passing_(design.n_subjects) {
  for (std::vector<int>& stimuli : stimuli_of_) {
    const auto unrated = [&](int j) { return design.stimulus_votes(j) == 0; };
    stimuli.erase(std::remove_if(stimuli.begin(), stimuli.end(), unrated), stimuli.end());
    std::stable_sort(stimuli.begin(), stimuli.end(),
                     [&](int j, int k) { return model.content[j] < model.content[k]; });
  }
  if (model.fitted) {
    take_fitted(*model.fitted);
  } else {
    count_alike();
  }
  quality_ = stimulus_means(design);
  adjust_for_contents();
}

void Conditions::take_fitted(const FittedSubjects& fitted) {
  const double unit = design_.scale.unit;
  pull_ = fitted.pull(unit);
  subtract_bias(design_, fitted.bias / unit);
  const double ridge =
      std::isfinite(fitted.bias_sd) ? square(fitted.weight_unit / fitted.bias_sd) : 0;
  subject_effects_.emplace(design_, fitted.bias / unit, fitted.rule, ridge);
}

// A subject's m votes on one condition share a taste, so each is worth 1 / (1 + m taste).
void Conditions::count_alike() {
  design_.merge_repetitions();
  design_.weight.setOnes();
  const TableVariances variances = measure_variances(design_, model_.condition);
  const bool shrinks = model_.shrinks_biases && seem_dealt_at_random(design_, model_.condition);
  const double taste = std::max(kLeastTaste, variances.taste / variances.noise);
  Vector votes = Vector::Zero(design_.n_subjects);
  for (const std::vector<int>& stimuli : list_members(model_.condition + 1)) {
    const auto for_each_vote = [&](const auto& visit) {
      for (const int j : stimuli) {
        for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) visit(v, design_.subject[v]);
      }
    };
    for_each_vote([&](int /*v*/, int i) { votes[i] += 1; });
    for_each_vote(
        [&](int v, int i) { design_.weight[v] = model_.credit[i] / (1 + votes[i] * taste); });
    for_each_vote([&](int /*v*/, int i) { votes[i] = 0; });
  }
  const double ridge = shrinks ? ridge_for(variances.effect / variances.noise) : kLeastRidge;
  const Vector bias = solve_effects(design_, ridge);
  subtract_bias(design_, bias);
  subject_effects_.emplace(design_, bias, EffectRule::kSolved, ridge);
}

void Conditions::adjust_for_contents() {
  std::vector<int> content;
  std::vector<int> condition;
  std::vector<double> quality;
  for (int c = 0; c < count(); ++c) {
    for (const int j : stimuli_of_[c]) {
      content.push_back(model_.content[j]);
      condition.push_back(c);
      quality.push_back(quality_[j]);
    }
  }
  scores_.mean = scores_.adjusted = Vector::Constant(count(), kUnknown);
  if (quality.empty()) return;
  const std::vector<double> weight(quality.size(), 1);
  Design& table = table_.emplace(
      Votes{static_cast<int>(quality.size()), static_cast<int>(content_effect_.size()), count(),
            content.data(), condition.data(), quality.data(), weight.data()},
      design_.runtime);
  // The table keeps the votes' unit, not one of its own.
  table.score = table.score * table.scale.unit + table.scale.origin;
  table.scale = design_.scale;
  const Flags scored = table.stimulus_votes() > 0;
  const auto means = [&]() -> Vector {
    return scored.select(stimulus_means(table) * table.scale.unit + table.scale.origin, kUnknown);
  };
  scores_.mean = scores_.adjusted = means();
  const double shared = most_shared(table);
  if (shared == 0 || !model_.new_contents) return;

  const TableVariances variances =
      measure_variances(table, Integers::LinSpaced(count(), 0, count() - 1));
  const double ridge = ridge_for(variances.effect / (variances.noise + variances.taste) +
                                 kSharedContentVariance * square(square(shared)));
  const Vector effect = solve_effects(table, ridge);
  subtract_bias(table, effect);
  scores_.adjusted = means();
  if (model_.fitted) return;
  content_effect_ = effect;
  content_effects_.emplace(table, effect, EffectRule::kSolved, ridge);
}

Condition Conditions::build(int c, bool keep_cells) {
  design_.runtime.poll();
  const std::vector<int>& stimuli = stimuli_of_[c];
  const auto adjusted = [&](int j) { return quality_[j] - content_effect_[model_.content[j]]; };
  const double each = 1 / static_cast<double>(stimuli.size());
  double score = 0;
  for (const int j : stimuli) score += each * adjusted(j);

  const double gain =
      model_.fitted ? feedback_gain(design_, quality_, pull_, stimuli, in_passing_) : 1;
  const double concentration = model_.new_contents ? 0 : concentration_of_subjects(stimuli);
  Condition condition;
  double in_content = 0;
  for (std::size_t k = 0; k < stimuli.size(); ++k) {
    const int j = stimuli[k];
    const double total = weights_of(design_, j).sum();
    double stretch = gain;
    double offset = adjusted(j) - score;
    if (!model_.new_contents) {
      // A lone vote has no residual left, and keeps its stimulus's offset.
      const double left = 1 - concentration_of_subjects({j});
      if (left > kRounding) {
        stretch *= std::pow((1 - concentration) / left, kStretchPower);
        offset = 0;
      }
    }
    for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
      const double share = each * design_.weight[v] / total;
      const double deviation = stretch * (design_.score[v] - quality_[j]) + offset;
      in_cell_.add(design_.subject[v], {share * deviation, share, design_.weight[v]});
    }
    in_content += 1;
    if (k + 1 == stimuli.size() || model_.content[stimuli[k + 1]] != model_.content[j]) {
      close_content(model_.content[j], in_content, keep_cells, condition);
      in_content = 0;
    }
  }
  in_condition_.drain([&](int i, const auto& sums) { add_cluster(condition.subjects, i, sums); });
  if (stimuli.empty()) return condition;
  condition.subjects.influence =
      subject_effects_->influence(dense_shares(condition.subjects, design_.n_subjects));
  if (content_effects_) {
    condition.contents.influence = content_effects_->influence(
        dense_shares(condition.contents, static_cast<int>(content_effect_.size())));
  }
  return condition;
}

Condition Conditions::build_rest() {
  for (int j = 0; j < design_.n_stimuli; ++j) {
    if (model_.condition[j] >= 0) continue;
    for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
      in_condition_.add(design_.subject[v], {0, 0, design_.weight[v]});
    }
  }
  Condition rest;
  in_condition_.drain([&](int i, const auto& sums) { add_cluster(rest.subjects, i, sums); });
  return rest;
}

// The sum of the subjects' squared shares in the mean of these stimuli.
double Conditions::concentration_of_subjects(const std::vector<int>& stimuli) {
  for (const int j : stimuli) {
    const double total = weights_of(design_, j).sum() * static_cast<double>(stimuli.size());
    for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
      in_passing_.add(design_.subject[v], {design_.weight[v] / total, 0, 0});
    }
  }
  double sum = 0;
  in_passing_.drain([&](int /*i*/, const auto& share) { sum += square(share[0]); });
  return sum;
}

void Conditions::close_content(int content, double stimuli, bool keep_cells, Condition& condition) {
  Eigen::Array3d total = Eigen::Array3d::Zero();
  if (keep_cells) condition.cells.emplace_back();
  in_cell_.drain([&](int i, const Eigen::Array3d& sums) {
    if (keep_cells) condition.cells.back().push_back({i, sums[0]});
    condition.cell_squares += square(sums[0]);
    condition.cell_concentration += square(sums[1]);
    in_condition_.add(i, sums);
    total += sums;
  });
  add_cluster(condition.contents, content, {total[0], total[1], stimuli});
}

}  // namespace opinionscores
