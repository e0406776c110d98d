#include "core/contrasts/pooling.h"
#include "glue-mixed.h"

using namespace opinionscores;

namespace {

PairModel to_pair_model(const Rcpp::List& model) {
  if (Rcpp::as<std::string>(model["kind"]) == "paired") return {{}, to_vector(model["bias"])};
  return {
      NoiseModel{to_vector(model["noise_error"]), to_vector(model["df"]), to_vector(model["slope"]),
                 model["weight_unit"], model["bias_sd"], model["moderates"]},
      {}};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_stimulus_pair_errors(const Rcpp::List& index, const Rcpp::List& model,
                                     const Rcpp::List& pairs) {
  Design design = used_votes(index);
  return to_r(pair_errors(design, to_pair_model(model), to_numbers(pairs["first"]),
                          to_numbers(pairs["second"])));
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
  stimulus_covariance(design, to_pair_model(model), to_numbers(stimuli), to_vector(error),
                      {result.begin(), n, n});
  std::transform(result.begin(), result.end(), result.begin(), [](double x) { return to_r(x); });
  // In R, setting these on the result would copy it.
  result.attr("dim") = Rcpp::IntegerVector(2, static_cast<int>(n));
  result.attr("dimnames") = Rcpp::List::create(labels, labels);
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_reference_errors(const Rcpp::List& index, const Rcpp::List& fitted,
                                          const Rcpp::IntegerVector& content,
                                          const Rcpp::NumericVector& noise_se,
                                          const Rcpp::List& parts) {
  Design design = used_votes(index);
  return to_r(reference_errors(
      design, to_fitted_subjects(fitted), to_numbers(content), to_vector(noise_se),
      {to_numbers(parts["subject"]), to_numbers(parts["content"]), to_vector(parts["part"])}));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_pool(const Rcpp::List& index, const Rcpp::List& model, const Rcpp::List& traits,
                     const Rcpp::List& terms) {
  PoolingModel pooling{
      to_vector(model["score"]), {}, {}, to_vector(model["least_error"]), model["bias_removed"]};
  for (SEXP classes : traits) pooling.traits.push_back(to_numbers(classes));
  for (SEXP classes : Rcpp::List(model["curved"])) pooling.curved.push_back(to_numbers(classes));
  for (SEXP term : terms) pooling.terms.push_back(to_sparse(term));
  Design design = used_votes(index);
  const PooledScores pooled = pool_scores(design, pooling);
  return named_list({{"estimate", pooled.estimate},
                     {"error", pooled.se},
                     {"df", pooled.df},
                     {"unpooled_error", pooled.unpooled_se},
                     {"standard_residual", pooled.standard_residual},
                     {"converged", pooled.converged}});
}
