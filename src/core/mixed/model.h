// The linear mixed model y = X b + sum of Z_t u_t + known error, in which the effects u_t of term t
// are independent and normal, with one variance for the term. Noise is a term like any other: it
// has a level for each row.
#pragma once

#include "../linear/matrices.h"

namespace opinionscores {

// In a design too large to factorise, each of two crossed sides is solved without the other.
enum class Side { kSubjects, kContents };

struct RandomTerm {
  Sparse levels;  // Z_t
  Side side = Side::kSubjects;
  bool is_target = false;  // whether its effects are part of what is estimated
};

struct MixedModel {
  Vector score;
  Sparse fixed;  // X, of full rank
  // Of terms that the design cannot tell apart, the first is kept. So noise comes first.
  std::vector<RandomTerm> terms;
  Vector known_variance;  // of each row; empty for none
};

// What is to be estimated: for each row, a sum of fixed effects and of some terms' effects.
struct Targets {
  Sparse fixed;
  std::vector<Sparse> terms;  // without columns for a term that is no target; or none at all
};

// The levels of a grouping, numbered from 0, as a matrix of indicators.
inline Sparse indicators(const Integers& level) {
  return one_in_each_row(level, Vector::Ones(level.size()), level.maxCoeff() + 1);
}

inline Sparse identity(Eigen::Index size) { return indicators(sequence(size)); }

}  // namespace opinionscores
