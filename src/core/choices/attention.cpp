// Each subject is one of three kinds, and Bayes' rule weighs them on the choices that are no ties.
//
//   follows the panel   chooses by slope_i eta, where eta comes from the other subjects alone, and
//                       slope_i is normal with a mean and a spread that the panel shares
//   has another taste   the panel's in reverse, or one that their own choices or those of other
//                       dissenters bear out (taste.h)
//   is careless         tosses a coin, or keeps to one side
//
// The mean, the spread and the share of careless subjects are averaged over a grid. Every
// likelihood is relative to the coin's.
#include "attention.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "laplacian.h"
#include "taste.h"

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
// The prior share of another taste among the attentive.
constexpr double kTasteShare = 0.03;
// The odds against a coin, and against following the panel, from which a subject is opposed.
constexpr double kOpposedOdds = 1000;
// A subject is excluded if more likely careless than not.
constexpr double kSure = 0.5;
// Most of a panel is excluded only with this chance, since too few are left to vouch for the scale.
constexpr double kSureOfMost = 0.95;
// An indifferent subject who saw just two conditions looks like a coin, and to exclude them widens
// the difference. A higher chance than this would keep coins among a nearly unanimous panel.
constexpr double kSureOfTwo = 0.7;
// The verdicts stand after two or three rounds. A borderline subject can go in and out for ever.
constexpr int kMostRounds = 6;
// Verdicts need few digits of the scale, and a smaller difference than this is none.
constexpr double kScreeningTolerance = 1e-3;

// Beyond these, the variance of a slope is too small or too large for the grid to tell.
constexpr double kLeastSlopeVariance = 1.0 / 64;
constexpr double kMostSlopeVariance = 256;

// Slopes spread because subjects see more or less keenly, in proportion to the mean slope, and
// because of their tastes for conditions, with this standard deviation.
struct Spread {
  double keenness;
  double taste;
  double prior;
};
constexpr std::array<Spread, 4> kSpreads = {
    {{0.05, 0.2, 0.5}, {0.15, 0.3, 0.3}, {0.25, 0.45, 0.15}, {0.4, 0.7, 0.05}}};

// The shares of subjects who toss a coin, and who keep to one side, independent of each other.
struct Share {
  double share;
  double prior;
};
constexpr std::array<Share, 5> kCoinShares = {
    {{0, 0.4}, {0.05, 0.15}, {0.15, 0.15}, {0.3, 0.2}, {0.45, 0.1}}};
constexpr std::array<Share, 2> kSideShares = {{{0.005, 0.9}, {0.2, 0.1}}};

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

// The variance that tastes of variance 1 give each subject's slope. It is large where one contrast
// of conditions is all that they saw, as in a test of A against B: indifference is then no outlier.
// Subjects with much the same variance are put together, since each class costs a pass.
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

// Each subject's likelihoods, in a unit of their own.
struct Likelihoods {
  Matrix by_slope;  // a column for each subject
  Vector taste;
  Vector coin;
  Vector side;
};

Vector likelihood_of_following(const Likelihoods& of, const std::vector<SlopeClass>& classes,
                               double mean_slope, const Spread& spread) {
  const Vector slopes = Vector::LinSpaced(kSlopes, slope_at(0), slope_at(kSlopes - 1));
  Vector follows(of.taste.size());
  for (const SlopeClass& alike : classes) {
    const double variance = square(kSlopeStep / 2) + square(spread.keenness * mean_slope) +
                            square(spread.taste) * alike.variance;
    Vector density = (-(slopes - mean_slope).square() / (2 * variance)).exp();
    density /= density.sum();
    for (const int i : alike.subjects) follows[i] = of.by_slope.col(i).dot(density.matrix());
  }
  return follows;
}

Vector chance_of_careless(const Likelihoods& of, const std::vector<SlopeClass>& classes) {
  // Sums over the grid, divided by exp(most) so that they stay in range.
  Vector sum = Vector::Zero(of.taste.size());
  double total = 0;
  double most = -kInfinity;
  for (int k = kReverseSlope; k <= kMostMeanSlope; ++k) {
    for (const Spread& spread : kSpreads) {
      const Vector follows = likelihood_of_following(of, classes, slope_at(k), spread);
      const Vector attentive =
          (1 - kTasteShare) * follows + kTasteShare * of.taste + std::numeric_limits<double>::min();
      for (const Share& coin : kCoinShares) {
        for (const Share& side : kSideShares) {
          const Vector careless = coin.share * of.coin + side.share * of.side;
          const Vector either = (1 - coin.share - side.share) * attentive + careless;
          const double log_weight =
              either.log().sum() + std::log(coin.prior * side.prior * spread.prior);
          const double rescale = std::exp(std::min(0.0, most - log_weight));
          most = std::max(most, log_weight);
          const double weight = std::exp(log_weight - most);
          sum = rescale * sum + weight * careless / either;
          total = rescale * total + weight;
        }
      }
    }
  }
  return sum / total;
}

Flags saw_two_conditions(const Choices& choices, const Integers& condition) {
  std::vector<std::pair<int, int>> first_pair(choices.n_subjects, {-1, -1});
  Flags two = Flags::Constant(choices.n_subjects, true);
  for (int v = 0; v < choices.size(); ++v) {
    const int i = choices.subject[v];
    const std::pair<int, int> pair =
        std::minmax(condition[choices.first[v]], condition[choices.second[v]]);
    if (pair.first == pair.second) continue;
    if (first_pair[i].first < 0) first_pair[i] = pair;
    if (first_pair[i] != pair) two[i] = false;
  }
  return two;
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
  Vector judged = Vector::Zero(n);
  for (int v = 0; v < choices.size(); ++v) {
    const int i = choices.subject[v];
    const int outcome = choices.outcome[v];
    if (outcome == kTie) continue;
    const double side = outcome == kFirst ? 1 : -1;
    const double eta = std::clamp(side * (difference[v] + scale.lean), -kWidestEta, kWidestEta);
    const double at = (eta / kWidestEta + 1) * (kKnots - 1) / 2;
    const int knot = std::min(static_cast<int>(at), kKnots - 2);
    by_slope.col(i) += (knot + 1 - at) * table.col(knot) + (at - knot) * table.col(knot + 1);
    by_side(outcome, i) += std::log(2 * (1 - kSlip));
    by_side(1 - outcome, i) += std::log(2 * kSlip);
    if (std::abs(difference[v]) < kScreeningTolerance) continue;
    ++judged[i];
    if (side * difference[v] > 0) ++agreed[i];
  }
  // In a fixed order, keeping to one side may be a taste.
  if (!scale.has_lean) by_side.setConstant(-kInfinity);

  const Vector reverse = by_slope.row(kReverseSlope);
  const Flags dissents = by_slope.row(2 * kFlatSlope - kReverseSlope).transpose() < 0;
  Eigen::ArrayXXd by_taste(kTasteSigns + 1, n);
  by_taste << taste_evidence(choices, rows_of, condition, dissents), reverse.transpose();

  const Eigen::Array<double, 1, Eigen::Dynamic> unit = by_slope.colwise()
                                                           .maxCoeff()
                                                           .max(by_taste.colwise().maxCoeff())
                                                           .max(by_side.colwise().maxCoeff())
                                                           .max(0.0);
  const Likelihoods likelihoods{(by_slope.rowwise() - unit).exp(),
                                (by_taste.rowwise() - unit).exp().colwise().mean(), (-unit).exp(),
                                (by_side.rowwise() - unit).exp().colwise().mean()};

  Attention attention{
      agreed / judged,
      chance_of_careless(likelihoods, classify_slopes(choices, rows_of, condition, difference)),
      Integers::Constant(n, kTie), Flags(n), excluded};
  for (int i = 0; i < n; ++i) {
    int side = 0;
    if (by_side.col(i).maxCoeff(&side) > 0) attention.habit[i] = side;
    attention.opposed[i] = by_slope.col(i).head(kFlatSlope).maxCoeff() >
                           std::log(kOpposedOdds) + std::max(0.0, by_side(side, i));
  }
  return attention;
}

Attention screen_attention(const Choices& choices, const Integers& condition, const Flags& named,
                           const Runtime& runtime) {
  const Vector sure = saw_two_conditions(choices, condition)
                          .select(kSureOfTwo, Vector::Constant(choices.n_subjects, kSure));
  Flags excluded = named;
  for (int round = 1;; ++round) {
    Attention attention = describe_attention(choices, condition, excluded, runtime);
    const bool are_most = 2 * (attention.careless > kSure).count() > choices.n_subjects;
    const Flags careless = attention.careless > sure.max(are_most ? kSureOfMost : 0) || named;
    // If nobody is attentive, there is no panel to hold anybody against.
    if (careless.all() || (careless == excluded).all()) return attention;
    attention.excluded = excluded = careless;
    if (round == kMostRounds) return attention;
  }
}

}  // namespace opinionscores::choices
