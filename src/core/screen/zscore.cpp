// The mean absolute z-score (MAZ) of Saupe and Bleile (2025): the mean over a subject's votes of
// |u - m_j| / s_j, with s_j on n_j - 1 degrees of freedom. A unanimous stimulus counts 0, and one
// with a single vote not at all.

#include "../means.h"
#include "screen.h"

namespace opinionscores {

ZscoreScreening screen_zscore(const Design& design, double threshold) {
  const Sums<2> sums = sum_by_subject<2>(design, [&](int j, Sums<2>& table) {
    const int n = design.stimulus_votes(j);
    if (n < 2) return;
    const double mean = scores_of(design, j).mean();
    const double sd = std::sqrt((scores_of(design, j) - mean).square().sum() / (n - 1));
    const double per_sd = sd > kRounding * design.scale.spread ? 1 / sd : 0;
    for (int v = design.start[j], last = design.start[j + 1]; v < last; ++v) {
      table.col(design.subject[v]) += Eigen::Array2d(std::abs(design.score[v] - mean) * per_sd, 1);
    }
  });
  const Vector zscore = sums.row(0) / sums.row(1);
  return {zscore, zscore > threshold * (1 + kRounding)};
}

}  // namespace opinionscores
