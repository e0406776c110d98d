// Clustered on subjects, a difference score has the variance sum((g a e + delta / I - q)^2): the
// subject's share a of their residual e, their part in the mean bias, and their part q in the mean
// of the reference. A subject's own reference is in e and delta already, and its noise sways the
// weights, hence the gain g. That variance is too noisy for one stimulus, so only its mean excess
// over the model's is used, and dealt to the contents by how few rated their reference.
#include "reference-error.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "../means.h"

namespace opinionscores {

Vector reference_errors(Design& design, const FittedSubjects& fitted, const Integers& content,
                        const Vector& noise_error, const ReferenceParts& parts) {
  const double unit = design.scale.unit;
  design.merge_repetitions();
  subtract_bias(design, fitted.bias / unit);
  const Vector quality = stimulus_means(design);
  const Vector pull = fitted.pull(unit);
  const Vector present = (design.subject_votes > 0).cast<double>();
  const double panel = present.sum();
  const Vector of_panel =
      present * (fitted.bias - (present * fitted.bias).sum() / panel) / unit / panel;
  const double panel_squares = of_panel.square().sum();

  const std::vector<std::vector<int>> stimuli_of = list_members(content);
  std::vector<std::vector<int>> parts_of = list_members(parts.content);
  parts_of.resize(stimuli_of.size());
  Vector rarity = Vector::Ones(static_cast<Eigen::Index>(stimuli_of.size()));
  Vector shared = of_panel;
  ClusterTally tally(design.n_subjects);
  double excess = 0;
  double total_rarity = 0;
  for (int t = 0; t < rarity.size(); ++t) {
    double shared_squares = panel_squares;
    for (const int k : parts_of[t]) {
      const int i = parts.subject[k];
      const double before = i < 0 ? 0 : shared[i];
      const double after = before - parts.part[k] / unit;
      shared_squares += square(after) - square(before);
      if (i >= 0) shared[i] = after;
    }
    const auto raters = static_cast<double>(parts_of[t].size());
    if (raters > 0) rarity[t] = 1 / raters;
    const double shared_retained = 1 - 1 / std::max(2.0, raters > 0 ? raters : panel);

    std::vector<int> stimuli = stimuli_of[t];
    const auto lone = [&](int j) { return design.stimulus_votes(j) < 2 || !(noise_error[j] > 0); };
    stimuli.erase(std::remove_if(stimuli.begin(), stimuli.end(), lone), stimuli.end());
    const double gain = feedback_gain(design, quality, pull, stimuli, tally);
    for (const int j : stimuli) {
      const Vector share = weights_of(design, j) / weights_of(design, j).sum();
      const double retained = 1 - share.square().sum();
      double variance = shared_squares / shared_retained;
      for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
        const double part = gain * share[v - design.start[j]] * (design.score[v] - quality[j]);
        variance += part * (part / retained +
                            2 * shared[design.subject[v]] / std::sqrt(retained * shared_retained));
      }
      excess += variance - square(noise_error[j] / unit);
      total_rarity += rarity[t];
    }
    for (const int k : parts_of[t]) {
      if (parts.subject[k] >= 0) shared[parts.subject[k]] = of_panel[parts.subject[k]];
    }
  }
  return (rarity * (excess > 0 ? excess / total_rarity : 0)).sqrt() * unit;
}

}  // namespace opinionscores
