// The model of subject-model.h by alternating projection: the second solver of Li et al. (2020),
// and that of the ITU recommendations. Each iteration sets these to their best values given the
// rest:
//
//   psi_j   = sum(w (u - delta)) / sum(w)     over the stimulus's votes
//   delta_i = mean(u - psi)                   over the subject's
//   v_i^2   = mean(e^2)
#include "bias-system.h"
#include "subject-model.h"

namespace opinionscores {
namespace {

// Which subjects collapse depends on the path taken. The standard's path is the one to report, so
// an accelerated run that meets a collapse starts again on that path.
Fit project(Design& design, const Groups& groups, const FitOptions& options, bool accelerate) {
  Fit fit(design);
  Residuals residuals = start_from_means(design, fit);
  fit.bias += residuals.mean;

  bool collapsed = false;
  bool left_path = false;
  iterate(options, fit, [&](bool is_slow) {
    const Vector weight = (residuals.variance + variance_guard(design)).inverse();
    if (is_slow && accelerate && !collapsed) {
      weigh_by_subject(design, weight);
      BiasSystem(design, 0).improve(fit.bias);
      left_path = true;
    }
    const Vector previous = fit.quality;
    residuals = update_quality(design, fit.bias, weight, 1, fit.quality);
    fit.bias += residuals.mean;
    collapsed = (design.subject_votes > 0 && residuals.variance < collapsed_variance(design)).any();
    return collapsed && left_path ? 0
                                  : (fit.quality - previous).matrix().norm() / design.scale.spread;
  });
  if (collapsed && left_path) return project(design, groups, options, false);
  finish_likelihood_fit(design, groups, residuals.variance, fit);
  return fit;
}

Fit fit_ap(Design& design, const Groups& groups, const FitOptions& options) {
  return project(design, groups, options, true);
}

[[maybe_unused]] const bool kHasAp = register_method("ap", fit_ap);

}  // namespace
}  // namespace opinionscores
