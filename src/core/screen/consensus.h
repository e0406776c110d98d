// Each subject's votes y, regressed on the consensus x: the mean vote of the other trusted subjects
// on the same stimulus. x = b + w, where b is the level of the stimulus's condition, and w what
// lies within conditions. Without conditions, the better and the worse stimuli stand in for two.
#pragma once

#include "../design.h"
#include "mixture.h"

namespace opinionscores {

// A subject's sums of squares and products, about their own means.
struct Regression {
  // Of the predictor p b + q w: its sum of squares, and of products with y.
  double squares(double p, double q) const { return p * p * bb + 2 * p * q * bw + q * q * ww; }
  double products(double p, double q) const { return p * by + q * wy; }
  double correlation() const {
    return squares(1, 1) * yy > 0 ? products(1, 1) / std::sqrt(squares(1, 1) * yy) : 0;
  }
  double variance() const { return yy / (n - 1); }

  double n, bb, bw, ww, by, wy, yy;
  double offset;    // the mean of y - x
  double residual;  // the sum of squares about the subject's own regression on b and w
  double df;
  double dispersion;  // the variance of the others' votes within these stimuli; may be unknown
};

struct Consensus {
  template <class Figure>
  Vector each(const Figure& figure) const {
    return Vector::NullaryExpr(static_cast<Eigen::Index>(subjects.size()),
                               [&](Eigen::Index i) -> double { return figure(subjects[i]); });
  }

  Vector mean;  // for each stimulus; unknown where no trusted subject voted
  std::vector<Regression> subjects;
};

// Takes a design without repetitions. `condition` is empty, or numbers each stimulus's from 0.
Consensus regress_on_consensus(const Design& design, const Integers& condition,
                               const Flags& trusted);

// Which `suspects` depart from the consensus in the same way as other suspects.
Flags find_minority(const Design& design, const Consensus& consensus, const Flags& suspects);

}  // namespace opinionscores
