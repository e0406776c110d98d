// From the levels theta and the shifts delta of a bounded fit to scores and their intervals.
#ifndef OPINIONSCORES_CORE_METHODS_BOUNDED_SCORES_H_
#define OPINIONSCORES_CORE_METHODS_BOUNDED_SCORES_H_

#include "../distributions.h"
#include "fit.h"

namespace opinionscores {

// The fit has its link's levels and shifts, and its errors and bias_sd as logits. The scale starts
// at `low`.
//
// A quality becomes the mean of the panel's expected votes on the stimulus. A bias becomes the mean
// of the subject's expected votes on all stimuli, less the panel's.
void express_on_scale(const Groups& groups, double low, double range, Fit& fit);

// Wilson's interval: the places from which `place` lies within so many errors, each error being
// that of the place tried. `error` is that at `place` itself.
Bounds bounded_interval(const Vector& place, const Vector& error, const Vector& multiplier,
                        double flatness);

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_METHODS_BOUNDED_SCORES_H_
