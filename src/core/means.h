// Plain means of stimuli and subjects, on which the baselines and the screening rules rest.
#ifndef OPINIONSCORES_CORE_MEANS_H_
#define OPINIONSCORES_CORE_MEANS_H_

#include "design.h"

namespace opinionscores {

inline auto scores_of(const Design& design, int j) {
  return design.score.segment(design.start[j], design.stimulus_votes(j));
}

inline auto weights_of(const Design& design, int j) {
  return design.weight.segment(design.start[j], design.stimulus_votes(j));
}

// Both are 0 where there are no votes. The first is weighted where the votes have weights.
Vector stimulus_means(const Design& design);
Vector subject_means(const Design& design);

void subtract_bias(Design& design, const Vector& bias);

// Subtracts each subject's mean distance from the stimuli's means (P.913), and returns it.
Vector remove_bias(Design& design);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_MEANS_H_
