// The vote of subject i on content c under condition k is
//
//   u = mean_k + effect_c + content_ck + bias_i + taste_ik + liking_ic + noise
//
// with all terms after the first two independent. Their variances follow from the mean products of
// one subject's residuals from the stimuli's means. Two such residuals share the bias; the taste
// too if they have one condition; and the liking too if they have one content. The stimuli's means
// give the variance of content_ck in the same way. In a full design this is the analysis of
// variance, and it takes any other design in one pass.
//
// Real pairs of conditions differ severalfold in these variances, and their mean describes few of
// them. So each pair is analysed alone, and the median is taken of each mean square.
#include "components.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <unordered_map>

#include "../distributions.h"
#include "../means.h"
#include "pick.h"

namespace opinionscores {
namespace {

// Pairs are sampled once all would take more visits to votes than this, but never fewer than these.
constexpr double kMostVisits = 2e6;
constexpr double kLeastPairs = 30;
// Multiples of the golden ratio spread evenly over the unit interval.
constexpr double kGoldenRatio = 1.618033988749895;

// Sums the products of two different values of one class, over all classes.
class Products {
 public:
  void add(int first_key, int second_key, double value) {
    const std::int64_t key = (std::int64_t{first_key} << 32) + second_key;
    Eigen::Array2d& sum = classes_.try_emplace(key, 0, 0).first->second;
    total_ += sum * Eigen::Array2d(value, 1);
    sum += Eigen::Array2d(value, 1);
  }

  // The sum of the products, and their number.
  const Eigen::Array2d& total() const { return total_; }

 private:
  std::unordered_map<std::int64_t, Eigen::Array2d> classes_;
  Eigen::Array2d total_{0, 0};
};

double mean_of(const Eigen::Array2d& total) {
  return total[1] > 0 ? total[0] / total[1] : kUnknown;
}

// Votes without their biases or repetitions.
struct Pilot {
  const Design& design;
  const Integers& content;
  Vector mean;  // of each stimulus
  double subjects;
};

// The stimuli with votes of two conditions.
using Pair = std::array<const std::vector<int>*, 2>;

// They may be negative, since cutting them off at 0 here would bias the others.
struct Variances {
  double noise = kUnknown;
  double taste = kUnknown;
  double liking = kUnknown;
};

Variances vote_variances(const Pilot& pilot, const Pair& pair) {
  const Design& design = pilot.design;
  Products any;
  Products of_condition;
  Products of_content;
  Products of_both;  // several stimuli may share a content and a condition
  Eigen::Array2d own(0, 0);
  for (int k = 0; k < 2; ++k) {
    for (const int j : *pair[k]) {
      const double n = design.stimulus_votes(j);
      for (int v = design.start[j]; n > 1 && v < design.start[j + 1]; ++v) {
        // From the mean of the others, which holds nothing of this subject.
        const double residual = (design.score[v] - pilot.mean[j]) * n / (n - 1);
        const int i = design.subject[v];
        own += Eigen::Array2d(square(residual) * (n - 1) / n, 1);
        any.add(i, 0, residual);
        of_condition.add(i, k, residual);
        of_content.add(i, pilot.content[j], residual);
        of_both.add(i, 2 * pilot.content[j] + k, residual);
      }
    }
  }
  // Those others are partly the same on two stimuli, which adds one part in I - 1 to a product.
  const double kept = 1 - 1 / pilot.subjects;
  const double bias =
      kept * mean_of(any.total() - of_condition.total() - of_content.total() + of_both.total());
  const double taste = kept * mean_of(of_condition.total() - of_both.total()) - bias;
  const double by_content = mean_of(of_content.total() - of_both.total());
  // Where no subject meets a content twice, a liking is noise.
  const double liking = std::isnan(by_content) ? 0 : kept * by_content - bias;
  return {mean_of(own) - bias - taste - liking, taste, liking};
}

// Where the conditions share no content, the contents' whole effects enter their difference.
double content_variance(const Pilot& pilot, const Pair& pair, const Variances& votes) {
  Products of_content;
  Products of_both;
  Eigen::Array2d own(0, 0);
  for (int k = 0; k < 2; ++k) {
    const auto n = static_cast<double>(pair[k]->size());
    const double centre = pick(pilot.mean, *pair[k]).mean();
    for (const int j : *pair[k]) {
      const double residual = (pilot.mean[j] - centre) * std::sqrt(n / (n - 1));
      const double each = 1.0 / pilot.design.stimulus_votes(j);
      // Tastes and likings cancel as far as the stimuli have the same subjects.
      const double error =
          votes.noise * each + (votes.taste + votes.liking) * (each - 1 / pilot.subjects);
      own += Eigen::Array2d(square(residual) - error, 1);
      of_content.add(pilot.content[j], 0, residual);
      of_both.add(pilot.content[j], k, residual);
    }
  }
  const double shared = mean_of(of_content.total() - of_both.total());
  return mean_of(own) - (std::isnan(shared) ? 0 : shared);
}

std::vector<Pair> choose_pairs(const std::vector<std::vector<int>>& conditions, double votes) {
  const auto count = static_cast<int>(conditions.size());
  const double most = std::max(kLeastPairs, kMostVisits * count / (2 * votes));
  std::vector<Pair> pairs;
  if (count * (count - 1.0) / 2 <= most) {
    for (int a = 0; a < count; ++a) {
      for (int b = 0; b < a; ++b) pairs.push_back({&conditions[a], &conditions[b]});
    }
    return pairs;
  }
  for (int k = 0; k < most; ++k) {
    const auto a = static_cast<int>(k / most * count);
    const auto step = static_cast<int>(std::fmod(k * kGoldenRatio, 1) * (count - 1));
    pairs.push_back({&conditions[a], &conditions[(a + 1 + step) % count]});
  }
  return pairs;
}

// The median of mean squares lies below their expectation, by that of a chi-square.
double typical(const Vector& mean_squares, double df) {
  return median(mean_squares) *
         square(sd_interval(0, Vector::Ones(1), Vector::Constant(1, df)).low[0]);
}

}  // namespace

Components estimate_components(Design& design, const Integers& condition, const Integers& content) {
  design.merge_repetitions();
  design.weight.resize(0);
  remove_bias(design);
  const Pilot pilot{design, content, stimulus_means(design),
                    static_cast<double>((design.subject_votes > 0).count())};
  const Integers votes = design.start.tail(design.n_stimuli) - design.start.head(design.n_stimuli);
  std::vector<std::vector<int>> conditions = list_members((votes > 0).select(condition, -1));
  conditions.erase(
      std::remove_if(conditions.begin(), conditions.end(),
                     [](const std::vector<int>& stimuli) { return stimuli.size() < 2; }),
      conditions.end());
  const std::vector<Pair> pairs = choose_pairs(conditions, design.size());
  if (pairs.empty()) return {};

  // The size of a pair, by which its noise enters the other mean squares.
  double stimuli = 0;
  for (const std::vector<int>& members : conditions) stimuli += members.size();
  const double contents = stimuli / conditions.size();
  const double panel = design.size() / static_cast<double>((votes > 0).count());
  Eigen::ArrayX4d squares(pairs.size(), 4);
  for (Eigen::Index p = 0; p < squares.rows(); ++p) {
    design.runtime.poll();
    const Variances pair = vote_variances(pilot, pairs[p]);
    squares.row(p) << pair.noise, pair.taste + pair.noise / contents,
        content_variance(pilot, pairs[p], pair) + pair.noise / panel, pair.liking;
  }
  const double noise = typical(squares.col(0), (pilot.subjects - 1) * (contents - 1));
  const auto sd = [&](double variance) {
    return std::sqrt(std::max(variance, 0.0)) * design.scale.unit;
  };
  return {sd(noise), sd(typical(squares.col(1), pilot.subjects - 1) - noise / contents),
          sd(typical(squares.col(2), contents - 1) - noise / panel),
          std::isnan(noise) ? 0 : sd(median(squares.col(3)))};
}

}  // namespace opinionscores
