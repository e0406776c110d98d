// The vocabulary of the core, and the standard headers that all of it uses. Throughout, i is a
// subject, j a stimulus and v a vote, and `se` is a standard error.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

namespace opinionscores {

using Vector = Eigen::ArrayXd;
using Integers = Eigen::ArrayXi;
using Flags = Eigen::Array<bool, Eigen::Dynamic, 1>;

inline constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

// A standard deviation this small, relative to that of all scores, is rounding error.
inline constexpr double kRounding = 1e-11;
// So is a variance this small, relative to the sums of squares that it is the difference of.
inline constexpr double kVarianceRounding = 1e-12;

// The caller's votes, borrowed. Subjects and stimuli are numbered from 0; scores are finite.
struct Votes {
  int size = 0;
  int n_subjects = 0;
  int n_stimuli = 0;
  const int* subject = nullptr;
  const int* stimulus = nullptr;
  const double* score = nullptr;
  const double* weight = nullptr;  // optional
};

struct Runtime {
  int threads = 1;
  // Called from the calling thread before each pass over the votes. It may throw to stop the work.
  std::function<void()> poll = [] {};
};

inline double square(double x) { return x * x; }

// Newton's method can overshoot far from the optimum, so a variance moves by at most a factor of e.
inline double limit_log_step(double step) { return std::clamp(step, -1.0, 1.0); }

// The quotient, or 0 where there is nothing to divide by.
inline Vector divide_or_zero(const Vector& numerator, const Vector& denominator) {
  return (denominator > 0).select(numerator / denominator, 0.0);
}

// 0, 1, ..., n - 1.
inline Integers sequence(Eigen::Index n) { return Integers::LinSpaced(n, 0, n - 1); }

// For each class numbered from 0, the places that hold its number. Negative numbers are no class.
inline std::vector<std::vector<int>> list_members(const Integers& number) {
  std::vector<std::vector<int>> members(number.size() == 0 ? 0 : number.maxCoeff() + 1);
  for (int k = 0; k < number.size(); ++k) {
    if (number[k] >= 0) members[number[k]].push_back(k);
  }
  return members;
}

}  // namespace opinionscores
