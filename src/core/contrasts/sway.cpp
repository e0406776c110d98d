#include "sway.h"

#include <cmath>

namespace opinionscores {

Sway measure_sway(const Votes& votes, const Vector& bias, const Vector& quality,
                  const Vector& error) {
  Eigen::Array2Xd sums = Eigen::Array2Xd::Zero(2, votes.n_stimuli);
  for (int v = 0; v < votes.size; ++v) {
    sums.col(votes.stimulus[v]) += Eigen::Array2d(votes.score[v] - bias[votes.subject[v]], 1);
  }
  Sway sway;
  sway.plain = sums.row(0) / sums.row(1);
  const Flags judged = quality.isFinite() && error > 0;
  const auto n = static_cast<double>(judged.count());
  if (n < 2) return sway;

  // A shift of all scores changes no conclusion. The unit keeps the squares finite.
  const double unit = judged.select(error, 0.0).maxCoeff();
  const auto centred = [&](const Vector& x) -> Vector {
    return judged.select(x - judged.select(x / n, 0.0).sum(), 0.0) / unit;
  };
  const Vector score = centred(quality);
  const Vector shift = centred(sway.plain - quality);
  const Vector noise = judged.select(error / unit, 0.0);
  sway.moved = static_cast<double>((shift.abs() > 2 * noise).count()) / n;
  const double squares = score.square().sum();
  if (!(squares > 0)) return sway;
  sway.stretch = 1 + (score * shift).sum() / squares;
  sway.stretch_error = std::sqrt((score * noise).square().sum()) / squares;
  return sway;
}

}  // namespace opinionscores
