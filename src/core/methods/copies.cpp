#include "copies.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "../means.h"
#include "../passes.h"

namespace opinionscores {
namespace {

// Careful subjects can agree on every vote. They do not also share this many deviations.
constexpr double kSharedDeviations = 15;
// Relative to their size, figures this close differ by rounding alone.
constexpr double kSame = 1e-10;

// Copies have the same residuals, so they are neighbours in the order of their squares.
Flags find_twins(const Design& design, const Vector& bias, const Vector& squares) {
  std::vector<int> order;
  for (int i = 0; i < design.n_subjects; ++i) {
    if (design.subject_votes[i] >= kSharedDeviations) order.push_back(i);
  }
  std::sort(order.begin(), order.end(), [&](int a, int b) { return squares[a] < squares[b]; });
  Flags twin = Flags::Constant(design.n_subjects, false);
  for (std::size_t k = 1; k < order.size(); ++k) {
    const int a = order[k - 1];
    const int b = order[k];
    if (squares[b] - squares[a] <= kSame * squares[b] &&
        std::abs(bias[a] - bias[b]) <= kSame * design.scale.spread) {
      twin[a] = twin[b] = true;
    }
  }
  return twin;
}

}  // namespace

Flags find_copies(const Design& design, const Vector& quality, const Vector& bias,
                  const Vector& squares) {
  Flags twin = find_twins(design, bias, squares);
  if (!twin.any()) return twin;
  const double deviation = std::sqrt(squares.sum() / design.size()) / 2;
  const Vector mean = subject_means(design);
  // Those who always vote one value deviate alike without copying, so a vote must leave it too.
  const Sums<1> deviations = sum_by_subject<1>(design, [&](int j, Sums<1>& sums) {
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      const int i = design.subject[v];
      const double least = std::min(std::abs(design.score[v] - quality[j] - bias[i]),
                                    std::abs(design.score[v] - mean[i]));
      if (least > deviation) sums(0, i) += 1;
    }
  });
  return twin && deviations.row(0).transpose() >= kSharedDeviations;
}

}  // namespace opinionscores
