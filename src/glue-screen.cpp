#include "core/means.h"
#include "core/screen/screen.h"
#include "glue.h"

using namespace opinionscores;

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
  return named_list({{"above", result.above},
                     {"below", result.below},
                     {"share", result.share},
                     {"imbalance", result.imbalance},
                     {"rejected", result.rejected},
                     {"changed", result.changed},
                     {"unanimous", result.unanimous}});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_screen_attention(const Rcpp::List& index, const Rcpp::List& settings,
                                 const Rcpp::IntegerVector& condition, double threshold) {
  Design design = prepare(index, settings);
  const AttentionScreening result = screen_attention(design, to_numbers(condition), threshold);
  return named_list({{"correlation", result.correlation},
                     {"probability", result.probability},
                     {"offset", result.offset},
                     {"constant", result.constant},
                     {"spared", result.spared},
                     {"usual_range", result.usual_range},
                     {"strays", result.strays},
                     {"rejected", result.rejected}});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_screen_zscore(const Rcpp::List& index, const Rcpp::List& settings,
                              double threshold) {
  const ZscoreScreening result = screen_zscore(prepare(index, settings), threshold);
  return named_list({{"zscore", result.zscore}, {"rejected", result.rejected}});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_screen_correlation(const Rcpp::List& index, const Rcpp::List& settings,
                                   double threshold) {
  Design design = prepare(index, settings);
  const CorrelationScreening result = screen_correlation(design, threshold);
  return named_list({{"pearson", result.pearson},
                     {"spearman", result.spearman},
                     {"correlation", result.correlation},
                     {"threshold", result.threshold},
                     {"rejected", result.rejected}});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_screen_pearson(const Rcpp::List& index, const Rcpp::List& settings,
                               const Rcpp::IntegerVector& condition,
                               const Rcpp::NumericVector& threshold) {
  Design design = prepare(index, settings);
  const PearsonScreening result =
      screen_pearson(design, to_numbers(condition), threshold[0], threshold[1]);
  return named_list({{"pearson", result.by_stimulus},
                     {"pearson.condition", result.by_condition},
                     {"rejected", result.rejected}});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_screen_mushra(const Rcpp::List& index, const Rcpp::List& settings,
                              const Rcpp::LogicalVector& reference,
                              const Rcpp::LogicalVector& anchor, double threshold) {
  // The rule is about the scores as given, so no bias is removed.
  Design design(borrow_votes(index), r_runtime(settings["threads"]));
  const MushraScreening result =
      screen_mushra(design, to_flags(reference), to_flags(anchor), threshold);
  return named_list({{"reference.share", result.reference_share},
                     {"anchor.share", result.anchor_share},
                     {"rejected", result.rejected}});
}
