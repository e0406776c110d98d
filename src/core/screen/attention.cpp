// Finds subjects who ignore the stimuli. Fisher's z of a subject's correlation with the others is
// taken to come from one of two classes: the attentive, normal around a mean that is estimated, and
// the inattentive, at 0 (random or constant votes) or below it (a reversed scale).
#include <algorithm>
#include <cmath>
#include <vector>

#include "../correlation.h"
#include "../means.h"
#include "../methods/subject-model.h"
#include "../quantile.h"
#include "screen.h"

namespace opinionscores {
namespace {

constexpr double kLeastVotes = 5;
// Nobody counts as inattentive whose z is this many standard errors above 0.
constexpr double kClearlyPositive = 4;
constexpr double kReversedShare = 0.25;
constexpr double kReversedReach = 2;  // reversed z is uniform from minus this to 0
constexpr double kRootTwoPi = 2.5066282746310002;

// Each subject's centred votes against the others' mean, the others weighted by `trust`.
std::vector<Correlation> correlate_with_others(const Design& design, const Vector& mean,
                                               const Vector& trust) {
  const PairSums total =
      sum_by_subject<6>(design, side_by_side(mean, trust), [&](int j, Sums<8>& table) {
        const int first = design.start[j];
        const int last = design.start[j + 1];
        if (last - first < 2) return;
        const WeightedMean all = weighted_mean(design, j, table, [](int /*v*/) { return 1.0; });
        for (int v = first; v < last; ++v) {
          const int i = design.subject[v];
          const double centred = design.score[v] - table(6, i);
          const double weight = table(7, i);
          add_pair(table, i, centred,
                   all.mean + weight * (all.mean - centred) / (all.weight - weight));
        }
      });
  std::vector<Correlation> correlations(design.n_subjects);
  for (int i = 0; i < design.n_subjects; ++i)
    correlations[i] = correlate(total, i, design.scale.spread);
  return correlations;
}

// The probability that each z belongs to the attentive class, by expectation-maximisation.
Vector classify(const Vector& z, const Vector& noise) {
  const auto n = static_cast<double>(z.size());
  const Vector standard = z / noise.sqrt();
  const Vector at_zero = (-standard.square() / 2).exp() / (kRootTwoPi * noise.sqrt());
  const Vector below_zero =
      standard.unaryExpr([](double x) { return std::erfc(x / std::sqrt(2.0)) / 2; });
  const Vector inattentive = (standard > kClearlyPositive)
                                 .select(0.0, (1 - kReversedShare) * at_zero +
                                                  kReversedShare / kReversedReach * below_zero);

  double centre = std::max(0.0, quantile(z, 0.7));
  double between = square(0.2 * centre);
  double share = 0.1;
  Vector attentive = Vector::Ones(z.size());
  for (int round = 0; round < 500; ++round) {
    const Vector precision = (between + noise).inverse();
    const Vector squares = (z - centre).square();
    const Vector density =
        (1 - share) / kRootTwoPi * precision.sqrt() * (-precision * squares / 2).exp();
    const Vector previous = attentive;
    attentive = (inattentive > 0).select(density / (density + share * inattentive), 1.0);
    const Vector weight = attentive * precision;
    if (!(weight.sum() > 0) || (round > 0 && (attentive - previous).abs().maxCoeff() < 1e-4)) break;

    centre = std::max(0.0, (weight * z).sum() / weight.sum());
    // Attentive subjects are never quite alike, however a small panel may look.
    between = std::max(square(0.1 * centre),
                       (weight * precision * (squares - noise)).sum() / (weight * precision).sum());
    share = std::min(0.5, (n - attentive.sum() + 0.05) / (n + 1));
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
  if (n < 3) return probability;  // of two who disagree, neither can be blamed
  Vector z(n);
  Vector noise(n);
  for (int k = 0; k < n; ++k) {
    z[k] = fisher_z(correlations[judged[k]].value);
    noise[k] = 1 / (correlations[judged[k]].pairs - 3);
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

}  // namespace

AttentionScreening screen_attention(Design& design, const Integers& condition, double threshold) {
  design.merge_repetitions();
  const Vector mean = subject_means(design);
  AttentionScreening result;
  std::vector<Correlation> correlations;
  Vector trust = Vector::Ones(design.n_subjects);
  // Later rounds only clean the others' mean, so a fixed few serve where the last digits still
  // move.
  for (int round = 0; round < 4; ++round) {
    correlations = correlate_with_others(design, mean, trust);
    result.probability = judge(correlations);
    const Vector previous = trust;
    trust = result.probability.isNaN().select(1.0, result.probability.max(1e-3));
    if ((trust - previous).abs().mean() < 0.002) break;
  }
  result.correlation.resize(design.n_subjects);
  result.constant.resize(design.n_subjects);
  for (int i = 0; i < design.n_subjects; ++i) {
    result.correlation[i] = correlations[i].pairs < 2 ? kUnknown : correlations[i].value;
    result.constant[i] = correlations[i].x_constant;
  }
  const Flags suspect = result.probability < std::max(0.5, threshold);
  result.dissent.setConstant(design.n_subjects, kNoDissent);
  result.strays.setConstant(design.n_subjects, false);
  if (suspect.any() && !suspect.all()) {
    find_strays(design, suspect, result);
    result.dissent =
        result.strays.select(result.dissent, find_dissent(design, mean, suspect, condition));
  }
  result.rejected = result.probability < threshold && result.dissent == kNoDissent;
  return result;
}

}  // namespace opinionscores
