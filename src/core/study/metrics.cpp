// N points have scores y with errors e and half-widths h, and a metric x that a mapping f with d
// degrees of freedom takes to the scores' scale.
//
//   RMSE    = sqrt(sum (y - f)^2 / (N - d))       RMSE* the same of max(0, |y - f| - h)
//   pearson = cor(y, f)                           outlier ratio = the share with |y - f| > h
//   ceiling = sqrt(1 - mean(e^2) / var(y))
//
// Points of one content err together, so errors come from the jackknife over the C contents: each
// is left out in turn, and the mapping fitted again. Intervals and tests take Student's t on C - 1
// degrees of freedom, on a scale where the figure is unbounded. A few contents flatter a metric, so
// an interval reaches as far from the figure less its bias as from the figure itself. Two metrics
// are compared by the jackknife of their difference, in which what they share cancels. Any metric
// could have come out best, so the p-value is multiplied by the number of all pairs of metrics.
#include "metrics.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "../distributions.h"
#include "../order.h"
#include "pair-figures.h"

namespace opinionscores {
namespace {

// Values closer than this share of their range differ by rounding alone.
constexpr double kTied = 1e-12;
// A perfect fit is held this far from its bound, so that it stays finite when unbounded.
constexpr double kNearlyPerfect = 1e-12;
// Two figures closer than this, when unbounded, are those of one metric in two units.
constexpr double kSameFigure = 1e-6;
// Each part costs a pass over the points. Beyond this many points in all passes, contents share
// parts; but with fewer parts than the least, t would lengthen the intervals by over 2.5%.
constexpr int kMostVisits = 500000;
constexpr int kLeastParts = 50;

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

// Ties share their mean rank. Only the points in `order`, which rises, are ranked.
Vector ranks(const Vector& x, const std::vector<int>& order) {
  Vector rank(x.size());
  for (std::size_t from = 0, to = 0; from < order.size(); from = to) {
    while (to < order.size() && x[order[to]] == x[order[from]]) ++to;
    for (std::size_t k = from; k < to; ++k) rank[order[k]] = static_cast<double>(from + to) / 2;
  }
  return rank;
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
  const std::vector<std::vector<int>> members = list_members(cluster);
  const int most = std::max<int>(kLeastParts, kMostVisits / score.size());
  Vector mean(members.size());
  for (Eigen::Index c = 0; c < mean.size(); ++c) mean[c] = pick(score, members[c]).mean();
  if (mean.size() <= most) return cluster;
  std::vector<int> order = rising_order(half_range(mean) > 0 ? rescale(mean) : mean);
  std::mt19937 engine;  // std::shuffle differs between compilers
  for (std::size_t k = 1; k < order.size(); ++k) std::swap(order[k], order[engine() % (k + 1)]);
  Integers part(cluster.size());
  for (int k = 0; k < mean.size(); ++k) {
    for (const int j : members[order[k]]) part[j] = k % most;
  }
  return part;
}

// The scale on which a figure is unbounded and higher is better: Fisher's z for correlations and
// for the areas, and less the logarithm of the RMSE.
class Unbounded {
 public:
  // Figures of order move in steps, so a perfect one counts as half a swap of neighbours short.
  Unbounded(Figure figure, double n)
      : figure_(figure), margin_(figure == kSpearman ? 6 / (n * (n * n - 1)) : 2 / (n * (n - 1))) {
    if (!of_order()) margin_ = kNearlyPerfect;
  }

  Jackknifed to(const Jackknifed& x) const {
    Jackknifed z;
    z.value = to(x.value);
    // An area without a part is a first-order figure, which may pass 1.
    z.without = is_area() ? Vector(z.value + (x.without - x.value) * 2 * square(std::cosh(z.value)))
                          : x.without.unaryExpr([&](double value) { return to(value); });
    return z;
  }

  // A perfect order stays perfect without any part, and the jackknife cannot see its error.
  Interval interval(const Jackknifed& x, double multiplier) const {
    if (of_order() && x.value > 1 - kNearlyPerfect) return {x.value};
    const Jackknifed z = to(x);
    const double variance = jackknife_variance(z.without);
    const double half = multiplier * std::sqrt(variance);
    // An area's parts are of first order, and so miss the bias that the scale's bend adds.
    const double bias = jackknife_bias(z) + (is_area() ? std::tanh(z.value) * variance : 0);
    const double worse = back(z.value - half - std::max(bias, 0.0));
    const double better = back(z.value + half - std::min(bias, 0.0));
    return {x.value, std::min(worse, better), std::max(worse, better)};
  }

 private:
  bool is_area() const { return figure_ == kAucDifferent || figure_ == kAucBetter; }
  bool of_order() const { return figure_ != kPearson && figure_ != kRmse; }

  double to(double value) const {
    if (figure_ == kRmse) return -std::log(std::max(value, margin_));
    return std::atanh(std::clamp(is_area() ? 2 * value - 1 : value, margin_ - 1, 1 - margin_));
  }

  double back(double z) const {
    if (figure_ == kRmse) return std::exp(-z);
    // No mapping does worse than the mean score, whose correlation counts as 0.
    if (figure_ == kPearson) return std::max(0.0, std::tanh(z));
    return is_area() ? (1 + std::tanh(z)) / 2 : std::tanh(z);
  }

  Figure figure_;
  double margin_;
};

// Pearson, Spearman and RMSE of all points but those of one part.
struct PointFigures {
  PointFigures(const MetricPoints& points, const std::vector<int>& by_score, int left_out,
               MappingKind kind, const Mapping& near) {
    const auto stays = [&](int j) { return points.part[j] != left_out; };
    std::vector<int> kept;
    for (int j = 0; j < points.part.size(); ++j) {
      if (stays(j)) kept.push_back(j);
    }
    df = static_cast<double>(kept.size()) - mapping_df(kind);
    if (df < 1) return;
    std::vector<int> kept_by_score;
    std::copy_if(by_score.begin(), by_score.end(), std::back_inserter(kept_by_score), stays);
    const Vector y = pick(points.score, kept);
    mapping = fit_mapping(kind, pick(points.metric, kept), y, near);
    const double squares = (y - mapping.fitted).square().sum();
    pearson = std::sqrt(std::max(0.0, 1 - squares / (y - y.mean()).square().sum()));
    spearman = correlation(pick(ranks(points.metric, kept), kept),
                           pick(ranks(points.score, kept_by_score), kept));
    rmse = std::sqrt(squares / df);
  }

  Mapping mapping;
  double df = 0;
  double pearson = kUnknown;
  double spearman = kUnknown;
  double rmse = kUnknown;
};

using Figures = std::array<Jackknifed, kFigures>;

// `scores` has all but the metric, on a scale from 0 to 1, as has `half_width`.
Figures judge_metric(const MetricStudy& study, const MetricPoints& scores, const Vector& half_width,
                     const Vector& metric, const Runtime& runtime, MetricResult& result) {
  Vector x = rescale(metric);
  const Vector& y = scores.score;
  const double agreement = correlation(ranks(x, rising_order(x)), ranks(y, rising_order(y)));
  result.direction = (std::abs(agreement) > kTied ? agreement : correlation(x, y)) < 0 ? -1 : 1;
  if (result.direction < 0) x = rescale(-metric);
  result.pearson_unmapped = correlation(x, y);

  const std::vector<int> order = rising_order(x);
  const MetricPoints points{pick(x, order), pick(y, order), pick(scores.error, order),
                            pick(scores.part, order), scores.parts};
  const std::vector<int> by_score = rising_order(points.score);
  const PointFigures all(points, by_score, -1, study.mapping, {});
  const PairFigures pairs = pair_figures(points, study.self_pairs, runtime);
  const Jackknifed blank(points.parts);
  Figures figures{blank, blank, pairs.kendall, blank, pairs.auc_different, pairs.auc_better};
  figures[kPearson].value = all.pearson;
  figures[kSpearman].value = all.spearman;
  figures[kRmse].value = all.rmse;
  for (int part = 0; part < points.parts; ++part) {
    runtime.poll();
    const PointFigures rest(points, by_score, part, study.mapping, all.mapping);
    figures[kPearson].without[part] = rest.pearson;
    figures[kSpearman].without[part] = rest.spearman;
    figures[kRmse].without[part] = rest.rmse;
  }

  result.converged = all.mapping.converged;
  for (Eigen::Index k = 0; k < x.size(); ++k) result.fitted[order[k]] = all.mapping.fitted[k];
  const Flags judged = half_width.isFinite();
  const Vector beyond = judged.select(((y - result.fitted).abs() - half_width).max(0.0), 0.0);
  const auto n_judged = static_cast<double>(judged.count());
  result.rmse_star = std::sqrt(beyond.square().sum() / n_judged * y.size() / all.df);
  result.outlier_ratio = static_cast<double>((beyond > kTied).count()) / n_judged;
  return figures;
}

double noise_ceiling(const Vector& score, const Vector& error) {
  const Flags known = error.isFinite();
  if (!known.any()) return kUnknown;
  const double noise = known.select(error.square(), 0.0).sum() / known.count();
  const double variance = (score - score.mean()).square().sum() / (score.size() - 1);
  return std::sqrt(std::max(0.0, 1 - noise / variance));
}

// Of two unbounded figures. They are compared as exp(-z), which is the RMSE or goes as it does: on
// z itself, the luck of a metric that met no bad content passes for merit too often.
double errors_behind(const Jackknifed& best, const Jackknifed& other) {
  const double error =
      std::sqrt(jackknife_variance((-other.without).exp() - (-best.without).exp()));
  const double gap = std::exp(-other.value) - std::exp(-best.value);
  return std::isfinite(error) && gap < kSameFigure ? 0 : gap / error;
}

}  // namespace

MetricComparison compare_metrics(const MetricStudy& study, const Runtime& runtime) {
  const double unit = 2 * half_range(study.score);
  MetricPoints scores;
  scores.score = rescale(study.score);
  scores.error = study.error / unit;
  scores.part = deal_parts(study.cluster, scores.score);
  scores.parts = scores.part.maxCoeff() + 1;

  MetricComparison comparison;
  comparison.ceiling = noise_ceiling(scores.score, scores.error);
  // With two parts, each figure of the jackknife would rest on one content.
  const Vector df = Vector::Constant(1, scores.parts > 2 ? scores.parts - 1 : kUnknown);
  const double multiplier = t_multiplier(study.level, df)[0];
  comparison.metrics.resize(study.metrics.cols());
  std::vector<Jackknifed> merit(study.metrics.cols());
  for (int m = 0; m < study.metrics.cols(); ++m) {
    MetricResult& result = comparison.metrics[m];
    result.fitted.setConstant(study.score.size(), kUnknown);
    const Vector metric = study.metrics.col(m);
    if (!(half_range(metric) > kTied * metric.abs().maxCoeff())) continue;
    const Figures figures =
        judge_metric(study, scores, study.half_width / unit, metric, runtime, result);
    result.fitted = study.score.minCoeff() + unit * result.fitted;
    result.rmse_star *= unit;
    for (int f = 0; f < kFigures; ++f) {
      const Unbounded scale(static_cast<Figure>(f), metric.size());
      result.figures[f] = scale.interval(figures[f], multiplier);
      if (f == study.criterion) merit[m] = scale.to(figures[f]);
    }
    Interval& rmse = result.figures[kRmse];
    rmse = {unit * rmse.estimate, unit * rmse.low, unit * rmse.high};
    if (merit[m].value > (comparison.best < 0 ? -kInfinity : merit[comparison.best].value)) {
      comparison.best = m;
    }
  }
  const double rivals = std::count_if(merit.begin(), merit.end(),
                                      [](const Jackknifed& z) { return !std::isnan(z.value); });
  for (int m = 0; m < study.metrics.cols(); ++m) {
    if (m == comparison.best || std::isnan(merit[m].value + df[0])) continue;
    const double t = errors_behind(merit[comparison.best], merit[m]);
    const double p = std::isinf(t) ? 0 : two_sided_p(Vector::Constant(1, t), df)[0];
    comparison.metrics[m].p_value = std::min(p * rivals * (rivals - 1) / 2, 1.0);
  }
  return comparison;
}

}  // namespace opinionscores
