// Plain means of stimuli and subjects, on which the baselines and the screening rules rest.
#pragma once

#include "passes.h"

namespace opinionscores {

inline auto scores_of(const Design& design, int j) {
  return design.score.segment(design.start[j], design.stimulus_votes(j));
}

inline auto weights_of(const Design& design, int j) {
  return design.weight.segment(design.start[j], design.stimulus_votes(j));
}

inline Vector total_weights(const Design& design) {
  Vector total = Vector::Zero(design.n_stimuli);
  for_each_stimulus(design, [&](int j) { total[j] = weights_of(design, j).sum(); });
  return total;
}

// Of a value of the subjects, over the votes on stimulus j, by their weights.
inline double mean_over_subjects(const Design& design, int j, const Vector& value) {
  double sum = 0;
  for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
    sum += design.weight[v] * value[design.subject[v]];
  }
  return sum / weights_of(design, j).sum();
}

// Weighted where the votes have weights, and 0 where there are no votes.
inline Vector stimulus_means(const Design& design) {
  Vector mean = Vector::Zero(design.n_stimuli);
  for_each_stimulus(design, [&](int j) {
    mean[j] = design.weight.size() == 0 ? scores_of(design, j).mean()
                                        : (weights_of(design, j) * scores_of(design, j)).sum() /
                                              weights_of(design, j).sum();
  });
  return mean;
}

inline Vector subject_means(const Design& design) {
  const auto score = [&](int v, int, int) { return design.score[v]; };
  return divide_or_zero(sum_over_votes(design, score), design.subject_votes);
}

inline void subtract_bias(Design& design, const Vector& bias) {
  for_each_vote(design, [&](int v, int i, int) { design.score[v] -= bias[i]; });
}

// Subtracts each subject's mean distance from the stimuli's means (P.913), and returns it.
inline Vector remove_bias(Design& design) {
  const Vector mean = stimulus_means(design);
  const auto offset = [&](int v, int, int j) { return design.score[v] - mean[j]; };
  Vector bias = divide_or_zero(sum_over_votes(design, offset), design.subject_votes);
  subtract_bias(design, bias);
  return bias;
}

}  // namespace opinionscores
