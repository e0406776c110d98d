// N points have scores y with standard errors e and half-widths h, and a metric x that a mapping f
// with d degrees of freedom takes to the scores' scale.
//
//   RMSE    = sqrt(sum (y - f)^2 / (N - d))       RMSE* the same of max(0, |y - f| - h)
//   pearson = cor(y, f)                           outlier ratio = the share with |y - f| > h
//   ceiling = sqrt(1 - mean(e^2) / var(y))
//
// Points of one content err together, so standard errors come from the jackknife over the C
// contents: each is left out in turn, and the mapping fitted again. Intervals take Student's t on
// C - 1 degrees of freedom. A few contents flatter a metric, so an interval extends as far from the
// figure less its bias as from the figure itself.
//
// Two metrics are compared by a paired t test of each content's error: its RMSE, of the scores or
// for Spearman of the ranks. With the mapping held fixed the test's variance is too small, and with
// it fitted again too large. Each content's influence is taken halfway between the two, as Bell and
// McCaffrey's (2002) correction lies between the sandwich and the jackknife. The other figures are
// means over pairs or contents already, and are tested by the jackknife of sqrt(1 - figure).
#include "metrics.h"

#include <random>

#include "../distributions.h"
#include "../mixed/groupings.h"
#include "../mixed/moderated.h"
#include "../order.h"
#include "pair-figures.h"

namespace opinionscores {
namespace {

// Values closer than this share of their range differ by rounding alone.
constexpr double kTied = 1e-12;
// A perfect fit is held this far from its bound, so that it stays finite when unbounded.
constexpr double kNearlyPerfect = 1e-12;
// Two errors closer than this are those of one metric in two units.
constexpr double kSameFigure = 1e-6;
// Each part costs a pass over the points. Beyond this many points in all passes, contents share
// parts; but with fewer parts than the least, t would lengthen the intervals by over 2.5%.
constexpr int kMostVisits = 500000;
constexpr int kLeastParts = 50;
// Two points always correlate perfectly.
constexpr std::size_t kLeastWithin = 3;

// In halves, since the range of finite numbers need not be finite.
double half_range(const Vector& x) { return x.maxCoeff() / 2 - x.minCoeff() / 2; }

// From 0 to 1, with ties made exact.
Vector rescale(const Vector& x) {
  Vector result = (x / 2 - x.minCoeff() / 2) / half_range(x);
  double last = 0;
  for (const int j : rising_order(result)) {
    if (result[j] - last > kTied) last = result[j];
    result[j] = last;
  }
  return result;
}

double correlation(const Vector& x, const Vector& y) {
  const Vector dx = x - x.mean();
  const Vector dy = y - y.mean();
  const double scale = std::sqrt(dx.square().sum() * dy.square().sum());
  return scale > 0 ? std::clamp((dx * dy).sum() / scale, -1.0, 1.0) : 0;
}

// Contents are dealt out by a fixed shuffle of their order in mean score, so that the parts depend
// neither on the order of the rows nor on R's random numbers.
Integers deal_parts(const Integers& cluster, const Vector& score) {
  const int most = std::max<int>(kLeastParts, kMostVisits / score.size());
  const Vector mean =
      sum_by_level(cluster, score) / sum_by_level(cluster, Vector::Ones(score.size()));
  if (mean.size() <= most) return cluster;
  std::vector<int> order = rising_order(half_range(mean) > 0 ? rescale(mean) : mean);
  std::mt19937 engine;  // std::shuffle differs between compilers
  for (std::size_t k = 1; k < order.size(); ++k) std::swap(order[k], order[engine() % (k + 1)]);
  Integers part(mean.size());
  for (int k = 0; k < mean.size(); ++k) part[order[k]] = k % most;
  return at_levels(part, cluster);
}

// An interval is symmetric in the logarithm of a loss: the squared RMSE, or (1 - r) / (1 + r) of a
// correlation, which is Fisher's z. The jackknife is of the loss itself, since its logarithm falls
// without bound when the one bad content is left out.
Interval figure_interval(Figure figure, const Jackknifed& x, double multiplier) {
  const double least = figure == kAucDifferent || figure == kAucBetter ? 0 : -1;
  const auto loss_of = [&](double value) {
    return figure == kRmse ? square(value) : (1 - value) / std::max(value - least, kNearlyPerfect);
  };
  const auto figure_of = [&](double loss) {
    const double value = figure == kRmse ? std::sqrt(loss) : least + (1 - least) / (1 + loss);
    // No mapping does worse than the mean score, whose correlation counts as 0.
    return figure == kPearson && value < 0 ? 0 : value;
  };
  // A perfect order stays perfect without any part, and the jackknife cannot see its standard
  // error.
  if (figure != kPearson && figure != kRmse && std::abs(x.value) > 1 - kNearlyPerfect)
    return {x.value};
  const double loss = std::max(loss_of(x.value), kNearlyPerfect);
  const Vector relative = x.without.unaryExpr(loss_of) / loss;
  const double variance = jackknife_variance(relative);
  const double half = multiplier * std::sqrt(variance);
  const double excess =
      (relative.mean() - loss_of(x.value) / loss) * static_cast<double>(relative.size() - 1);
  const double bias = excess - variance / 2;
  const double better = figure_of(loss * std::exp(-half - std::max(bias, 0.0)));
  const double worse = figure_of(loss * std::exp(half - std::min(bias, 0.0)));
  return {x.value, std::min(worse, better), std::max(worse, better)};
}

// The mean of the parts' RMSE, weighted by their points. `part` is that of each error.
Jackknifed mean_part_error(const Vector& error, const Integers& part, int parts) {
  const Vector size = sum_by_level(part, Vector::Ones(part.size()), parts);
  return jackknifed_ratio((sum_by_level(part, error.square(), parts) * size).sqrt(), size);
}

// The mean correlation within a content, over those whose scores differ.
Jackknifed correlation_within(const MetricPoints& points, bool ranked) {
  Vector sum = Vector::Zero(points.parts);
  Vector count = sum;
  for (const std::vector<int>& members : list_members(points.cluster)) {
    const Vector x = pick(points.metric, members);
    const Vector y = pick(points.score, members);
    if (members.size() < kLeastWithin || half_range(y) == 0) continue;
    if (half_range(x) > 0)
      sum[points.part[members[0]]] += ranked ? correlation(ranks(x), ranks(y)) : correlation(x, y);
    ++count[points.part[members[0]]];
  }
  return jackknifed_ratio(sum, count);
}

// Pearson, Spearman and RMSE of all points but those of one part.
struct PointFigures {
  PointFigures(const MetricPoints& points, const std::vector<int>& by_score, int left_out,
               const MetricStudy& study, const Mapping& near) {
    const auto stays = [&](int j) { return points.part[j] != left_out; };
    const std::vector<int> kept = which(points.part != left_out);
    df = static_cast<double>(kept.size()) - mapping_df(study.mapping);
    if (df < 1) return;
    std::vector<int> kept_by_score;
    std::copy_if(by_score.begin(), by_score.end(), std::back_inserter(kept_by_score), stays);
    const Vector y = pick(points.score, kept);
    mapping = fit_mapping(study.mapping, pick(points.metric, kept), y, near);
    const double squares = (y - mapping.fitted).square().sum();
    pearson = std::sqrt(std::max(0.0, 1 - squares / (y - y.mean()).square().sum()));
    const Vector metric_rank = pick(ranks(points.metric, kept), kept);
    const Vector score_rank = pick(ranks(points.score, kept_by_score), kept);
    spearman = correlation(metric_rank, score_rank);
    const Vector error = study.criterion == kSpearman
                             ? Vector((score_rank - metric_rank) / static_cast<double>(kept.size()))
                             : Vector(y - mapping.fitted);
    part_error = mean_part_error(error, pick(points.part, kept), points.parts);
    rmse = std::sqrt(squares / df);
  }

  Mapping mapping;
  double df = 0;
  double pearson = kUnknown;
  double spearman = kUnknown;
  double rmse = kUnknown;
  Jackknifed part_error;
};

struct Figures {
  std::array<Jackknifed, kFigures> figures;
  Jackknifed tested;  // what the criterion is tested by; lower is better
};

// Ties in the metric go by the score and its standard error, so that the order of the rows changes
// nothing.
std::vector<int> order_points(const Vector& x, const MetricPoints& scores) {
  std::vector<int> order = rising_order(scores.se.isFinite().select(scores.se, -1.0));
  std::stable_sort(order.begin(), order.end(), [&](int j, int k) {
    return x[j] != x[k] ? x[j] < x[k] : scores.score[j] < scores.score[k];
  });
  return order;
}

// `scores` has all but the metric, on a scale from 0 to 1, as has `half_width`.
Figures judge_metric(const MetricStudy& study, const MetricPoints& scores, const Vector& half_width,
                     const Vector& metric, const Runtime& runtime, MetricResult& result) {
  Vector x = rescale(metric);
  const Vector& y = scores.score;
  if (std::isnan(result.direction)) {
    const double agreement = correlation(ranks(x), ranks(y));
    result.direction = (std::abs(agreement) > kTied ? agreement : correlation(x, y)) < 0 ? -1 : 1;
  }
  if (result.direction < 0) x = rescale(-metric);
  result.pearson_unmapped = correlation(x, y);

  const std::vector<int> order = order_points(x, scores);
  const MetricPoints points{pick(x, order),           pick(y, order),
                            pick(scores.se, order),   pick(study.cluster, order),
                            pick(scores.part, order), scores.parts};
  const std::vector<int> by_score = rising_order(points.score);
  const PointFigures all(points, by_score, -1, study, {});
  const Areas areas = pair_areas(points, study.self_pairs, runtime);
  const Jackknifed blank = unknown_figure(points.parts);
  Figures judged_by{{blank, blank, kendall_tau(points), blank, areas.different, areas.better,
                     correlation_within(points, false), correlation_within(points, true)},
                    all.part_error};
  std::array<Jackknifed, kFigures>& figures = judged_by.figures;
  figures[kPearson].value = all.pearson;
  figures[kSpearman].value = all.spearman;
  figures[kRmse].value = all.rmse;
  for (int part = 0; part < points.parts; ++part) {
    runtime.poll();
    const PointFigures rest(points, by_score, part, study, all.mapping);
    figures[kPearson].without[part] = rest.pearson;
    figures[kSpearman].without[part] = rest.spearman;
    figures[kRmse].without[part] = rest.rmse;
    judged_by.tested.without[part] = (all.part_error.without[part] + rest.part_error.value) / 2;
  }
  if (study.criterion != kPearson && study.criterion != kRmse && study.criterion != kSpearman) {
    const auto error = [](double figure) { return figure > 1 ? 0 : std::sqrt(1 - figure); };
    judged_by.tested.value = error(figures[study.criterion].value);
    judged_by.tested.without = figures[study.criterion].without.unaryExpr(error);
  }

  result.converged = all.mapping.converged;
  for (Eigen::Index k = 0; k < x.size(); ++k) result.fitted[order[k]] = all.mapping.fitted[k];
  const Flags judged = half_width.isFinite();
  const Vector beyond = judged.select(((y - result.fitted).abs() - half_width).max(0.0), 0.0);
  const auto n_judged = static_cast<double>(judged.count());
  result.rmse_star = std::sqrt(beyond.square().sum() / n_judged * y.size() / all.df);
  result.outlier_ratio = static_cast<double>((beyond > kTied).count()) / n_judged;
  return judged_by;
}

double noise_ceiling(const Vector& score, const Vector& se) {
  const Flags known = se.isFinite();
  if (!known.any()) return kUnknown;
  const double noise = known.select(se.square(), 0.0).sum() / known.count();
  const double variance = (score - score.mean()).square().sum() / (score.size() - 1);
  return std::sqrt(std::max(0.0, 1 - noise / variance));
}

// A pair's variance is moderated towards the mean of all pairs'. On its own few degrees of freedom,
// a small steady gap would be found where a large one is not. A test never contradicts the `merit`.
void test_pairs(const std::vector<Jackknifed>& tested, const Vector& merit, double df,
                MetricComparison& comparison) {
  const Eigen::Index n = merit.size();
  Eigen::ArrayXXd gap(n, n);
  Eigen::ArrayXXd variance(n, n);
  for (Eigen::Index a = 0; a < n; ++a) {
    for (Eigen::Index b = 0; b < n; ++b) {
      const double lead = tested[b].value - tested[a].value;
      gap(a, b) = std::abs(lead) < kSameFigure || lead * (merit[a] - merit[b]) <= 0 ? 0 : lead;
      variance(a, b) =
          a == b ? kUnknown : jackknife_variance(tested[b].without - tested[a].without);
    }
  }
  const auto rivals = static_cast<double>(variance.isFinite().rowwise().any().count());
  const double pooled = variance.isFinite().select(variance, 0.0).sum() / (rivals * (rivals - 1));
  variance = (df * variance + kPriorDf * pooled) / (df + kPriorDf);
  gap = (gap == 0 && variance == 0).select(0.0, gap / variance.sqrt());
  comparison.statistic = Vector::Map(gap.data(), gap.size());
  comparison.df = rivals < 2 ? kUnknown : std::min(df + kPriorDf, df * (rivals - 1));
}

}  // namespace

MetricComparison compare_metrics(const MetricStudy& study, const Runtime& runtime) {
  const double unit = 2 * half_range(study.score);
  MetricPoints scores;
  scores.score = rescale(study.score);
  scores.se = study.se / unit;
  scores.part = deal_parts(study.cluster, scores.score);
  scores.parts = scores.part.maxCoeff() + 1;

  MetricComparison comparison;
  comparison.ceiling = noise_ceiling(scores.score, scores.se);
  // With two parts, each figure of the jackknife would rest on one content.
  const double df = scores.parts > 2 ? scores.parts - 1 : kUnknown;
  const double multiplier = t_multiplier(study.level, df);
  comparison.metrics.resize(study.metrics.cols());
  comparison.figures.fill(std::vector<Interval>(study.metrics.cols()));
  std::vector<Jackknifed> tested(study.metrics.cols(), unknown_figure(scores.parts));
  Vector merit = Vector::Constant(study.metrics.cols(), kUnknown);
  for (int m = 0; m < study.metrics.cols(); ++m) {
    MetricResult& result = comparison.metrics[m];
    result.fitted.setConstant(study.score.size(), kUnknown);
    const Vector metric = study.metrics.col(m);
    if (!(half_range(metric) > kTied * metric.abs().maxCoeff())) continue;
    result.direction = study.direction[m];
    const Figures judged =
        judge_metric(study, scores, study.half_width / unit, metric, runtime, result);
    result.fitted = study.score.minCoeff() + unit * result.fitted;
    result.rmse_star *= unit;
    for (int f = 0; f < kFigures; ++f) {
      comparison.figures[f][m] =
          figure_interval(static_cast<Figure>(f), judged.figures[f], multiplier);
    }
    tested[m] = judged.tested;
    merit[m] = judged.figures[study.criterion].value * (study.criterion == kRmse ? -1 : 1);
    Interval& rmse = comparison.figures[kRmse][m];
    rmse = {unit * rmse.estimate, unit * rmse.low, unit * rmse.high};
    if (merit[m] > (comparison.best < 0 ? -kInfinity : merit[comparison.best])) comparison.best = m;
  }
  test_pairs(tested, merit, df, comparison);
  return comparison;
}

}  // namespace opinionscores
