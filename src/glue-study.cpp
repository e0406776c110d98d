#include "core/study/metrics.h"
#include "core/study/plan.h"
#include "core/study/rates.h"
#include "core/study/reliability.h"
#include "glue.h"

using namespace opinionscores;

namespace {

Eigen::ArrayXXd to_columns(const Rcpp::NumericMatrix& x) {
  return Eigen::Map<const Eigen::ArrayXXd>(x.begin(), x.nrow(), x.ncol());
}

// R passes the place of a choice among its names, from 1.
template <class Enum>
Enum to_choice(int place) {
  return static_cast<Enum>(place - 1);
}

// One field of each item.
template <class Item, class Value>
Rcpp::NumericVector column(const std::vector<Item>& items, Value Item::*field) {
  Rcpp::NumericVector result(items.size());
  std::transform(items.begin(), items.end(), result.begin(),
                 [&](const Item& item) { return to_r(static_cast<double>(item.*field)); });
  return result;
}

Rcpp::List intervals_to_r(const std::vector<Interval>& x) {
  return named_list({{"estimate", column(x, &Interval::estimate)},
                     {"low", column(x, &Interval::low)},
                     {"high", column(x, &Interval::high)}});
}

Rcpp::List changes_to_r(const std::vector<Change>& x) {
  std::vector<Interval> intervals(x.size());
  std::transform(x.begin(), x.end(), intervals.begin(), std::mem_fn(&Change::interval));
  Rcpp::List result = intervals_to_r(intervals);
  result["obstacle"] = column(x, &Change::obstacle);
  result["contents"] = column(x, &Change::contents);
  result["from"] = column(x, &Change::from);
  result["extrapolated"] = column(x, &Change::extrapolated);
  result["to"] = column(x, &Change::to);
  return result;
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
  return named_list({{"figures", figures}, {"converged", icc.converged}});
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
  Rcpp::List figures;
  for (const std::vector<Interval>& figure : comparison.figures)
    figures.push_back(intervals_to_r(figure));
  Rcpp::List fitted;
  for (const MetricResult& metric : metrics) fitted.push_back(to_r(metric.fitted));
  return named_list({{"figures", figures},
                     {"fitted", fitted},
                     {"direction", column(metrics, &MetricResult::direction)},
                     {"unmapped", column(metrics, &MetricResult::pearson_unmapped)},
                     {"rmse_star", column(metrics, &MetricResult::rmse_star)},
                     {"outlier_ratio", column(metrics, &MetricResult::outlier_ratio)},
                     {"statistic", comparison.statistic},
                     {"df", comparison.df},
                     {"converged", column(metrics, &MetricResult::converged)},
                     {"best", comparison.best + 1},
                     {"ceiling", comparison.ceiling}});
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
    curves[k] =
        named_list({{"rate", curve.rate}, {"score", curve.score}, {"misfit", curve.misfit}});
  }
  return named_list({{"rate", changes_to_r(comparison.rate)},
                     {"quality", changes_to_r(comparison.quality)},
                     {"curves", curves}});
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
  return named_list({{"half_width", column(rows, &Prospect::half_width)},
                     {"smallest", column(rows, &Prospect::smallest_difference)},
                     {"power", column(rows, &Prospect::power)}});
}

// [[Rcpp::export(rng = false)]]
double core_plan_stimulus(double votes, const Rcpp::List& pilot, double level) {
  return to_r(plan_stimulus(to_vector(pilot["error"]), to_vector(pilot["df"]),
                            to_vector(pilot["votes"]), votes, level));
}
