// Finds subjects who ignore the stimuli. Fisher's z of a subject's correlation with the others, on
// n stimuli, is their true z plus noise of variance 1 / (n - 3). The true z is of one of two kinds:
//
//   attentive     normal, with a centre and a variance between subjects that are estimated
//   inattentive   0 (random or constant votes), or uniform below it (a reversed scale)
//
// Expectation-maximisation gives the probability of being attentive. The others' mean is weighted
// by it, and all is done again. dissent.cpp then spares those who may be honest.
#include <algorithm>
#include <cmath>
#include <vector>

#include "../correlation.h"
#include "../means.h"
#include "../methods/subject-model.h"
#include "../order.h"
#include "screen.h"

namespace opinionscores {
namespace {

// On fewer stimuli, z is far from normal. Of two subjects who disagree, neither can be blamed.
constexpr double kLeastVotes = 5;
constexpr int kLeastSubjects = 3;
// Nobody counts as inattentive whose z is this many standard errors above 0.
constexpr double kClearlyPositive = 4;
// This share of the inattentive reverse the scale, and their z is uniform from minus this to 0.
constexpr double kReversedShare = 0.25;
constexpr double kReversedRange = 2;
// The attentive are the majority. The inattentive count this much of a subject more, so that their
// share never stays at 0.
constexpr double kMostInattentiveShare = 0.5;
constexpr double kPriorInattentive = 0.05;
// Attentive subjects are never quite alike, however a small panel may look: the least standard
// deviation of their true z, over its centre.
constexpr double kLeastSpread = 0.1;
// Where the search starts. This quantile of z is an attentive subject's even if half are not.
constexpr double kFirstQuantile = 0.7;
constexpr double kFirstSpread = 0.2;
constexpr double kFirstInattentiveShare = 0.1;
constexpr int kMostSteps = 500;
constexpr double kProbabilityTolerance = 1e-4;
// Later rounds only clean the others' mean, so a fixed few serve where the last digits still move.
constexpr int kMostRounds = 4;
constexpr double kTrustTolerance = 0.002;
// A stimulus whose other subjects are all distrusted must still have a mean.
constexpr double kLeastTrust = 1e-3;
// Whoever is more likely inattentive than not is no part of the majority.
constexpr double kSuspectBelow = 0.5;
// Whoever uses the scale widely is noisy, but follows the others. So a correlation of this share of
// the median subject's clears a subject.
constexpr double kClearingCorrelation = 0.5;

// Each subject's centred votes against the others' mean, the others weighted by `trust`.
std::vector<Correlation> correlate_with_others(const Design& design, const Vector& mean,
                                               const Vector& trust) {
  enum Row : int { kMean = kPairSums, kTrust, kRows };
  const PairSums total =
      sum_by_subject<kPairSums>(design, side_by_side(mean, trust), [&](int j, Sums<kRows>& table) {
        const int first = design.start[j];
        const int last = design.start[j + 1];
        if (last - first < 2) return;
        const WeightedMean all = weighted_mean(design, j, table, [](int /*v*/) { return 1.0; });
        for (int v = first; v < last; ++v) {
          const int i = design.subject[v];
          const double centred = design.score[v] - table(kMean, i);
          const double weight = table(kTrust, i);
          add_pair(table, i, centred,
                   all.mean + weight * (all.mean - centred) / (all.weight - weight));
        }
      });
  std::vector<Correlation> correlations(design.n_subjects);
  for (int i = 0; i < design.n_subjects; ++i) {
    correlations[i] = correlate(total, i, design.scale.spread);
  }
  return correlations;
}

// The probability that each z belongs to the attentive class, by expectation-maximisation.
Vector classify(const Vector& z, const Vector& noise) {
  const auto n = static_cast<double>(z.size());
  const Vector standard = z / noise.sqrt();
  const Vector at_zero = kNormalPeak * (-standard.square() / 2).exp() / noise.sqrt();
  const Vector below_zero = (-standard).unaryExpr(&normal_below);
  const Vector inattentive = (standard > kClearlyPositive)
                                 .select(0.0, (1 - kReversedShare) * at_zero +
                                                  kReversedShare / kReversedRange * below_zero);

  double centre = std::max(0.0, quantile(z, kFirstQuantile));
  double between = square(kFirstSpread * centre);
  double share = kFirstInattentiveShare;
  Vector attentive = Vector::Ones(z.size());
  for (int step = 0; step < kMostSteps; ++step) {
    const Vector precision = (between + noise).inverse();
    const Vector squares = (z - centre).square();
    const Vector density =
        (1 - share) * kNormalPeak * precision.sqrt() * (-precision * squares / 2).exp();
    const Vector previous = attentive;
    attentive = (inattentive > 0).select(density / (density + share * inattentive), 1.0);
    const Vector weight = attentive * precision;
    const bool still = step > 0 && (attentive - previous).abs().maxCoeff() < kProbabilityTolerance;
    if (still || !(weight.sum() > 0)) break;

    centre = std::max(0.0, (weight * z).sum() / weight.sum());
    between = std::max(square(kLeastSpread * centre),
                       (weight * precision * (squares - noise)).sum() / (weight * precision).sum());
    share = std::min(kMostInattentiveShare, (n - attentive.sum() + kPriorInattentive) / (n + 1));
  }
  return attentive;
}

Vector judge(const std::vector<Correlation>& correlations) {
  const auto n_subjects = static_cast<int>(correlations.size());
  std::vector<int> judged;
  for (int i = 0; i < n_subjects; ++i) {
    if (correlations[i].pairs >= kLeastVotes && !correlations[i].y_constant) judged.push_back(i);
  }
  Vector probability = Vector::Constant(n_subjects, kUnknown);
  const auto n = static_cast<int>(judged.size());
  if (n < kLeastSubjects) return probability;
  Vector z(n);
  Vector noise(n);
  for (int k = 0; k < n; ++k) {
    z[k] = fisher_z(correlations[judged[k]].value);
    noise[k] = 1 / fisher_precision(correlations[judged[k]].pairs);
  }
  const Vector attentive = classify(z, noise);
  for (int k = 0; k < n; ++k) probability[judged[k]] = attentive[k];
  return probability;
}

// One mistyped score is enough to hide how well a subject's other votes agree.
void find_strays(const Design& design, const Flags& suspect, AttentionScreening& result) {
  Vector low = Vector::Constant(design.n_subjects, kInfinity);
  Vector high = -low;
  for (int v = 0; v < design.size(); ++v) {
    const int i = design.subject[v];
    low[i] = std::min(low[i], design.score[v]);
    high[i] = std::max(high[i], design.score[v]);
  }
  const double least = suspect.select(kInfinity, low).minCoeff();
  const double most = suspect.select(-kInfinity, high).maxCoeff();
  result.strays = suspect && (low < 2 * least - most || high > 2 * most - least);
  result.usual_range = Eigen::Array2d(least, most) * design.scale.unit + design.scale.origin;
}

Vector find_standing(const AttentionScreening& result, double threshold) {
  const Vector correlation = result.probability.isNaN().select(kUnknown, result.correlation);
  const Flags unrelated = correlation < kClearingCorrelation * median(correlation);
  // Seeing no difference clears only those whom it spared from rejection.
  const Flags honest =
      result.dissent != kNoDissent && (result.dissent != kSubtle || result.probability < threshold);
  return (unrelated && !honest).select(result.probability, 1.0);
}

}  // namespace

AttentionScreening screen_attention(Design& design, const Integers& condition, double threshold) {
  design.merge_repetitions();
  const Vector mean = subject_means(design);
  AttentionScreening result;
  std::vector<Correlation> correlations;
  Vector trust = Vector::Ones(design.n_subjects);
  for (int round = 0; round < kMostRounds; ++round) {
    correlations = correlate_with_others(design, mean, trust);
    result.probability = judge(correlations);
    const Vector previous = trust;
    trust = result.probability.isNaN().select(1.0, result.probability.max(kLeastTrust));
    if ((trust - previous).abs().mean() < kTrustTolerance) break;
  }
  result.correlation.resize(design.n_subjects);
  result.constant.resize(design.n_subjects);
  for (int i = 0; i < design.n_subjects; ++i) {
    result.correlation[i] = correlations[i].pairs < 2 ? kUnknown : correlations[i].value;
    result.constant[i] = correlations[i].x_constant;
  }
  const Flags suspect = result.probability < std::max(kSuspectBelow, threshold);
  result.dissent.setConstant(design.n_subjects, kNoDissent);
  result.strays.setConstant(design.n_subjects, false);
  if (suspect.any() && !suspect.all()) {
    find_strays(design, suspect, result);
    result.dissent =
        result.strays.select(result.dissent, find_dissent(design, mean, suspect, condition));
  }
  result.rejected = result.probability < threshold && result.dissent == kNoDissent;
  result.standing = find_standing(result, threshold);
  return result;
}

}  // namespace opinionscores
