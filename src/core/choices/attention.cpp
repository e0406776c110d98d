// The rule "attention" for choices. screen/mixture.h weighs four kinds of subject, on the choices
// that are no ties. Every likelihood is relative to the coin's.
//
//   follows the panel        chooses by slope_i eta, where eta comes from the other subjects alone,
//                            and slope_i is normal with a mean and a spread that are estimated
//   has another preference   the panel's in reverse, or one that their own choices or those of
//                            other subjects of the minority bear out (preference.h)
//   tosses a coin
//   keeps to one side
#include "attention.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "../mixed/groupings.h"
#include "../screen/mixture.h"
#include "laplacian.h"
#include "preference.h"

namespace opinionscores::choices {
namespace {

// Slopes from -2 to 4. Many careless subjects make the scale too flat, hence the high end.
constexpr int kSlopes = 49;
constexpr double kSlopeStep = 0.125;
constexpr int kFlatSlope = 16;
constexpr int kReverseSlope = 8;
// The mean slope runs from -1 to 3. Where stimuli are equal, leaving a subject out tips it below 0.
constexpr int kMostMeanSlope = 40;
// Log-likelihoods are interpolated in eta from -4 to 4. Beyond that a choice is as good as certain.
constexpr int kKnots = 129;
constexpr double kWidestEta = 4;
// Anyone presses the wrong button now and then.
constexpr double kSlip = 0.01;
// The odds against a coin, and against following the panel, from which a subject is opposed.
constexpr double kOpposedOdds = 1000;
// A pair is easy from 1 JOD, where three quarters of the choices go one way.
constexpr double kEasyEta = 0.6745;
// The verdicts stand after two or three iterations. A borderline subject can go in and out for
// ever.
constexpr int kMostIterations = 6;
// Verdicts need few digits of the scale, and a smaller difference than this is none.
constexpr double kScreeningTolerance = 1e-3;

// Beyond these, the variance of a slope is too small or too large for the grid to tell.
constexpr double kLeastSlopeVariance = 1.0 / 64;
constexpr double kMostSlopeVariance = 256;

// Slopes spread because subjects see more or less keenly, in proportion to the mean slope, and
// because of the subject by condition interaction, with this standard deviation.
struct Spread {
  double keenness;
  double interaction;
};
constexpr std::array<Spread, 3> kSpreads = {{{0.05, 0.2}, {0.15, 0.3}, {0.25, 0.45}}};

enum Kind : int { kFollows, kOtherPreference, kCoin, kOneSide, kKinds };

double slope_at(int k) { return (k - kFlatSlope) * kSlopeStep; }

// For each choice, q_a - q_b without its subject: one Newton step away from them, taken for each
// stimulus alone. It is 0 for stimuli that the other subjects do not link.
Vector others_differences(const Choices& choices, const std::vector<std::vector<int>>& rows_of,
                          const PairDesign& design, const Scale& scale) {
  std::vector<Vector> totals;
  totals.reserve(design.groups.size());
  for (std::size_t g = 0; g < design.groups.size(); ++g) {
    totals.push_back(
        sum_by_stimulus(design.groups[g], scale.groups[g].information + scale.groups[g].prior));
  }
  Vector difference = Vector::Zero(choices.size());
  Vector score = Vector::Zero(choices.n_stimuli);
  Vector information = score;
  for (const std::vector<int>& rows : rows_of) {
    for (const int v : rows) {
      if (design.pair[v] < 0) continue;
      const int g = design.group[choices.first[v]];
      const Terms terms = scale.model.terms(scale.eta(g, design.groups[g].pairs[design.pair[v]]),
                                            choices.outcome[v]);
      score[choices.first[v]] += terms.score;
      score[choices.second[v]] -= terms.score;
      for (const int a : {choices.first[v], choices.second[v]}) information[a] += terms.information;
    }
    for (const int v : rows) {
      const int g = design.group[choices.first[v]];
      if (g < 0 || g != design.group[choices.second[v]]) continue;
      const GroupScale& own = scale.groups[g];
      const int e = design.pair[v];
      const double on_pair = e < 0 ? 0 : own.information[e] + own.prior[e];
      const auto without = [&](int a) {
        const double total = totals[g][design.place[a]];
        return own.quality[design.place[a]] -
               score[a] / ((total + on_pair) * (1 - information[a] / total));
      };
      difference[v] = without(choices.first[v]) - without(choices.second[v]);
    }
    for (const int v : rows) {
      for (const int a : {choices.first[v], choices.second[v]}) score[a] = information[a] = 0;
    }
  }
  return difference;
}

// The log-likelihood of a choice that is no tie: a row for each slope, a column for each knot.
Eigen::ArrayXXd tabulate_choice(double threshold) {
  return Eigen::ArrayXXd::NullaryExpr(kSlopes, kKnots, [&](Eigen::Index k, Eigen::Index knot) {
    const double eta = slope_at(static_cast<int>(k)) * kWidestEta * (2.0 * knot / (kKnots - 1) - 1);
    const double won = normal_below(eta - threshold);
    return std::log(2 * (kSlip + (1 - 2 * kSlip) * won / (won + normal_below(-eta - threshold))));
  });
}

// The variance that a subject by condition interaction of variance 1 gives each subject's slope. It
// is large where one contrast of conditions is all that they saw, as in a test of A against B:
// indifference is then no outlier. Subjects with much the same variance are put together, since
// each class costs a pass.
struct SlopeClass {
  double variance;
  std::vector<int> subjects;
};

std::vector<SlopeClass> classify_slopes(const Choices& choices,
                                        const std::vector<std::vector<int>>& rows_of,
                                        const Integers& condition, const Vector& difference) {
  std::map<double, std::vector<int>> members;
  Vector signal = Vector::Zero(condition.maxCoeff() + 1);
  for (int i = 0; i < choices.n_subjects; ++i) {
    double squares = 0;
    for (const int v : rows_of[i]) {
      const double weighted = normal_density(difference[v]) * difference[v];
      signal[condition[choices.first[v]]] += weighted;
      signal[condition[choices.second[v]]] -= weighted;
      squares += weighted * difference[v];
    }
    double total = 0;
    for (const int v : rows_of[i]) {
      for (const int a : {choices.first[v], choices.second[v]}) {
        total += square(std::exchange(signal[condition[a]], 0.0));
      }
    }
    const double variance = squares > 0 ? total / square(squares) : 0;
    members[std::round(std::log2(std::clamp(variance, kLeastSlopeVariance, kMostSlopeVariance)))]
        .push_back(i);
  }
  std::vector<SlopeClass> classes;
  classes.reserve(members.size());
  for (auto& [power, subjects] : members)
    classes.push_back({std::exp2(power), std::move(subjects)});
  return classes;
}

// `by_slope` has a column of likelihoods for each subject.
Vector likelihood_of_following(const Matrix& by_slope, const std::vector<SlopeClass>& classes,
                               double mean_slope, const Spread& spread) {
  const Vector slopes = Vector::LinSpaced(kSlopes, slope_at(0), slope_at(kSlopes - 1));
  Vector follows(by_slope.cols());
  for (const SlopeClass& alike : classes) {
    const double variance = square(kSlopeStep / 2) + square(spread.keenness * mean_slope) +
                            square(spread.interaction) * alike.variance;
    Vector density = (-(slopes - mean_slope).square() / (2 * variance)).exp();
    density /= density.sum();
    for (const int i : alike.subjects) follows[i] = by_slope.col(i).dot(density.matrix());
  }
  return follows + std::numeric_limits<double>::min();
}

// The followers' mean slope and spread maximise the likelihood, with half of the panel following.
Vector fit_followers(const Matrix& by_slope, const std::vector<SlopeClass>& classes,
                     const Vector& otherwise) {
  Vector best;
  double most = -kInfinity;
  for (int k = kReverseSlope; k <= kMostMeanSlope; ++k) {
    for (const Spread& spread : kSpreads) {
      Vector follows = likelihood_of_following(by_slope, classes, slope_at(k), spread);
      const double log_likelihood = (follows + otherwise).log().sum();
      if (log_likelihood <= most) continue;
      most = log_likelihood;
      best = std::move(follows);
    }
  }
  return best;
}

// One who sees no difference chooses as a coin does. Only on two or more pairs of conditions that
// the others find easy is that no honest answer.
bool met_easy_pairs(const Choices& choices, const std::vector<int>& rows, const Integers& condition,
                    const Vector& difference) {
  std::map<std::pair<int, int>, std::pair<double, int>> pairs;
  for (const int v : rows) {
    const int a = condition[choices.first[v]];
    const int b = condition[choices.second[v]];
    if (a == b) continue;
    auto& [sum, count] = pairs[std::minmax(a, b)];
    sum += a < b ? difference[v] : -difference[v];
    ++count;
  }
  return std::count_if(pairs.begin(), pairs.end(), [](const auto& pair) {
           return std::abs(pair.second.first) > kEasyEta * pair.second.second;
         }) > 1;
}

// A subject with a position bias of their own can have nearly all signs on one side, and grades
// that still follow the stimuli. This is the probability that they do not: of two regressions of
// their grades on the others' differences, with the panel's slope and with none, at even odds.
Vector grades_are_unrelated(const Choices& choices, const Vector& difference,
                            const Flags& excluded) {
  const auto sum = [&](const Vector& x) { return sum_by_level(choices.subject, x); };
  const auto centred = [&](const Vector& x) -> Vector {
    return x - level_total(choices.subject, x) / rows_sharing(choices.subject);
  };
  const Vector x = centred(difference);
  const Vector y = centred(choices.grade / choices.grade.abs().maxCoeff());
  const Vector kept = (!excluded).cast<double>();
  const double slope = (kept * sum(x * y)).sum() / (kept * sum(x.square())).sum();
  const Vector ratio = sum(y.square()) / sum((y - slope * x).square());
  return 1 / (1 + ratio.pow((sum(Vector::Ones(x.size())) - 1) / 2));
}

}  // namespace

Attention describe_attention(const Choices& choices, const Integers& condition,
                             const Flags& excluded, const Runtime& runtime) {
  ScaleOptions options;
  options.tolerance = kScreeningTolerance;
  const PairDesign design(choices, excluded);
  const Scale scale = fit_scale(design, options, runtime);
  const int n = choices.n_subjects;
  const std::vector<std::vector<int>> rows_of = list_members(choices.subject);
  const Vector difference = others_differences(choices, rows_of, design, scale);
  const Eigen::ArrayXXd table = tabulate_choice(scale.model.threshold);

  Eigen::ArrayXXd by_slope = Eigen::ArrayXXd::Zero(kSlopes, n);
  Eigen::ArrayXXd by_side = Eigen::ArrayXXd::Zero(2, n);
  Vector agreed = Vector::Zero(n);
  Vector compared = Vector::Zero(n);
  Vector answers = Vector::Zero(n);
  Eigen::Array2d sign_test = Eigen::Array2d::Zero();  // a sum, and its variance
  for (int v = 0; v < choices.size(); ++v) {
    const int i = choices.subject[v];
    const int outcome = choices.outcome[v];
    ++answers[i];
    if (outcome == kTie) continue;
    const double side = outcome == kFirst ? 1 : -1;
    const double eta =
        std::clamp(side * (difference[v] + scale.position_bias), -kWidestEta, kWidestEta);
    const double at = (eta / kWidestEta + 1) * (kKnots - 1) / 2;
    const int knot = std::min(static_cast<int>(at), kKnots - 2);
    by_slope.col(i) += (knot + 1 - at) * table.col(knot) + (at - knot) * table.col(knot + 1);
    by_side(outcome, i) += std::log(2 * (1 - kSlip));
    by_side(1 - outcome, i) += std::log(2 * kSlip);
    if (std::abs(difference[v]) < kScreeningTolerance) continue;
    ++compared[i];
    if (side * difference[v] > 0) ++agreed[i];
    // Each pair of choices counts for both of its subjects.
    sign_test += Eigen::Array2d(side * difference[v], 2 * square(difference[v]));
  }
  // In a fixed order, keeping to one side may be a preference.
  if (!scale.has_position_bias) by_side.setConstant(-kInfinity);

  const Vector reverse = by_slope.row(kReverseSlope);
  const Flags in_minority = by_slope.row(2 * kFlatSlope - kReverseSlope).transpose() < 0;
  Eigen::ArrayXXd by_preference(kPreferenceSigns + 1, n);
  by_preference << preference_evidence(choices, rows_of, condition, in_minority),
      reverse.transpose();

  const Eigen::Array<double, 1, Eigen::Dynamic> unit = by_slope.colwise()
                                                           .maxCoeff()
                                                           .max(by_preference.colwise().maxCoeff())
                                                           .max(by_side.colwise().maxCoeff())
                                                           .max(0.0);
  ByKind<kKinds> likelihood(kKinds, n);
  likelihood.bottomRows<kKinds - 1>() << (by_preference.rowwise() - unit).exp().colwise().mean(),
      (-unit).exp(), (by_side.rowwise() - unit).exp().colwise().mean();
  likelihood.row(kFollows) = fit_followers((by_slope.rowwise() - unit).exp(),
                                           classify_slopes(choices, rows_of, condition, difference),
                                           likelihood.bottomRows<kKinds - 1>().colwise().mean());
  const Flags judged = answers >= kLeastVotes && Flags::Constant(n, n >= kLeastSubjects);
  const ByKind<kKinds> posterior = classify<kKinds>(likelihood.log(), judged);

  Attention attention{agreed / compared,
                      posterior.row(kCoin) + posterior.row(kOneSide),
                      posterior.row(kFollows),
                      Integers::Constant(n, kTie),
                      spare_unjudged(judged, answers),
                      excluded,
                      sign_test[0] > kStrongEvidence * std::sqrt(sign_test[1])};
  const Vector unrelated = choices.grade.size() > 0
                               ? grades_are_unrelated(choices, difference, excluded)
                               : Vector::Ones(n);
  for (int i = 0; i < n; ++i) {
    int side = 0;
    if (by_side.col(i).maxCoeff(&side) > 0) attention.habit[i] = side;
    // Grades decide on keeping to one side. A coin shows best in the signs, so there grades count
    // only where they favour the subject.
    if (unrelated[i] < attention.careless[i] &&
        (attention.habit[i] != kTie || unrelated[i] < 0.5)) {
      attention.following[i] += attention.careless[i] - unrelated[i];
      attention.careless[i] = unrelated[i];
    }
    if (!(attention.careless[i] > 0.5)) {
      const double odds =
          by_slope.col(i).head(kFlatSlope).maxCoeff() - std::max(0.0, by_side(side, i));
      if (odds > std::log(kOpposedOdds)) attention.spared[i] = kMirror;
    } else if (attention.habit[i] == kTie &&
               !met_easy_pairs(choices, rows_of[i], condition, difference)) {
      attention.spared[i] = kSubtle;
    } else if (attention.following[i] >= kUsualThreshold) {
      attention.spared[i] = kUnsure;
    }
  }
  return attention;
}

Attention screen_attention(const Choices& choices, const Integers& condition, const Flags& named,
                           const Runtime& runtime) {
  Flags left_out = named;
  bool has_consensus = false;
  for (int iteration = 1;; ++iteration) {
    Attention attention = describe_attention(choices, condition, left_out, runtime);
    const Flags suspect = attention.careless > 0.5 || named;
    // If nobody is attentive, there is no panel to hold anybody against.
    if (suspect.all()) {
      attention.excluded = named;
      return attention;
    }
    // Those who are left after the first iteration agree because they were picked for it.
    if (iteration == 1) has_consensus = attention.has_consensus;
    if (!has_consensus) {
      const Flags coins = suspect && attention.habit == kTie && attention.spared == kNotSpared;
      attention.spared = coins.select(int{kUnsure}, attention.spared);
    }
    attention.excluded = named || (suspect && attention.spared == kNotSpared);
    if ((suspect == left_out).all() || iteration == kMostIterations) return attention;
    left_out = suspect;
  }
}

}  // namespace opinionscores::choices
