// The error of a condition's score is a sum of one part for each vote. This file adds the parts up
// by subject, by content and by both (cells); separate-errors.cpp makes variances of them.
#include "separate.h"

#include <algorithm>
#include <cmath>

#include "../means.h"
#include "../order.h"

namespace opinionscores {
namespace {

// A residual has lost part of its variance to the stimulus's mean: noise once, an interaction
// twice. It is stretched by the inverse of what is left, to a power between their 1/2 and 1.
constexpr double kStretchPower = 0.75;

class Splitter {
 public:
  Splitter(const Design& design, const StimulusClasses& classes, const Vector& pull)
      : design_(design),
        classes_(classes),
        pull_(pull),
        quality_(stimulus_means(design)),
        in_cell_(design.n_subjects),
        in_condition_(design.n_subjects),
        in_passing_(design.n_subjects) {}

  // The stimuli have votes, and are in the order of their contents.
  ConditionParts split(const std::vector<int>& stimuli) {
    const double each = 1 / static_cast<double>(stimuli.size());
    double score = 0;
    for (const int j : stimuli) score += each * quality_[j];
    const double gain = feedback_gain(design_, quality_, pull_, stimuli, in_passing_);
    const double concentration = classes_.new_contents ? 0 : concentration_of_subjects(stimuli);
    ConditionParts parts;
    for (std::size_t k = 0; k < stimuli.size(); ++k) {
      const int j = stimuli[k];
      const double total = weights_of(design_, j).sum();
      double stretch = gain;
      double offset = quality_[j] - score;
      // A lone vote has no residual left, and keeps its stimulus's offset.
      const double left = classes_.new_contents ? 0 : 1 - concentration_of_subjects({j});
      if (left > kRounding) {
        stretch *= std::pow((1 - concentration) / left, kStretchPower);
        offset = 0;
      }
      for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
        const double share = each * design_.weight[v] / total;
        const double deviation = stretch * (design_.score[v] - quality_[j]) + offset;
        in_cell_.add(design_.subject[v], {share * deviation, share, design_.weight[v]});
      }
      if (k + 1 == stimuli.size() || classes_.content[stimuli[k + 1]] != classes_.content[j]) {
        close_content(classes_.content[j], parts);
      }
    }
    in_condition_.drain([&](int i, const Eigen::Array3d& sums) {
      parts.subjects.add(i, sums[0], sums[1]);
      parts.shares.push_back(sums[1]);
      parts.weights.push_back(sums[2]);
    });
    return parts;
  }

 private:
  // The sum of the subjects' squared shares in the mean of these stimuli.
  double concentration_of_subjects(const std::vector<int>& stimuli) {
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

  void close_content(int content, ConditionParts& parts) {
    Eigen::Array3d total = Eigen::Array3d::Zero();
    parts.cells.emplace_back();
    in_cell_.drain([&](int i, const Eigen::Array3d& sums) {
      parts.cells.back().push_back({i, sums[0]});
      parts.cell_squares += square(sums[0]);
      parts.cell_concentration += square(sums[1]);
      in_condition_.add(i, sums);
      total += sums;
    });
    parts.contents.add(content, total[0], total[1]);
  }

  const Design& design_;
  const StimulusClasses& classes_;
  const Vector& pull_;
  Vector quality_;
  ClusterTally in_cell_;
  ClusterTally in_condition_;
  ClusterTally in_passing_;
};

}  // namespace

std::vector<ConditionParts> split_errors(const Design& design, const StimulusClasses& classes,
                                         const BiasInfluence& biases, const Vector& pull) {
  const int rest = classes.condition.maxCoeff() + 1;
  std::vector<std::vector<int>> stimuli_of(rest + 1);
  for (const int j : rising_order(classes.content.cast<double>())) {
    const int condition = classes.condition[j];
    if (design.stimulus_votes(j) > 0) stimuli_of[condition < 0 ? rest : condition].push_back(j);
  }
  Splitter splitter(design, classes, pull);
  std::vector<ConditionParts> all;
  for (const std::vector<int>& stimuli : stimuli_of) {
    design.runtime.poll();
    ConditionParts& parts = all.emplace_back(splitter.split(stimuli));
    Vector share = Vector::Zero(design.n_subjects);
    for (std::size_t m = 0; m < parts.shares.size(); ++m) {
      share[parts.subjects.members[m].id] = parts.shares[m];
    }
    parts.influence = biases.influence(share);
  }
  return all;
}

}  // namespace opinionscores
