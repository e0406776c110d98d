// Weights of 1 / v^2 favour subjects who respond little: those at an end of the scale, those who
// use a narrow range, those who see no difference. So a weight is 1 / max(v^2, F), with the least
// floor F at which the scores keep the spread of the plain means.
//
// A subject's slope r is that of their votes on the others' mean. Scores with the weights w
// keep the share k(w) = mean_w(r) / mean(r) of each true difference. vignette("methods") says more.
#pragma once

#include "../design.h"

namespace opinionscores {

class WeightFloor {
 public:
  // Measures the slopes, on a design without repetitions, from a first estimate of the biases.
  WeightFloor(const Design& design, const Vector& bias);

  // F, for subjects with these squared inconsistencies.
  double choose(const Vector& variance) const;

  Flags constant;  // subjects who gave one score to several stimuli

 private:
  // How far the posterior mean of k lies outside its bounds, and the votes' share in that mean.
  struct Miss {
    double size;
    double evidence;
  };

  double kept_share(const Vector& weight) const;
  Miss miss(const Vector& variance, double floor, const Vector& assumed_slope) const;

  // For each subject, with y their votes and m the others' means on the same stimuli, both centred.
  Vector products_;  // the sum of m y
  Vector squares_;   // the sum of m^2
  Vector noise_;     // the variance of y about the subject's own line
  double most_kept_ = 1;
  double tolerance_ = 0;
};

}  // namespace opinionscores
