// The usual subject of a panel, and how far honest subjects differ from them. Every estimate is
// robust, since careless subjects are at first among those counted.
#pragma once

#include "consensus.h"

namespace opinionscores {

struct UsualSubject {
  UsualSubject() = default;
  // `conditions` is their number, or 0 if they are unknown. `step` is that of the scale.
  UsualSubject(const Consensus& consensus, const Flags& counted, int conditions, double step);

  // The usual subject on the stimuli that this one met. The middle of a scale has more noise than
  // its ends, and each panel of a test may have rated its own part.
  UsualSubject in_place_of(const Regression& r) const;

  // The variance of the qualities that a subject met, over that of the noise.
  double signal(const Regression& r) const {
    return r.squares(between, within) / (r.n - 1) / noise;
  }
  // The same, beyond the one difference that a test may be about, and over the fair noise.
  double further_signal(const Regression& r) const {
    return r.squares(one_difference ? 0 : between, within) / (r.n - 1) / fair_noise;
  }

  double noise = 0;  // the variance about a subject's own regression; unknown if nobody varies
  // That, but at least half a step: where most votes are at an end of the scale, the others are
  // not far out for leaving it.
  double fair_noise = 0;
  double variance = 0;  // of a subject's votes
  double dispersion = 0;
  double between = 0;  // the slopes on b and w
  double within = 0;
  double slope_sd = 0;    // between subjects, relative to those slopes
  double scatter_sd = 0;  // of the log of the noise
  double offset = 0;
  double offset_variance = 0;  // beyond what noise explains
  double offset_df = 0;
  bool one_difference = false;

 private:
  void find_slopes(const Consensus& consensus, const Flags& counted, int conditions);
  void find_offset(const Vector& offsets, const Vector& sampling);
};

}  // namespace opinionscores
