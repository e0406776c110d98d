// The standard errors of differences of quality, with subjects, and perhaps contents, as the
// sample.
#pragma once

#include <vector>

#include "../contrasts/crossed-variance.h"
#include "scale.h"

namespace opinionscores::choices {

// The quality of `first` less that of `second`, or less the mean of its group if `second` is -1.
struct Contrast {
  int first;
  int second;
};

// For each choice, the number of its cluster. No member: choices are independent. One: subjects.
// Three: subjects, contents, and the cells in which these cross.
using Sampling = std::vector<Integers>;

struct ScaleErrors {
  std::vector<Variance> contrasts;  // unknown across groups, and for a sample of one content
  Variance position_bias;
  Variance threshold;
  bool drawn = false;  // a group was too large for exact standard errors
};

ScaleErrors scale_errors(const Choices& choices, const PairDesign& design, const Scale& scale,
                         const Sampling& sampling, const std::vector<Contrast>& contrasts,
                         const Runtime& runtime);

}  // namespace opinionscores::choices
