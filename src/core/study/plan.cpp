// With C contents and I subjects, m of them in each cell, the difference of two conditions has
// the variance S + C - E. With the variances of the mixed model's terms,
//
//   E = 2 (noise + (subject:condition + subject:content) (1 - m / I)) / (m C)
//   S = E + 2 subject:condition / I
//   C = E + 2 content:condition / C
//
// on (I - 1)(C - 1), I - 1 and C - 1 degrees of freedom, and those that moderation adds.
//
// The test will have to estimate these three, and its interval varies with them. So each runs over
// the quantiles of its chi-square distribution, and the half-width h is worked out for every
// combination as the test would. The power is the mean chance that the estimate lies beyond h.
#include "plan.h"

#include "../contrasts/crossed-variance.h"
#include "../distributions.h"
#include "../mixed/moderated.h"
#include "../order.h"

namespace opinionscores {
namespace {

// Quantiles on each side of the median. Ten times as many move no power by half a point.
constexpr int kSideQuantiles = 12;
constexpr int kCellQuantiles = 2;
// A difference of this many half-widths and standard errors is found for sure.
constexpr double kSurelyFound = 10;
constexpr int kDifferenceDigits = 36;  // binary

// The middles of equally likely slices of an estimated variance, as shares of the true one.
Vector variance_shares(double df, int quantiles) {
  if (std::isinf(df)) return Vector::Ones(1);
  Vector shares(Eigen::Index{2} * quantiles);
  for (int k = 0; k < quantiles; ++k) {
    const Bounds sd = sd_interval((k + 0.5) / quantiles, Vector::Ones(1), Vector::Constant(1, df));
    shares[k] = 1 / square(sd.low[0]);
    shares[quantiles + k] = 1 / square(sd.high[0]);
  }
  return shares / shares.mean();
}

}  // namespace

Prospect plan_difference(const PlanSettings& settings, const TestSize& size, double difference) {
  const Components& sd = settings.components;
  // In units of the largest component, so that no square overflows.
  const double unit =
      std::max({sd.noise, sd.subject_by_condition, sd.content_by_condition, sd.subject_by_content});
  if (std::isnan(sd.noise + sd.subject_by_condition + sd.content_by_condition +
                 sd.subject_by_content) ||
      unit == 0)
    return {};
  const auto variance = [&](double component) { return 2 * square(component / unit); };
  const double unshared = size.votes < size.subjects ? 1 - size.votes / size.subjects : 0;
  const double cells =
      (variance(sd.noise) +
       (variance(sd.subject_by_condition) + variance(sd.subject_by_content)) * unshared) /
      (size.votes * size.contents);
  const auto moderated = [&](double df) {
    return std::min(df + kPriorDf, (settings.conditions - 1) * df);
  };
  const double cells_df = moderated((size.subjects - 1) * (size.contents - 1));
  const Variance subjects{cells + variance(sd.subject_by_condition) / size.subjects,
                          moderated(size.subjects - 1)};
  const Variance contents{cells + variance(sd.content_by_condition) / size.contents,
                          moderated(size.contents - 1)};
  const double se = std::sqrt(subjects.value + contents.value - cells);
  if (se == 0) return {0, 0, kUnknown};

  const Vector of_subjects = variance_shares(subjects.df, kSideQuantiles);
  const Vector of_contents = variance_shares(contents.df, kSideQuantiles);
  const Vector of_cells = variance_shares(cells_df, kCellQuantiles);
  Vector estimated(of_subjects.size() * of_contents.size() * of_cells.size());
  Vector df(estimated.size());
  for (Eigen::Index k = 0; k < estimated.size(); ++k) {
    const Eigen::Index rest = k / of_subjects.size();
    const Variance found =
        combine({subjects.value * of_subjects[k % of_subjects.size()], subjects.df},
                {contents.value * of_contents[rest % of_contents.size()], contents.df},
                {cells * of_cells[rest / of_contents.size()], cells_df});
    estimated[k] = found.value;
    df[k] = found.df;
  }
  const Vector half_width = t_multiplier(settings.level, df) * estimated.sqrt() / se;
  const auto power = [&](double z) {
    return half_width
        .unaryExpr([&](double h) { return normal_below(z - h) + normal_below(-z - h); })
        .mean();
  };
  const auto is_missed = [&](double z) { return power(z) < settings.power; };
  const double smallest =
      bisect(0, half_width.maxCoeff() + kSurelyFound, is_missed, kDifferenceDigits);
  return {median(half_width) * se * unit, smallest * se * unit, power(difference / unit / se)};
}

double plan_stimulus(const Vector& se, const Vector& df, const Vector& pilot_votes, double votes,
                     double level) {
  const Vector growth = votes / pilot_votes;
  return median(t_multiplier(level, df * growth) * se / growth.sqrt());
}

}  // namespace opinionscores
