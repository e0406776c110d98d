#include "core/contrasts.h"
#include "glue.h"

using namespace opinionscores;
using Rcpp::_;

namespace {

ConditionModel to_condition_model(const Rcpp::List& model) {
  return {to_numbers(model["condition"]), to_numbers(model["content"]), to_vector(model["bias"]),
          to_vector(model["weight_df"]), model["weight_unit"]};
}

Pairs to_pairs(const Rcpp::List& pairs) {
  return {to_numbers(pairs["first"]), to_numbers(pairs["second"])};
}

Rcpp::List errors_to_r(const Errors& errors) {
  return Rcpp::List::create(_["error"] = to_r(errors.error), _["df"] = to_r(errors.df));
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_condition_errors(const Rcpp::List& index, const Rcpp::List& model) {
  Design design = used_votes(index);
  return errors_to_r(condition_errors(design, to_condition_model(model)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_condition_pair_errors(const Rcpp::List& index, const Rcpp::List& model,
                                      const Rcpp::List& pairs) {
  Design design = used_votes(index);
  return errors_to_r(condition_pair_errors(design, to_condition_model(model), to_pairs(pairs)));
}
