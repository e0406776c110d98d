// How far weights and exclusions have moved a fit's scores from the plain means of all subjects.
#ifndef OPINIONSCORES_CORE_CONTRASTS_SWAY_H_
#define OPINIONSCORES_CORE_CONTRASTS_SWAY_H_

#include <cmath>

#include "../types.h"

namespace opinionscores {

struct Sway {
  Vector plain;  // each stimulus's mean of all its votes, less their subjects' biases
  // The slope of those means on the scores, and the error that the scores' own errors give it.
  double stretch = 1;
  double stretch_error = kUnknown;
  double moved = 0;  // the share of the stimuli whose plain mean is two errors or more away
};

inline Sway measure_sway(const Votes& votes, const Vector& bias, const Vector& quality,
                         const Vector& error) {
  Vector sum = Vector::Zero(votes.n_stimuli);
  Vector count = sum;
  for (int v = 0; v < votes.size; ++v) {
    const int j = votes.stimulus[v];
    sum[j] += votes.score[v] - bias[votes.subject[v]];
    count[j] += 1;
  }
  Sway sway;
  sway.plain = sum / count;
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

#endif  // OPINIONSCORES_CORE_CONTRASTS_SWAY_H_
