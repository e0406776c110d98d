// The chance of a choice. With eta = q_a - q_b + position bias, a threshold t for ties, and F the
// normal or the logistic distribution function:
//
//   P(first) = F(eta - t),   P(second) = F(-eta - t),   P(tie) = 1 - P(first) - P(second).
//
// With t = 0 a tie counts as half a win for each side, as the textbook methods have it.
#pragma once

#include <algorithm>
#include <cmath>

#include "../distributions.h"
#include "pairs.h"

namespace opinionscores::choices {

// Beyond this a normal tail underflows.
inline constexpr double kFarthest = 35;

// One outcome's chance, and its logarithm's derivatives (scores) and negative second ones
// (information).
struct Terms {
  double chance;
  double score;  // for eta
  double information;
  double threshold_score;
  double threshold_information;
  double cross_information;
};

struct OutcomeModel {
  Terms terms(double eta, int outcome) const {
    if (outcome != kTie) return win(eta, outcome == kFirst ? 1 : -1);
    if (threshold > 0) return tie(eta);
    const Terms first = win(eta, 1);
    const Terms second = win(eta, -1);
    return {std::sqrt(first.chance * second.chance),
            (first.score + second.score) / 2,
            (first.information + second.information) / 2,
            0,
            0,
            0};
  }

  // The means of the score's square, which is the expected information, and of its fourth power.
  Eigen::Array2d score_moments(double eta) const {
    Eigen::Array2d moments(0, 0);
    for (int outcome = kFirst; outcome <= (threshold > 0 ? kTie : kSecond); ++outcome) {
      const Terms of = terms(eta, outcome);
      moments += of.chance * square(of.score) * Eigen::Array2d(1, square(of.score));
    }
    return moments;
  }

  bool logistic = false;
  double threshold = 0;

 private:
  Terms win(double eta, double side) const {
    const double x = std::clamp(side * eta - threshold, -kFarthest, kFarthest);
    const double chance = logistic ? 1 / (1 + std::exp(-x)) : normal_below(x);
    const double slope = logistic ? 1 / (1 + std::exp(x)) : normal_density(x) / chance;
    const double bend = slope * (logistic ? chance : slope + x);
    return {chance, side * slope, bend, -slope, bend, -side * bend};
  }

  // Worked in the lower tail, where the difference of two chances keeps its digits.
  Terms tie(double eta) const {
    const double side = eta < 0 ? -1 : 1;
    const double upper = std::max(threshold - std::abs(eta), -kFarthest);
    const double lower = upper - 2 * threshold;
    const double chance = normal_below(upper) - normal_below(lower);
    const double high = normal_density(upper) / chance;
    const double low = normal_density(lower) / chance;
    const double bend = upper * high - lower * low;
    return {chance,
            side * (low - high),
            square(low - high) + bend,
            high + low,
            square(high + low) + bend,
            side * (square(low) - square(high) - upper * high - lower * low)};
  }
};

}  // namespace opinionscores::choices
