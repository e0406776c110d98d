#include "core/study/metrics.h"
#include "core/study/plan.h"
#include "core/study/rates.h"
#include "core/study/reliability.h"
#include "glue.h"

using namespace opinionscores;
using Rcpp::_;

namespace {

Eigen::ArrayXXd to_columns(const Rcpp::NumericMatrix& x) {
  return Eigen::Map<const Eigen::ArrayXXd>(x.begin(), x.nrow(), x.ncol());
}

// R passes the place of a choice among its names, from 1.
template <class Enum>
Enum to_choice(int place) {
  return static_cast<Enum>(place - 1);
}

// One number of each item.
template <class Item, class Get>
Rcpp::NumericVector column(const std::vector<Item>& items, const Get& get) {
  Rcpp::NumericVector result(items.size());
  std::transform(items.begin(), items.end(), result.begin(),
                 [&](const Item& item) { return to_r(static_cast<double>(get(item))); });
  return result;
}

template <class Item, class Get>
Rcpp::List intervals_to_r(const std::vector<Item>& items, const Get& get) {
  return Rcpp::List::create(
      _["estimate"] = column(items, [&](const Item& item) { return get(item).estimate; }),
      _["low"] = column(items, [&](const Item& item) { return get(item).low; }),
      _["high"] = column(items, [&](const Item& item) { return get(item).high; }));
}

Rcpp::List changes_to_r(const std::vector<RateChanges>& rows, Change RateChanges::*axis) {
  using Row = const RateChanges&;
  Rcpp::List result = intervals_to_r(rows, [&](Row row) { return (row.*axis).interval; });
  result["obstacle"] =
      column(rows, [&](Row row) { return static_cast<int>((row.*axis).obstacle); });
  result["contents"] = column(rows, [&](Row row) { return (row.*axis).contents; });
  result["from"] = column(rows, [&](Row row) { return (row.*axis).from; });
  result["extrapolated"] = column(rows, [&](Row row) { return (row.*axis).extrapolated; });
  result["to"] = column(rows, [&](Row row) { return (row.*axis).to; });
  return result;
}

Rcpp::List intervals_to_r(const std::vector<Interval>& intervals) {
  return intervals_to_r(intervals, [](const Interval& interval) { return interval; });
}

Ratings to_ratings(const Rcpp::List& ratings, const Rcpp::NumericVector& score) {
  return {to_numbers(ratings["stimulus"]), to_numbers(ratings["subject"]), to_vector(score)};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_reliability(const Rcpp::List& ratings, const Rcpp::List& scores, double level) {
  const Runtime runtime = r_runtime(1);
  const Ratings standard = to_ratings(ratings, scores["standard"]);
  const Intraclass icc = intraclass_correlations(standard, level, runtime);
  const Rcpp::List figures = intervals_to_r(
      {icc.single, icc.mean,
       krippendorff_alpha(to_ratings(ratings, scores["alpha"]), false, level, runtime),
       split_half(standard, level, runtime),
       sos_parameter(to_ratings(ratings, scores["on_scale"]), level, runtime)});
  return Rcpp::List::create(_["figures"] = figures, _["converged"] = icc.converged);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_choice_reliability(const Rcpp::List& ratings, double level) {
  return intervals_to_r(
      {krippendorff_alpha(to_ratings(ratings, ratings["score"]), true, level, r_runtime(1))});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_compare_metrics(const Rcpp::List& points, const Rcpp::List& settings) {
  const MetricStudy study{to_vector(points["score"]),
                          to_vector(points["error"]),
                          to_vector(points["half_width"]),
                          to_numbers(points["cluster"]),
                          to_columns(points["metrics"]),
                          to_vector(settings["direction"]),
                          to_choice<MappingKind>(settings["mapping"]),
                          to_choice<Figure>(settings["criterion"]),
                          settings["level"],
                          settings["self_pairs"]};
  const MetricComparison comparison = compare_metrics(study, r_runtime(1));
  const std::vector<MetricResult>& metrics = comparison.metrics;
  using Metric = const MetricResult&;
  Rcpp::List figures;
  for (int f = 0; f < kFigures; ++f) {
    figures.push_back(intervals_to_r(metrics, [&](Metric metric) { return metric.figures[f]; }));
  }
  Rcpp::List fitted;
  for (Metric metric : metrics) fitted.push_back(to_r(metric.fitted));
  return Rcpp::List::create(
      _["figures"] = figures, _["fitted"] = fitted,
      _["direction"] = column(metrics, [](Metric metric) { return metric.direction; }),
      _["unmapped"] = column(metrics, [](Metric metric) { return metric.pearson_unmapped; }),
      _["rmse_star"] = column(metrics, [](Metric metric) { return metric.rmse_star; }),
      _["outlier_ratio"] = column(metrics, [](Metric metric) { return metric.outlier_ratio; }),
      _["statistic"] = to_r(Vector(
          Eigen::Map<const Vector>(comparison.statistic.data(), comparison.statistic.size()))),
      _["df"] = to_r(comparison.df),
      _["converged"] = column(metrics, [](Metric metric) { return metric.converged; }),
      _["best"] = comparison.best + 1, _["ceiling"] = to_r(comparison.ceiling));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_compare_rates(const Rcpp::List& points, const Rcpp::List& pairs, bool classic,
                              double level) {
  const RateStudy study{to_vector(points["rate"]),
                        to_vector(points["score"]),
                        to_vector(points["error"]),
                        to_numbers(points["curve"]),
                        to_numbers(points["ladder"]),
                        to_columns(points["without"]),
                        to_numbers(pairs["tested"]),
                        to_numbers(pairs["baseline"]),
                        to_numbers(pairs["family"]),
                        points["independent"],
                        classic,
                        level};
  const RateComparison comparison = compare_rates(study, r_runtime(1));
  Rcpp::List curves(comparison.curves.size());
  for (R_xlen_t k = 0; k < curves.size(); ++k) {
    const DrawnCurve& curve = comparison.curves[k];
    curves[k] = Rcpp::List::create(_["rate"] = to_r(curve.rate), _["score"] = to_r(curve.score),
                                   _["misfit"] = curve.misfit);
  }
  return Rcpp::List::create(_["rate"] = changes_to_r(comparison.changes, &RateChanges::rate),
                            _["quality"] = changes_to_r(comparison.changes, &RateChanges::quality),
                            _["curves"] = curves);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_plan_differences(const Rcpp::List& sizes, const Rcpp::NumericVector& sd,
                                 double conditions, double level, double power) {
  const PlanSettings settings{
      {sd["noise"], sd["taste"], sd["content"], sd["liking"]}, conditions, level, power};
  const Vector subjects = to_vector(sizes["subjects"]);
  const Vector contents = to_vector(sizes["contents"]);
  const Vector votes = to_vector(sizes["votes"]);
  const Vector difference = to_vector(sizes["difference"]);
  std::vector<Prospect> rows(subjects.size());
  for (Eigen::Index k = 0; k < subjects.size(); ++k) {
    Rcpp::checkUserInterrupt();
    rows[k] = plan_difference(settings, {subjects[k], contents[k], votes[k]}, difference[k]);
  }
  using Row = const Prospect&;
  return Rcpp::List::create(
      _["half_width"] = column(rows, [](Row row) { return row.half_width; }),
      _["smallest"] = column(rows, [](Row row) { return row.smallest_difference; }),
      _["power"] = column(rows, [](Row row) { return row.power; }));
}

// [[Rcpp::export(rng = false)]]
double core_plan_stimulus(double votes, const Rcpp::List& pilot, double level) {
  return to_r(plan_stimulus(to_vector(pilot["error"]), to_vector(pilot["df"]),
                            to_vector(pilot["votes"]), votes, level));
}
