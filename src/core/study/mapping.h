// Least-squares mappings from a metric to the scale of the scores.
#pragma once

#include "../types.h"

namespace opinionscores {

enum class MappingKind { kLinear, kCubic, kLogistic };

// What the RMSE takes off the number of points. A line counts 1, as in the programs for P.1401.
inline int mapping_df(MappingKind kind) { return kind == MappingKind::kLinear ? 1 : 4; }

struct Mapping {
  Vector fitted;
  Eigen::Array2d shape{kUnknown, kUnknown};  // of a logistic: its middle and the log of its slope
  bool converged = true;
};

// `x` lies from 0 to 1. A logistic starts from `near` if that has a shape.
Mapping fit_mapping(MappingKind kind, const Vector& x, const Vector& y, const Mapping& near = {});

}  // namespace opinionscores
