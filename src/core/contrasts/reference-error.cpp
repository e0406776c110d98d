// Clustered on subjects, a difference score has the variance sum((g a e + delta / I - q)^2): the
// subject's share a of their residual e, their part in the mean bias, and their part q in the mean
// of the reference. A subject's own reference is in e and delta already, and its noise moves the
// weights, hence the gain g. That variance is too noisy for one stimulus, so only its mean excess
// over the model's is used, and dealt to the contents by how few rated their reference.
#include "contrasts.h"

namespace opinionscores {

Vector reference_errors(Design& design, const FittedSubjects& fitted, const Integers& content,
                        const Vector& noise_se, const ReferenceParts& parts) {
  const double unit = design.scale.unit;
  design.merge_repetitions();
  subtract_bias(design, fitted.bias / unit);
  const VoteShares votes(design);
  const Vector present = (design.subject_votes > 0).cast<double>();
  const double panel = present.sum();
  const Vector of_panel =
      present * (fitted.bias - (present * fitted.bias).sum() / panel) / unit / panel;

  // For each content. The parts delta / I - q are shared by its stimuli.
  const int contents = std::max(content.maxCoeff(), 0) + 1;
  const Integers of_part = (parts.content < contents).select(parts.content, -1);
  const Vector q = parts.part / unit;
  const Vector raters = sum_by_level(of_part, Vector::Ones(q.size()), contents);
  const Vector rarity = raters.max(1.0).inverse();
  const Vector shared_retained = 1 - (raters > 0).select(raters, panel).max(2.0).inverse();
  const Vector shared_squares =
      of_panel.square().sum() +
      sum_by_level(of_part, q * (q - 2 * at_levels(of_panel, parts.subject)), contents);
  // The first row and column take the parts of unknown contents and subjects.
  const Sparse reference =
      tabulate(of_part + 1, parts.subject + 1, q, contents + 1, design.n_subjects + 1);

  const Integers counted = (design.stimulus_votes() > 1 && noise_se > 0).select(content, -1);
  const Vector part =
      votes.share * votes.residual *
      feedback_gain(design, votes, fitted.pull(unit), at_levels(counted, votes.stimulus) + 1);
  const Vector retained = 1 - sum_by_level(votes.stimulus, votes.share.square());
  double excess = 0;
  double total_rarity = 0;
  for (int j = 0; j < design.n_stimuli; ++j) {
    const int t = counted[j];
    if (t < 0) continue;
    excess += shared_squares[t] / shared_retained[t] - square(noise_se[j] / unit);
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      const double shared =
          of_panel[design.subject[v]] - reference.coeff(t + 1, design.subject[v] + 1);
      excess += part[v] *
                (part[v] / retained[j] + 2 * shared / std::sqrt(retained[j] * shared_retained[t]));
    }
    total_rarity += rarity[t];
  }
  return (rarity * (excess > 0 ? excess / total_rarity : 0)).sqrt() * unit;
}

}  // namespace opinionscores
