// An item is a stimulus or a condition. Its record is its net wins (wins less losses) in its n
// choices. Under a coin they have mean 0 and variance n. Under a preference each item has a mean of
// its own, n m, with m spread around 0. Choices are predicted from the record so far, which gives a
// likelihood; a subject's own record enters through its normal approximation, which needs no order.
#include "preference.h"

#include <cmath>
#include <numeric>

namespace opinionscores::choices {
namespace {

// The variance of m, for a preference about as marked as a panel's. Its inverse is what a record is
// shrunk by, in choices.
constexpr double kInteractionVariance = 0.25;
// From the difference of two records to the mean outcome: 1/2 for two items, nearly 1 for many.
constexpr double kRecordGain = 0.7;

struct Records {
  explicit Records(int items) : net(Vector::Zero(items)), n(Vector::Zero(items)) {}

  void add(int winner, int loser, double times) {
    net[winner] += times;
    net[loser] -= times;
    n[winner] += times;
    n[loser] += times;
  }
  double mean(int item) const { return net[item] / (n[item] + 1 / kInteractionVariance); }

  Vector net;
  Vector n;
};

// Two rows: agreement with themselves, and with the rest of the minority.
Eigen::ArrayXXd evidence_on(const Integers& item, const Choices& choices,
                            const std::vector<std::vector<int>>& rows_of,
                            const Flags& in_minority) {
  const auto for_each_win = [&](int i, const auto& visit) {
    for (const int v : rows_of[i]) {
      const int a = item[choices.first[v]];
      const int b = item[choices.second[v]];
      if (choices.outcome[v] == kFirst) visit(a, b);
      if (choices.outcome[v] == kSecond) visit(b, a);
    }
  };
  const auto add = [&](int i, Records& records, double times) {
    for_each_win(i, [&](int winner, int loser) { records.add(winner, loser, times); });
  };
  Records own(item.maxCoeff() + 1);
  Records minority = own;
  for (int i = 0; i < choices.n_subjects; ++i) {
    if (in_minority[i]) add(i, minority, 1);
  }

  Eigen::ArrayXXd evidence = Eigen::ArrayXXd::Zero(2, choices.n_subjects);
  for (int i = 0; i < choices.n_subjects; ++i) {
    add(i, own, 1);
    if (in_minority[i]) add(i, minority, -1);
    for_each_win(i, [&](int winner, int loser) {
      // Each of an item's choices adds its share of the item's term.
      for (const int a : {winner, loser}) {
        evidence(0, i) += kRecordGain *
                          (own.net[a] * own.mean(a) - std::log1p(own.n[a] * kInteractionVariance)) /
                          (2 * own.n[a]);
      }
      evidence(1, i) +=
          std::log1p(std::tanh(kRecordGain * (minority.mean(winner) - minority.mean(loser))));
    });
    if (in_minority[i]) add(i, minority, 1);
    add(i, own, -1);
  }
  return evidence;
}

}  // namespace

Eigen::ArrayXXd preference_evidence(const Choices& choices,
                                    const std::vector<std::vector<int>>& rows_of,
                                    const Integers& condition, const Flags& in_minority) {
  Integers stimulus(choices.n_stimuli);
  std::iota(stimulus.data(), stimulus.data() + stimulus.size(), 0);
  Eigen::ArrayXXd evidence(kPreferenceSigns, choices.n_subjects);
  evidence << evidence_on(stimulus, choices, rows_of, in_minority),
      evidence_on(condition, choices, rows_of, in_minority);
  return evidence;
}

}  // namespace opinionscores::choices
