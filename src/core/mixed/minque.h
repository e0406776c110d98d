// The variances of a mixed model by MINQUE(0) (Rao, 1971), which needs no factorisation. In a
// balanced design they are those of the analysis of variance, and of REML.
#pragma once

#include "model.h"

namespace opinionscores {

struct FirstEstimates {
  Vector variance;    // of each term, at least `least`; 0 for those left out
  Vector least;       // a variance this small counts as 0
  Flags is_used;      // or else the design cannot tell the term from those before it
  Flags is_absorbed;  // by the fixed effects, so that nothing can be known of it
  bool varies;        // whether the fixed effects leave any residual
};

FirstEstimates estimate_by_minque(const MixedModel& model, const Runtime& runtime);

// The step that maximises slope' step - step' curvature step / 2, each part from `lowest` up.
Vector bounded_step(const Matrix& curvature, const Vector& slope, const Vector& lowest, Flags free);

}  // namespace opinionscores
