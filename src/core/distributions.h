// Quantiles and special functions, from Boost.Math. An argument outside a function's domain gives
// an unknown result: nothing here throws.
#pragma once

#include "types.h"

namespace opinionscores {

inline constexpr double kTwoPi = 6.283185307179586;
inline constexpr double kNormalPeak = 0.3989422804014327;  // 1 / sqrt(2 pi)

inline double normal_density(double x) { return kNormalPeak * std::exp(-x * x / 2); }

inline double normal_below(double x) { return std::erfc(-x / std::sqrt(2.0)) / 2; }

// Of n residuals with this sum of squares.
inline double normal_log_likelihood(double n, double squares, double variance) {
  return -(n * std::log(kTwoPi * variance) + squares / variance) / 2;
}

// The half-width of a confidence interval in standard errors; infinite `df` gives the normal's.
Vector t_multiplier(double level, const Vector& df);
double t_multiplier(double level, double df);

struct Bounds {
  Vector low;
  Vector high;
};

// The chi-square interval of a standard deviation.
Bounds sd_interval(double level, const Vector& sd, const Vector& df);

// The ends of a normal interval for a variance, cut off at 0, as standard deviations. `se` is
// the square root of the variance's standard error.
Bounds root_interval(double level, const Vector& sd, const Vector& se);

Vector two_sided_p(const Vector& t, const Vector& df);

double f_quantile(double p, double df1, double df2);

double digamma(double x);
double trigamma(double x);

}  // namespace opinionscores
