// The mean opinion score m_j of a stimulus's n_j votes, with the standard error s_j / sqrt(n_j).
// For the likelihood a vote is N(m_j, s_j^2), and a stimulus with one vote or no scatter adds
// nothing.

#include "../distributions.h"
#include "../means.h"
#include "fit.h"

namespace opinionscores {
namespace {

Fit fit_mos(Design& design, const Groups& /*groups*/, const FitOptions& /*options*/) {
  Fit fit(design);
  fit.quality = stimulus_means(design);
  Vector log_likelihood = Vector::Zero(design.n_stimuli);
  for_each_stimulus(design, [&](int j) {
    const double n = design.stimulus_votes(j);
    if (n < 2) return;
    const double variance = (scores_of(design, j) - fit.quality[j]).square().sum() / (n - 1);
    const bool unanimous = variance < square(kRounding * design.scale.spread);
    fit.scatter[j] = unanimous ? 0 : std::sqrt(variance);
    fit.quality_se[j] = fit.scatter[j] / std::sqrt(n);
    if (!unanimous) log_likelihood[j] = normal_log_likelihood(n, (n - 1) * variance, variance);
  });
  fit.stimulus_se = fit.quality_se;
  fit.likelihood_votes = (fit.scatter > 0).select(fit.votes_used, 0).sum();
  if (fit.likelihood_votes > 0) fit.log_likelihood = log_likelihood.sum();
  fit.noise_free = fit.likelihood_votes == 0 && (fit.votes_used > 1).any();
  fit.parameters = 2.0 * design.n_stimuli;
  return fit;
}

[[maybe_unused]] const bool kHasMos = register_method("mos", fit_mos);

}  // namespace
}  // namespace opinionscores
