// One group of subjects against all others, with the subjects as the sample.
//
// Only stimuli that both sides rated count. r_ic is subject i's mean residual on level c (a
// condition, say), n_c and m_c count the two sides' subjects there, and d_c is the difference of
// the sides' means of r_ic. With w_c = n_c m_c / (n_c + m_c), a subject adds
//
//   y_ic = sqrt(w_c) (r_ic - the mean of their side) / sqrt(n_c (n_c - 1))
//
// to the error of sqrt(w_c) d_c, whose covariance is estimated by S = sum of y_i y_i'.
//
// Severity takes all stimuli as one level, which gives Welch's t-test.
//
// Preference is what is left of d once its weighted mean is taken out: with q the unit vector along
// sqrt(w), x_i = y_i - (y_i . q) q takes the place of y_i. T is the weighted sum of the squared
// departures, and T / tr(S) is referred to the F distribution that has its first two moments, on
//
//   tr(S)^2 / tr(S^2)   and   tr(S)^2 / sum over the sides of tr(S_side^2) / (n - 1)
//
// degrees of freedom (Box 1954). The sides may differ in noise and in size, and the levels may
// outnumber the subjects. Then tr(S_side^2) overstates its true value many times, so it is
// estimated without bias, as by Himeno and Yamada (2014).
#include "subjects.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace opinionscores {
namespace {

// Below three subjects on a side, Welch's test rejects more than twice as often as it should.
constexpr int kFewestSubjects = 3;
// The unbiased estimate of tr(S^2) is an average over sets of four subjects.
constexpr int kFewestForUnbiasedTrace = 4;
// An error this small beside the residuals is rounding, and would make any gap significant.
constexpr double kLeastError = 1e-10;

struct Cell {
  int subject;
  double value;  // r_ic, then y_ic
};

struct Level {
  int number;
  std::vector<Cell> cells;
  std::array<double, 2> subjects{};
  double difference = 0;
  double weight = 0;
};

// The votes on stimuli that both sides rated, by level. `side` is 0 for the group, else 1.
std::vector<std::vector<int>> shared_votes(const GroupedVotes& votes, const Integers& side,
                                           const Integers& level) {
  Eigen::Array<bool, Eigen::Dynamic, 2> rated(level.size(), 2);
  rated.setConstant(false);
  for (Eigen::Index v = 0; v < votes.subject.size(); ++v) {
    rated(votes.stimulus[v], side[votes.subject[v]]) = true;
  }
  return list_members(
      votes.stimulus.unaryExpr([&](int j) { return rated(j, 0) && rated(j, 1) ? level[j] : -1; }));
}

// The levels on which each side has enough subjects to show its spread.
std::vector<Level> describe_levels(const GroupedVotes& votes, const Integers& side,
                                   const Integers& level_of_stimulus) {
  std::vector<Level> levels;
  Vector total = Vector::Zero(side.size());
  Integers count = Integers::Zero(side.size());
  int number = 0;
  for (const std::vector<int>& members : shared_votes(votes, side, level_of_stimulus)) {
    Level level{number++, {}};
    for (const int v : members) {
      const int i = votes.subject[v];
      if (count[i]++ == 0) level.cells.push_back({i, 0});
      total[i] += votes.residual[v];
    }
    std::array<double, 2> sum{};
    for (Cell& cell : level.cells) {
      const int i = cell.subject;
      cell.value = total[i] / count[i];
      total[i] = 0;
      count[i] = 0;
      sum[side[i]] += cell.value;
      ++level.subjects[side[i]];
    }
    const auto [n, m] = level.subjects;
    if (std::min(n, m) < kFewestSubjects) continue;
    level.difference = sum[0] / n - sum[1] / m;
    level.weight = n * m / (n + m);
    for (Cell& cell : level.cells) {
      const double size = level.subjects[side[cell.subject]];
      cell.value -= sum[side[cell.subject]] / size;
      cell.value *= std::sqrt(level.weight / (size * (size - 1)));
    }
    levels.push_back(std::move(level));
  }
  return levels;
}

void test_severity(const Level& all, const Integers& side, GroupContrast& result) {
  std::array<double, 2> variance{};
  for (const Cell& cell : all.cells) {
    variance[side[cell.subject]] += square(cell.value) / all.weight;
  }
  const auto [n, m] = all.subjects;
  const double share_of_others = m / (n + m);
  const double error = std::sqrt(variance[0] + variance[1]);
  result.bias = share_of_others * all.difference;
  if (error < kLeastError) return;
  result.bias_error = share_of_others * error;
  result.bias_df =
      square(square(error)) / (square(variance[0]) / (n - 1) + square(variance[1]) / (m - 1));
}

// Sums over one side of the products g_ik = x_i . x_k.
struct Products {
  double subjects = 0;
  double trace = 0;        // of g_ii
  double own_squares = 0;  // of g_ii^2
  double squares = 0;      // of g_ik^2, with k on the same side
  double across = 0;       // and with k on the other

  [[nodiscard]] double trace_of_square() const {
    const double n = subjects;
    if (n < kFewestForUnbiasedTrace) return squares;
    const double unbiased =
        (n - 1) / (n * (n - 2) * (n - 3)) *
        ((n - 1) * (n - 2) * squares + square(trace) - n * (n - 1) * own_squares);
    return std::max(unbiased, 0.0);
  }
};

// One subject at a time, so that memory grows with the votes alone.
std::array<Products, 2> sum_products(const std::vector<Level>& levels, double total_weight,
                                     const Integers& side, const Runtime& runtime) {
  std::vector<std::vector<std::pair<const Level*, double>>> cells_of(side.size());
  Vector along_q = Vector::Zero(side.size());
  for (const Level& level : levels) {
    for (const Cell& cell : level.cells) {
      cells_of[cell.subject].emplace_back(&level, cell.value);
      along_q[cell.subject] += cell.value * std::sqrt(level.weight / total_weight);
    }
  }
  std::array<Products, 2> products;
  for (int i = 0; i < side.size(); ++i) {
    if (cells_of[i].empty()) continue;
    runtime.poll();
    Vector g = -along_q[i] * along_q;
    for (const auto& [level, value] : cells_of[i]) {
      for (const Cell& cell : level->cells) g[cell.subject] += value * cell.value;
    }
    Products& own = products[side[i]];
    ++own.subjects;
    own.trace += g[i];
    own.own_squares += square(g[i]);
    own.squares += (side == side[i]).select(g.square(), 0.0).sum();
    own.across += (side != side[i]).select(g.square(), 0.0).sum();
  }
  return products;
}

void test_preference(const std::vector<Level>& levels, const Integers& side, const Runtime& runtime,
                     GroupContrast& result) {
  double weight = 0;
  double mean = 0;
  for (const Level& level : levels) {
    weight += level.weight;
    mean += level.weight * level.difference;
  }
  mean /= weight;
  double statistic = 0;
  for (const Level& level : levels) statistic += level.weight * square(level.difference - mean);
  const auto [lowest, highest] =
      std::minmax_element(levels.begin(), levels.end(), [mean](const Level& a, const Level& b) {
        return std::sqrt(a.weight) * (a.difference - mean) <
               std::sqrt(b.weight) * (b.difference - mean);
      });

  const auto [own, others] = sum_products(levels, weight, side, runtime);
  const double trace = own.trace + others.trace;
  // Taking out q cancels to the precision of the squares, not of their roots.
  if (trace < kLeastError * weight) return;
  const double own_square = own.trace_of_square();
  const double others_square = others.trace_of_square();
  const double dimensions = static_cast<double>(levels.size()) - 1;
  result.preference = std::sqrt(std::max(statistic - trace, 0.0) / weight);
  result.preference_f = statistic / trace;
  result.preference_df =
      std::clamp(square(trace) / (own_square + others_square + 2 * own.across), 1.0, dimensions);
  // No side's trace is known better than if its errors were spread evenly over all dimensions.
  const auto uncertainty = [dimensions](const Products& of, double trace_of_square) {
    return std::max(trace_of_square, square(of.trace) / dimensions) / (of.subjects - 1);
  };
  result.error_df =
      square(trace) / (uncertainty(own, own_square) + uncertainty(others, others_square));
  result.highest = highest->number;
  result.lowest = lowest->number;
}

}  // namespace

GroupContrast contrast_group(const GroupedVotes& votes, int group, const Runtime& runtime) {
  GroupContrast result;
  const Integers side = (votes.group != group).cast<int>();
  const std::vector<Level> all = describe_levels(votes, side, Integers::Zero(votes.level.size()));
  if (all.empty()) return result;
  test_severity(all.front(), side, result);
  const std::vector<Level> levels = describe_levels(votes, side, votes.level);
  if (levels.size() > 1) test_preference(levels, side, runtime, result);
  return result;
}

}  // namespace opinionscores
