// With a = df / 2, b = own_df / 2 and x = squares / (squares + df * scale), x is Beta(b, a). A
// member's log-likelihood has the slope a - (a + b)(1 - x) in log(df * scale), and the slope
// digamma(a + b) - digamma(a) + log(1 - x) in a.
#include "variance-prior.h"

#include "../distributions.h"

namespace opinionscores {
namespace {

// Many members without any scatter would pull the scale down to 0. It keeps this share of their
// pooled variance.
constexpr double kLeastScaleShare = 0.01;
// Relative changes. The likelihood is flat in df, so that needs fewer digits.
constexpr double kScaleTolerance = 1e-6;
constexpr double kDfTolerance = 1e-3;
constexpr int kMostPriorSteps = 50;
// These only keep a logarithm and a quotient finite.
constexpr double kLeastTail = 1e-300;
constexpr double kLeastCurvature = 1e-12;

}  // namespace

void VariancePrior::fit_scale(const Vector& squares, const Vector& own_df) {
  const double pooled = squares.sum() / own_df.sum();
  const double least = kLeastScaleShare * pooled;
  if (!(scale > 0)) scale = pooled;
  for (int iteration = 0; iteration < kMostPriorSteps; ++iteration) {
    const Vector x = squares / (squares + df * scale);
    const double slope = ((df + own_df) * x - own_df).sum();
    const double curvature = ((df + own_df) * x * (1 - x)).sum();
    const double next = std::max(least, scale * std::exp(limit_log_step(slope / curvature)));
    const bool still = std::abs(next - scale) < kScaleTolerance * scale;
    scale = next;
    if (still) return;
  }
}

double VariancePrior::improve(const Vector& squares, const Vector& own_df) {
  fit_scale(squares, own_df);
  const double a = df / 2;
  const Vector b = own_df / 2;
  const Vector x = squares / (squares + df * scale);
  const auto members = static_cast<double>(x.size());
  const double slope =
      ((a + b).unaryExpr(&digamma) + (1 - x).max(kLeastTail).log()).sum() - members * digamma(a);
  if ((slope >= 0 && df >= most_df) || (slope <= 0 && df <= least_df)) return 0;

  // The curvature in a with the scale profiled out. The larger of the observed and the expected
  // is positive and never overshoots.
  const double direct = members * trigamma(a) - (a + b).unaryExpr(&trigamma).sum();
  const double observed = direct - square(x.sum()) / ((a + b) * x * (1 - x)).sum();
  const double expected = direct - square((b / (a + b)).sum()) / (a * b / (a + b + 1)).sum();
  const double step = slope / (a * std::max({observed, expected, kLeastCurvature}));
  const double previous = df;
  df = std::clamp(df * std::exp(limit_log_step(step)), least_df, most_df);
  fit_scale(squares, own_df);
  return std::abs(std::log(df / previous));
}

VariancePrior VariancePrior::fitted_to(const Vector& squares, const Vector& own_df) const {
  VariancePrior prior = *this;
  for (int iteration = 0; iteration < kMostPriorSteps; ++iteration) {
    if (!(prior.improve(squares, own_df) > kDfTolerance)) break;
  }
  return prior;
}

}  // namespace opinionscores
