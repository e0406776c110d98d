// How the scores would move with all subjects counted alike, and without the outlying ones. This is
// one pass over the votes, with the fit's biases: enough to tell whether to fit again.
#pragma once

#include "../types.h"

namespace opinionscores {

struct Shifts {
  Vector from;
  Vector everyone;
  Vector strict;
};

// Of the mean vote on each `group` of stimuli, numbered from 0; -1 is none. An excluded subject has
// a `weight` of 0. Scores are for the average subject who is counted, so their level moves too.
inline Shifts approximate_shifts(const Votes& votes, const Integers& group, const Vector& bias,
                                 const Vector& weight, const Flags& outlying) {
  Eigen::Array4Xd subjects(4, votes.n_subjects);
  subjects << weight.transpose(), Vector::Ones(votes.n_subjects).transpose(),
      outlying.select(0.0, weight).transpose(), bias.transpose();
  Eigen::Array4Xd sums = Eigen::Array4Xd::Zero(4, group.maxCoeff() + 1);
  Eigen::Array4Xd totals = sums;
  for (int v = 0; v < votes.size; ++v) {
    const int g = group[votes.stimulus[v]];
    if (g < 0) continue;
    const Eigen::Array4d subject = subjects.col(votes.subject[v]);
    sums.col(g) += subject * (votes.score[v] - subject[3]);
    totals.col(g) += subject;
  }
  const auto means = [&](int k) -> Vector {
    const Vector counted = (subjects.row(k) > 0).cast<double>();
    return sums.row(k) / totals.row(k) + (counted * bias).sum() / counted.sum();
  };
  const Vector from = means(0);
  return {from, means(1) - from, means(2) - from};
}

}  // namespace opinionscores
