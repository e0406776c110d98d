#include "core/means.h"
#include "core/screen/screen.h"
#include "glue.h"

using namespace opinionscores;
using Rcpp::_;

namespace {

Design prepare(const Rcpp::List& index, const Rcpp::List& settings) {
  Design design(borrow_votes(index), r_runtime(settings["threads"]));
  if (Rcpp::as<bool>(settings["remove_bias"])) remove_bias(design);
  return design;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_screen_kurtosis(const Rcpp::List& index, const Rcpp::List& settings, bool itu) {
  const KurtosisScreening result =
      screen_kurtosis(prepare(index, settings), itu ? Convention::kItu : Convention::kSureal);
  return Rcpp::List::create(
      _["above"] = to_r(result.above), _["below"] = to_r(result.below),
      _["share"] = to_r(result.share), _["imbalance"] = to_r(result.imbalance),
      _["rejected"] = to_r(result.rejected), _["swayed"] = to_r(result.swayed),
      _["unanimous"] = to_r(result.unanimous));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_screen_attention(const Rcpp::List& index, const Rcpp::List& settings,
                                 const Rcpp::IntegerVector& condition, double threshold) {
  Design design = prepare(index, settings);
  const AttentionScreening result = screen_attention(design, to_numbers(condition), threshold);
  return Rcpp::List::create(
      _["correlation"] = to_r(result.correlation), _["probability"] = to_r(result.probability),
      _["offset"] = to_r(result.offset), _["constant"] = to_r(result.constant),
      _["spared"] = to_r(result.spared), _["usual_range"] = to_r(result.usual_range),
      _["strays"] = to_r(result.strays), _["rejected"] = to_r(result.rejected));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_screen_zscore(const Rcpp::List& index, const Rcpp::List& settings,
                              double threshold) {
  const ZscoreScreening result = screen_zscore(prepare(index, settings), threshold);
  return Rcpp::List::create(_["zscore"] = to_r(result.zscore),
                            _["rejected"] = to_r(result.rejected));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_screen_correlation(const Rcpp::List& index, const Rcpp::List& settings,
                                   double threshold) {
  Design design = prepare(index, settings);
  const CorrelationScreening result = screen_correlation(design, threshold);
  return Rcpp::List::create(
      _["pearson"] = to_r(result.pearson), _["spearman"] = to_r(result.spearman),
      _["correlation"] = to_r(result.correlation), _["threshold"] = to_r(result.threshold),
      _["rejected"] = to_r(result.rejected));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_screen_pearson(const Rcpp::List& index, const Rcpp::List& settings,
                               const Rcpp::IntegerVector& condition,
                               const Rcpp::NumericVector& threshold) {
  Design design = prepare(index, settings);
  const PearsonScreening result =
      screen_pearson(design, to_numbers(condition), threshold[0], threshold[1]);
  return Rcpp::List::create(_["pearson"] = to_r(result.by_stimulus),
                            _["pearson.condition"] = to_r(result.by_condition),
                            _["rejected"] = to_r(result.rejected));
}

// The analyzer misses the destructors of an aggregate's members.
// NOLINTBEGIN(clang-analyzer-unix.Malloc)

// [[Rcpp::export(rng = false)]]
Rcpp::List core_screen_mushra(const Rcpp::List& index, const Rcpp::List& settings,
                              const Rcpp::LogicalVector& reference,
                              const Rcpp::LogicalVector& anchor, double threshold) {
  // The rule is about the scores as given, so no bias is removed.
  Design design(borrow_votes(index), r_runtime(settings["threads"]));
  const MushraStimuli marked{to_flags(reference), to_flags(anchor)};
  const MushraScreening result = screen_mushra(design, marked, threshold);
  return Rcpp::List::create(_["reference.share"] = to_r(result.reference_share),
                            _["anchor.share"] = to_r(result.anchor_share),
                            _["rejected"] = to_r(result.rejected));
}
// NOLINTEND(clang-analyzer-unix.Malloc)
