#include <string>

#include "core/contrasts/pooling.h"
#include "core/contrasts/reference-error.h"
#include "core/contrasts/stimuli.h"
#include "glue-mixed.h"

using namespace opinionscores;
using Rcpp::_;

namespace {

std::unique_ptr<StimulusComparer> to_comparer(Design& design, const Rcpp::List& model) {
  if (Rcpp::as<std::string>(model["kind"]) == "paired") {
    return compare_as_paired(design, to_vector(model["bias"]));
  }
  return compare_as_modelled(
      design, {to_vector(model["noise_error"]), to_vector(model["df"]), to_vector(model["slope"]),
               model["weight_unit"], model["bias_sd"], model["moderates"]});
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_stimulus_pair_errors(const Rcpp::List& index, const Rcpp::List& model,
                                     const Rcpp::List& pairs) {
  Design design = used_votes(index);
  return to_r(to_comparer(design, model)
                  ->errors({to_numbers(pairs["first"]), to_numbers(pairs["second"])}));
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

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_reference_errors(const Rcpp::List& index, const Rcpp::List& fitted,
                                          const Rcpp::IntegerVector& content,
                                          const Rcpp::NumericVector& noise_error,
                                          const Rcpp::List& parts) {
  Design design = used_votes(index);
  return to_r(reference_errors(
      design, to_fitted_subjects(fitted), to_numbers(content), to_vector(noise_error),
      {to_numbers(parts["subject"]), to_numbers(parts["content"]), to_vector(parts["part"])}));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_pool(const Rcpp::List& index, const Rcpp::List& model, const Rcpp::List& traits,
                     const Rcpp::List& terms) {
  PoolingModel pooling{
      to_vector(model["score"]), {}, {}, to_vector(model["least_error"]), model["bias_removed"]};
  for (R_xlen_t t = 0; t < traits.size(); ++t) pooling.traits.push_back(to_numbers(traits[t]));
  for (R_xlen_t t = 0; t < terms.size(); ++t) pooling.terms.push_back(to_sparse(terms[t]));
  const Rcpp::List curved = model["curved"];
  for (R_xlen_t t = 0; t < curved.size(); ++t) pooling.curved.push_back(to_numbers(curved[t]));
  Design design = used_votes(index);
  const PooledScores pooled = pool_scores(design, pooling);
  return Rcpp::List::create(
      _["estimate"] = to_r(pooled.estimate), _["error"] = to_r(pooled.error),
      _["df"] = to_r(pooled.df), _["unpooled_error"] = to_r(pooled.unpooled_error),
      _["standard_residual"] = to_r(pooled.standard_residual), _["converged"] = pooled.converged);
}
