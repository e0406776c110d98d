// Hermite's cubic between two points, in a variable t that runs from 0 at one to 1 at the other.
#pragma once

#include "types.h"

namespace opinionscores {

class Cubic {
 public:
  // The slopes at the two ends are against t.
  Cubic(double from, double to, double first_slope, double last_slope)
      : c_(from, first_slope, 3 * (to - from) - 2 * first_slope - last_slope,
           first_slope + last_slope - 2 * (to - from)) {}

  double at(double t) const { return c_[0] + t * (c_[1] + t * (c_[2] + t * c_[3])); }
  double slope(double t) const { return c_[1] + t * (2 * c_[2] + 3 * t * c_[3]); }
  double area_up_to(double t) const {
    return t * (c_[0] + t * (c_[1] / 2 + t * (c_[2] / 3 + t * c_[3] / 4)));
  }

 private:
  Eigen::Array4d c_;  // of 1, t, t^2 and t^3
};

}  // namespace opinionscores
