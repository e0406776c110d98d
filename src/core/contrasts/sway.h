// How far weights and exclusions have moved a fit's scores from the plain means of all subjects.
#ifndef OPINIONSCORES_CORE_CONTRASTS_SWAY_H_
#define OPINIONSCORES_CORE_CONTRASTS_SWAY_H_

#include "../types.h"

namespace opinionscores {

struct Sway {
  Vector plain;  // each stimulus's mean of all its votes, less their subjects' biases
  // The slope of those means on the scores, and the error that the scores' own errors give it.
  double stretch = 1;
  double stretch_error = kUnknown;
  double moved = 0;  // the share of the stimuli whose plain mean is two errors or more away
};

Sway measure_sway(const Votes& votes, const Vector& bias, const Vector& quality,
                  const Vector& error);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_CONTRASTS_SWAY_H_
