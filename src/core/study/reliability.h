// How far the subjects of a panel agree.
#pragma once

#include "jackknife.h"

namespace opinionscores {

// Sorted by stimulus and then by subject, both numbered from 0. For choices, a stimulus is a pair,
// and a score is -1, 0 or 1.
struct Ratings {
  Integers stimulus;
  Integers subject;
  Vector score;
};

struct Intraclass {
  Interval single;
  Interval mean;
  bool converged = true;
};

Intraclass intraclass_correlations(const Ratings& ratings, double level, const Runtime& runtime);
Interval krippendorff_alpha(const Ratings& ratings, bool of_choices, double level,
                            const Runtime& runtime);
Interval split_half(const Ratings& ratings, double level, const Runtime& runtime);
// The scores' scale runs from 0 to 1.
Interval sos_parameter(const Ratings& ratings, double level, const Runtime& runtime);

}  // namespace opinionscores
