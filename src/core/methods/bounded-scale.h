// The arithmetic of a bounded scale. A place m on it runs from 0 to 1, and its level is logit(m).
#pragma once

#include "../distributions.h"
#include "fit.h"

namespace opinionscores {

// No test could tell this level from the end of the scale, and a double still tells twice it.
inline constexpr double kHighestLevel = 16;

inline double place_at(double level) { return 1 / (1 + std::exp(-level)); }

// Rounding never takes it off the scale. An unknown place stays unknown.
inline double score_at(double place, double low, double high) {
  return std::clamp((1 - place) * low + place * high, low, high);
}

inline double level_at(double place) {
  const double inside = std::clamp(place, place_at(-kHighestLevel), place_at(kHighestLevel));
  return std::log(inside / (1 - inside));
}

// d: the room that a place has to move in, which is 1 in the middle and 0 at the ends.
inline double room_at(double place) { return 4 * place * (1 - place); }

// f: noise has the variance d / f, times that in the middle. With a flatness k of 0 that is the
// binomial's. The larger k, the nearer the ends the noise keeps its size.
inline double sharpness(double room, double flatness) {
  return (1 + flatness * room) / (1 + flatness);
}

inline double noise_at(double room, double flatness) { return room / sharpness(room, flatness); }

// Takes a fit whose quality, bias and standard errors are logits, and keeps those in its link. The
// scale starts at `low`.
//
// A quality becomes the mean of the panel's expected votes on the stimulus. A bias becomes the mean
// of the subject's expected votes on all stimuli, less the panel's.
void express_on_scale(const Groups& groups, double low, double range, Fit& fit);

// Wilson's interval: the places from which `place` lies within so many standard errors, each being
// that of the place tried. `se` is that at `place` itself.
Bounds bounded_interval(const Vector& place, const Vector& se, const Vector& multiplier,
                        double flatness);

}  // namespace opinionscores
