// The model of subject-model.h by damped Newton-Raphson: the first solver of Li et al. (2020). With
// m the mean of a subject's e^2, the full Newton steps lead to
//
//   delta_i = mean(u - psi)
//   v_i     = v_i (2 v_i^2 - 4 m) / (v_i^2 - 3 m)
//   psi_j   = sum(w (u - delta)) / sum(w)
//
// and each iteration takes a tenth of each in turn.

#include "subject-model.h"

namespace opinionscores {
namespace {

constexpr double kRate = 0.1;  // the paper's

// Newton's step turns negative at sd^2 = 2 mean squares, and the likelihood convex at 3. From the
// first of these on, aim at the maximum itself.
Vector newton_inconsistency(const Vector& sd, const Vector& mean_square) {
  const Vector variance = sd.square();
  const Vector newton = sd * (2 * variance - 4 * mean_square) / (variance - 3 * mean_square);
  return (variance < 2 * mean_square).select(newton, mean_square.sqrt());
}

Fit fit_nr(Design& design, const Groups& groups, const FitOptions& options) {
  Fit fit(design);
  Residuals residuals = start_from_means(design, fit);
  // Newton's step is a multiple of the inconsistency, so it could never leave 0.
  Vector sd = residuals.variance.max(variance_guard(design)).sqrt();

  iterate(options, fit, [&](bool /*is_slow*/) {
    const Vector bias_step = kRate * residuals.mean;
    const Vector mean_square = residuals.variance + (residuals.mean - bias_step).square();
    const Vector sd_step = kRate * (newton_inconsistency(sd, mean_square) - sd);
    fit.bias += bias_step;
    sd += sd_step;
    const Vector previous = fit.quality;
    const Vector weight = (sd.square() + variance_guard(design)).inverse();
    residuals = update_quality(design, fit.bias, weight, kRate, fit.quality);

    // In a symmetric design quality is still from the start, while the rest has far to go.
    return std::max({(fit.quality - previous).matrix().norm(), bias_step.abs().maxCoeff(),
                     sd_step.abs().maxCoeff()}) /
           design.scale.spread;
  });
  finish_likelihood_fit(design, groups, residuals.variance + residuals.mean.square(), fit);
  return fit;
}

[[maybe_unused]] const bool kHasNr = register_method("nr", fit_nr);

}  // namespace
}  // namespace opinionscores
