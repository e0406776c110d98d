#include <string>

#include "core/contrasts/stimuli.h"
#include "glue.h"

using namespace opinionscores;
using Rcpp::_;

namespace {

std::unique_ptr<StimulusComparer> to_comparer(Design& design, const Rcpp::List& model) {
  if (Rcpp::as<std::string>(model["kind"]) == "paired") {
    return compare_as_paired(design, to_vector(model["bias"]));
  }
  return compare_as_modelled(
      design, {to_vector(model["noise_error"]), to_vector(model["df"]), to_vector(model["slope"]),
               model["weight_unit"], model["bias_sd"]});
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_stimulus_pair_errors(const Rcpp::List& index, const Rcpp::List& model,
                                     const Rcpp::List& pairs) {
  Design design = used_votes(index);
  const Errors errors =
      to_comparer(design, model)->errors({to_numbers(pairs["first"]), to_numbers(pairs["second"])});
  return Rcpp::List::create(_["error"] = to_r(errors.error), _["df"] = to_r(errors.df));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_stimulus_covariance(const Rcpp::List& index, const Rcpp::List& model,
                                             const Rcpp::IntegerVector& stimuli,
                                             const Rcpp::NumericVector& error,
                                             const Rcpp::CharacterVector& labels) {
  const R_xlen_t n = stimuli.size();
  // First, since R leaves by a long jump if it has no room, past any destructor.
  Rcpp::NumericVector result(Rcpp::no_init(n * n));
  Design design = used_votes(index);
  to_comparer(design, model)
      ->covariance(to_numbers(stimuli), to_vector(error), {result.begin(), n, n});
  std::transform(result.begin(), result.end(), result.begin(), [](double x) { return to_r(x); });
  // In R, setting these on the result would copy it.
  result.attr("dim") = Rcpp::IntegerVector(2, static_cast<int>(n));
  result.attr("dimnames") = Rcpp::List::create(labels, labels);
  return result;
}
