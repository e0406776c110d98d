// The screening of ITU-R BT.500: reject subjects who are often far from the mean, on both sides. A
// vote is outlying at 2 standard deviations from its stimulus's mean if the kurtosis is from 2 to
// 4, and else at sqrt(20). With P of a subject's n votes outlying above and Q below, it rejects if
//
//   (P + Q) / n > 0.05   and   |P - Q| / (P + Q) < 0.3.
#include <algorithm>
#include <cmath>
#include <vector>

#include "../means.h"
#include "../passes.h"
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

// Counts the outlying votes of one presentation, and says whether it was unanimous.
bool count_outliers(const int* subject, const double* scores, int n, Convention convention,
                    double spread, Sums<3>& counts) {
  const Eigen::Map<const Vector> score(scores, n);
  const double mean = score.mean();
  const double second = (score - mean).square().mean();
  if (second < square(kRounding * spread)) {
    for (int v = 0; v < n; ++v) counts(kUnanimous, subject[v]) += 1;
    return true;
  }
  const double kurtosis = (score - mean).square().square().mean() / square(second);
  const bool near_normal =
      kurtosis >= kLeastNormalKurtosis * (1 - kTie) && kurtosis <= kMostNormalKurtosis * (1 + kTie);
  const double variance = convention == Convention::kItu ? second * n / (n - 1) : second;
  const double bound =
      std::sqrt((near_normal ? kNormalBound : kOtherBound) * variance) * (1 - kTie);
  for (int v = 0; v < n; ++v) {
    const double distance = score[v] - mean;
    if (std::abs(distance) >= bound) counts(distance > 0 ? kAbove : kBelow, subject[v]) += 1;
  }
  return false;
}

// Calls visit(v, r) for each vote on stimulus j, r being how many its subject gave it before.
template <class Visit>
void number_repetitions(const Design& design, int j, Integers& tally, const Visit& visit) {
  for (int v = design.start[j]; v < design.start[j + 1]; ++v) visit(v, tally[design.subject[v]]++);
  for (int v = design.start[j]; v < design.start[j + 1]; ++v) tally[design.subject[v]] = 0;
}

int most_repetitions(const Design& design) {
  Integers tally = Integers::Zero(design.n_subjects);
  int most = 1;
  for (int j = 0; j < design.n_stimuli; ++j) {
    number_repetitions(design, j, tally, [&](int /*v*/, int r) { most = std::max(most, r + 1); });
  }
  return most;
}

// The first votes of all subjects make one presentation, their second votes the next.
Sums<3> count_by_repetition(const Design& design, int repetitions) {
  Sums<3> counts = Sums<3>::Zero(3, design.n_subjects);
  Integers tally = Integers::Zero(design.n_subjects);
  std::vector<std::vector<int>> subject(repetitions);
  std::vector<std::vector<double>> score(repetitions);
  for (int j = 0; j < design.n_stimuli; ++j) {
    number_repetitions(design, j, tally, [&](int v, int r) {
      subject[r].push_back(design.subject[v]);
      score[r].push_back(design.score[v]);
    });
    for (int r = 0; r < repetitions && !score[r].empty(); ++r) {
      count_outliers(subject[r].data(), score[r].data(), static_cast<int>(score[r].size()),
                     Convention::kItu, design.scale.spread, counts);
      subject[r].clear();
      score[r].clear();
    }
  }
  return counts;
}

// More than 5% outlying, less than 0.3 out of balance; in whole numbers, which compare exactly.
Flags verdict(const Vector& above, const Vector& below, const Vector& votes) {
  return 20 * (above + below) > votes && 10 * (above - below).abs() < 3 * (above + below);
}

}  // namespace

KurtosisScreening screen_kurtosis(const Design& design, Convention convention) {
  KurtosisScreening result;
  result.unanimous.setConstant(design.n_stimuli, false);
  const int repetitions = most_repetitions(design);
  const bool sureal = convention == Convention::kSureal;
  const auto count_pooled = [&](int j, Sums<3>& sums) {
    result.unanimous[j] =
        count_outliers(&design.subject[design.start[j]], &design.score[design.start[j]],
                       design.stimulus_votes(j), convention, design.scale.spread, sums);
  };
  const Sums<3> counts = sureal || repetitions == 1 ? sum_by_subject<3>(design, count_pooled)
                                                    : count_by_repetition(design, repetitions);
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
  result.swayed = result.rejected != without_unanimous;
  return result;
}

}  // namespace opinionscores
