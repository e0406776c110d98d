// The screening of ITU-R BT.500: reject subjects who are often far from the mean, on both sides. A
// vote is outlying at 2 standard deviations from its stimulus's mean if the kurtosis is from 2 to
// 4, and else at sqrt(20). With P of a subject's n votes outlying above and Q below, it rejects if
//
//   (P + Q) / n > 0.05   and   |P - Q| / (P + Q) < 0.3.

#include "../means.h"
#include "../mixed/groupings.h"
#include "screen.h"

namespace opinionscores {
namespace {

// Votes on a scale of five often fall exactly on a bound, where rounding must not decide.
constexpr double kTie = 1e-9;

// The recommendation's: the kurtosis of votes that pass for normal, and the squared bounds.
constexpr double kLeastNormalKurtosis = 2;
constexpr double kMostNormalKurtosis = 4;
constexpr double kNormalBound = 4;
constexpr double kOtherBound = 20;

enum Count { kAbove, kBelow, kUnanimous };

// A stimulus of the design is one presentation.
Sums<3> count_outliers(const Design& design, Convention convention, Flags& unanimous) {
  unanimous.setConstant(design.n_stimuli, false);
  return sum_by_subject<3>(design, [&](int j, Sums<3>& counts) {
    const int n = design.stimulus_votes(j);
    const auto distance = scores_of(design, j) - scores_of(design, j).mean();
    const double second = distance.square().mean();
    unanimous[j] = second < square(kRounding * design.scale.spread);
    const double kurtosis = distance.square().square().mean() / square(second);
    const bool near_normal = kurtosis >= kLeastNormalKurtosis * (1 - kTie) &&
                             kurtosis <= kMostNormalKurtosis * (1 + kTie);
    const double variance = convention == Convention::kItu ? second * n / (n - 1) : second;
    const double bound =
        std::sqrt((near_normal ? kNormalBound : kOtherBound) * variance) * (1 - kTie);
    for (int k = 0; k < n; ++k) {
      if (!unanimous[j] && std::abs(distance[k]) < bound) continue;
      counts(unanimous[j]      ? kUnanimous
             : distance[k] > 0 ? kAbove
                               : kBelow,
             design.subject[design.start[j] + k]) += 1;
    }
  });
}

// For each vote, how many its subject gave its stimulus before.
Integers number_repetitions(const Design& design) {
  auto before = large_array<Integers>(design.size());
  Integers tally = Integers::Zero(design.n_subjects);
  for (int j = 0; j < design.n_stimuli; ++j) {
    for (int v = design.start[j]; v < design.start[j + 1]; ++v)
      before[v] = tally[design.subject[v]]++;
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) tally[design.subject[v]] = 0;
  }
  return before;
}

// The first votes of all subjects make one presentation, their second votes the next.
Design by_presentation(const Design& design, const Integers& repetition) {
  const Integers shown = interaction(design.stimulus_of_votes(), repetition);
  return {{design.size(), design.n_subjects, shown.maxCoeff() + 1, design.subject.data(),
           shown.data(), design.score.data()},
          design.runtime};
}

// More than 5% outlying, less than 0.3 out of balance; in whole numbers, which compare exactly.
Flags verdict(const Vector& above, const Vector& below, const Vector& votes) {
  return 20 * (above + below) > votes && 10 * (above - below).abs() < 3 * (above + below);
}

}  // namespace

KurtosisScreening screen_kurtosis(const Design& design, Convention convention) {
  KurtosisScreening result;
  const Integers repetition = number_repetitions(design);
  const int repetitions = repetition.maxCoeff() + 1;
  const bool sureal = convention == Convention::kSureal;
  const Sums<3> counts =
      sureal || repetitions == 1
          ? count_outliers(design, convention, result.unanimous)
          : count_outliers(by_presentation(design, repetition), convention, result.unanimous);
  Vector above = counts.row(kAbove);
  Vector below = counts.row(kBelow);
  Vector votes = design.subject_votes;
  if (sureal) votes.setConstant(static_cast<double>(design.n_stimuli) * repetitions);
  const Flags without_unanimous = verdict(above, below, votes);
  if (sureal) {
    above += counts.row(kUnanimous).transpose();
    below += counts.row(kUnanimous).transpose();
  }
  result.above = above.cast<int>();
  result.below = below.cast<int>();
  result.share = (above + below) / votes;
  result.imbalance = (above - below).abs() / (above + below);
  result.rejected = verdict(above, below, votes);
  result.changed = result.rejected != without_unanimous;
  return result;
}

}  // namespace opinionscores
