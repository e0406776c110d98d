// What a pilot says of the sources of error in a comparison of conditions.
#ifndef OPINIONSCORES_CORE_STUDY_COMPONENTS_H_
#define OPINIONSCORES_CORE_STUDY_COMPONENTS_H_

#include "../design.h"

namespace opinionscores {

// Standard deviations for the median pair of conditions, in the caller's unit.
// Each is unknown where the design cannot tell it.
struct Components {
  double noise = kUnknown;
  double taste = kUnknown;    // subject by condition
  double content = kUnknown;  // content by condition
  double liking = 0;          // subject by content; where unknown, it is part of the noise
  // No deviation: the subjects who rate a content under a condition, over those of one stimulus.
  double raters = 1;
};

// `condition` and `content` number each stimulus's; stimuli of condition -1 only help to measure
// the biases. Subjects count alike, and their repetitions are merged.
Components estimate_components(Design& design, const Integers& condition, const Integers& content);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_STUDY_COMPONENTS_H_
