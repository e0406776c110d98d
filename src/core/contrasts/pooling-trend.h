// Towards the ends of a scale the votes scatter less, and true scores lie closer together. The
// trend h(p) is the variance of a vote where related stimuli predict the score p, over the mean
// variance. It is a parabola, as a binomial's is, and needs no declared scale.
#pragma once

#include "../types.h"

namespace opinionscores {

class NoiseTrend {
 public:
  NoiseTrend() = default;

  // From each stimulus's squared residuals and their degrees of freedom. The parabola is flattened
  // by the share of it that chance explains, as James and Stein would.
  NoiseTrend(const Vector& predicted, const Vector& squares, const Vector& df) {
    const auto stimuli = static_cast<double>((df > 0).count());
    const Vector share = df / df.sum();
    const auto mean = [&](const Vector& x) { return (share * x).sum(); };
    centre_ = mean(predicted);
    const Vector line = predicted - centre_;
    spread_ = mean(line.square());
    if (stimuli <= kTerms + 1 || spread_ <= kRounding * mean(predicted.square())) return;
    skew_ = mean(line.cube()) / spread_;
    const Vector bend = bend_at(line);
    const double bend_spread = mean(bend.square());
    const Vector excess = (df > 0).select(squares / (share * squares.sum()) - 1, 0.0);
    tilt_ = mean(excess * line) / spread_;
    // Two predictions show no bend.
    if (bend_spread > kRounding * square(spread_)) bend_ = mean(excess * bend) / bend_spread;
    const double explained = square(tilt_) * spread_ + square(bend_) * bend_spread;
    const double chance = kTerms * (mean(excess.square()) - explained) / (stimuli - kTerms - 1);
    const double real_share = explained > chance ? 1 - chance / explained : 0;
    tilt_ *= real_share;
    bend_ *= real_share;
  }

  Vector variance(const Vector& predicted) const {
    const Vector line = predicted - centre_;
    return (1 + tilt_ * line + bend_ * bend_at(line)).max(kLeastVariance);
  }

  // Of a score against the stretched scale, on which the effects add and are alike everywhere.
  Vector slope(const Vector& predicted) const { return variance(predicted).pow(kSlopePower); }

  // The integral of 1 / slope, by the midpoint rule.
  Vector stretch(const Vector& predicted) const {
    const Vector step = (predicted - centre_) / kSteps;
    Vector sum = Vector::Zero(predicted.size());
    for (int k = 0; k < kSteps; ++k) sum += step / slope(centre_ + (k + 0.5) * step);
    return sum;
  }

 private:
  // The parabola falls below 0 at the ends, where a rough prediction cannot tell 1% from 5%.
  static constexpr double kLeastVariance = 0.2;
  // Between 1/2, where true scores spread as the votes do, and the 1 of a logistic curve.
  static constexpr double kSlopePower = 0.75;
  static constexpr int kTerms = 2;   // the tilt and the bend
  static constexpr int kSteps = 16;  // the slope is smooth

  // The square, less its regression on the line.
  Vector bend_at(const Vector& line) const { return line * (line - skew_) - spread_; }

  double centre_ = 0;
  double spread_ = 0;
  double skew_ = 0;
  double tilt_ = 0;
  double bend_ = 0;
};

}  // namespace opinionscores
