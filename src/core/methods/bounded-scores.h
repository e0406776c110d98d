// From the levels theta and the shifts delta of a bounded fit to the unit of the votes.
#ifndef OPINIONSCORES_CORE_METHODS_BOUNDED_SCORES_H_
#define OPINIONSCORES_CORE_METHODS_BOUNDED_SCORES_H_

#include "fit.h"

namespace opinionscores {

// The fit has its link's levels and shifts, and its errors and bias_sd as logits. The
// scale starts at `low`.
//
// A quality becomes the mean of the panel's expected votes on the stimulus. A bias becomes the mean
// of the subject's expected votes on all stimuli, less the panel's.
void express_on_scale(const Groups& groups, double low, double range, Fit& fit);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_METHODS_BOUNDED_SCORES_H_
