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
// A cell is a content under a condition. Where it has several stimuli, such as the rates of a
// codec, a test of conditions sees only their mean. So does this: the noise is that of a subject's
// mean in a cell, and what the cell's stimuli differ in is no error.
//
// Real pairs of conditions differ severalfold in these variances, and their mean describes few of
// them. So each pair is analysed alone, and the median is taken of each mean square.
#include "components.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <unordered_map>

#include "../distributions.h"
#include "../means.h"
#include "../order.h"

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
  Vector mean;  // of each stimulus
  double subjects;
};

// A condition's stimuli with votes, by their content.
using Cells = std::map<int, std::vector<int>>;
using Pair = std::array<const Cells*, 2>;

// They may be negative, since cutting them off at 0 here would bias the others.
struct Variances {
  double noise = kUnknown;
  double taste = kUnknown;
  double liking = kUnknown;
  double rated = 1;   // how many of a cell's stimuli a subject rates, who rates any
  double raters = 1;  // the subjects of a cell over those of a stimulus
};

Variances vote_variances(const Pilot& pilot, const Pair& pair) {
  const Design& design = pilot.design;
  Products any;
  Products of_condition;
  Products of_content;
  Products of_cell;
  Eigen::Array2d own(0, 0);
  double cell_sizes = 0;
  for (int k = 0; k < 2; ++k) {
    for (const auto& [content, stimuli] : *pair[k]) {
      for (const int j : stimuli) {
        const double n = design.stimulus_votes(j);
        for (int v = design.start[j]; n > 1 && v < design.start[j + 1]; ++v) {
          // From the mean of the others, which holds nothing of this subject.
          const double residual = (design.score[v] - pilot.mean[j]) * n / (n - 1);
          const int i = design.subject[v];
          own += Eigen::Array2d(square(residual) * (n - 1) / n, 1);
          cell_sizes += static_cast<double>(stimuli.size());
          any.add(i, 0, residual);
          of_condition.add(i, k, residual);
          of_content.add(i, content, residual);
          of_cell.add(i, 2 * content + k, residual);
        }
      }
    }
  }
  // Those others are partly the same on two stimuli, which adds one part in I - 1 to a product.
  const double own_share = 1 - 1 / pilot.subjects;
  const double bias = own_share * mean_of(any.total() - of_condition.total() - of_content.total() +
                                          of_cell.total());
  const double taste = own_share * mean_of(of_condition.total() - of_cell.total()) - bias;
  const double by_content = mean_of(of_content.total() - of_cell.total());
  // Where no subject meets a content twice, a liking is noise.
  const double liking = std::isnan(by_content) ? 0 : own_share * by_content - bias;
  const double rated = 1 + 2 * of_cell.total()[1] / own[1];
  const double cell_mean = (own[0] + 2 * own_share * of_cell.total()[0]) / (own[1] * rated);
  return {cell_mean - bias - taste - liking, taste, liking, rated, cell_sizes / (own[1] * rated)};
}

// Where the conditions share no content, the contents' whole effects enter their difference.
double content_variance(const Pilot& pilot, const Pair& pair, const Variances& votes) {
  Products of_content;
  Eigen::Array2d own(0, 0);
  for (const Cells* cells : pair) {
    const auto n = static_cast<double>(cells->size());
    double centre = 0;
    for (const auto& cell : *cells) centre += pick(pilot.mean, cell.second).mean() / n;
    for (const auto& [content, stimuli] : *cells) {
      const double residual = (pick(pilot.mean, stimuli).mean() - centre) * std::sqrt(n / (n - 1));
      double each = 0;
      for (const int j : stimuli) each += votes.rated / pilot.design.stimulus_votes(j);
      each /= square(static_cast<double>(stimuli.size()));
      // Tastes and likings cancel as far as the cells have the same subjects.
      const double error =
          votes.noise * each + (votes.taste + votes.liking) * (each - 1 / pilot.subjects);
      own += Eigen::Array2d(square(residual) - error, 1);
      of_content.add(content, 0, residual);
    }
  }
  const double shared = mean_of(of_content.total());
  return mean_of(own) - (std::isnan(shared) ? 0 : shared);
}

// The conditions that have two contents or more.
std::vector<Cells> list_cells(const Integers& condition, const Integers& content) {
  std::vector<Cells> conditions;
  for (const std::vector<int>& stimuli : list_members(condition)) {
    Cells cells;
    for (const int j : stimuli) cells[content[j]].push_back(j);
    if (cells.size() > 1) conditions.push_back(std::move(cells));
  }
  return conditions;
}

std::vector<Pair> choose_pairs(const std::vector<Cells>& conditions, double votes) {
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
  const Pilot pilot{design, stimulus_means(design),
                    static_cast<double>((design.subject_votes > 0).count())};
  const Integers votes = design.stimulus_votes();
  const std::vector<Cells> conditions = list_cells((votes > 0).select(condition, -1), content);
  const std::vector<Pair> pairs = choose_pairs(conditions, design.size());
  if (pairs.empty()) return {};

  // The size of a pair, by which its noise enters the other mean squares.
  double cells = 0;
  for (const Cells& own : conditions) cells += own.size();
  const double contents = cells / conditions.size();
  const double stimulus_panel = design.size() / static_cast<double>((votes > 0).count());
  Eigen::ArrayX4d squares(pairs.size(), 4);
  Vector raters(pairs.size());
  for (Eigen::Index p = 0; p < squares.rows(); ++p) {
    design.runtime.poll();
    const Variances pair = vote_variances(pilot, pairs[p]);
    raters[p] = pair.raters;
    squares.row(p) << pair.noise, pair.taste + pair.noise / contents,
        content_variance(pilot, pairs[p], pair) + pair.noise / (stimulus_panel * pair.raters),
        pair.liking;
  }
  const double panel = stimulus_panel * median(raters);
  const double noise = typical(squares.col(0), (pilot.subjects - 1) * (contents - 1));
  const auto sd = [&](double variance) {
    return std::sqrt(std::max(variance, 0.0)) * design.scale.unit;
  };
  return {sd(noise), sd(typical(squares.col(1), pilot.subjects - 1) - noise / contents),
          sd(typical(squares.col(2), contents - 1) - noise / panel),
          std::isnan(noise) ? 0 : sd(median(squares.col(3))),
          std::isnan(noise) ? 1 : median(raters)};
}

}  // namespace opinionscores
