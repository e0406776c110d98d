#include <string>

#include "core/contrasts/conditions.h"
#include "core/contrasts/reference-error.h"
#include "glue.h"

using namespace opinionscores;
using Rcpp::_;

namespace {

FittedSubjects to_fitted_subjects(const Rcpp::List& fitted) {
  const auto name = Rcpp::as<std::string>(fitted["rule"]);
  EffectRule rule = EffectRule::kNone;
  if (name == "one_step") rule = EffectRule::kOneStep;
  if (name == "solved") rule = EffectRule::kSolved;
  return {to_vector(fitted["bias"]), rule, fitted["bias_sd"], to_vector(fitted["weight_df"]),
          fitted["weight_unit"]};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_conditions(const Rcpp::List& index, const Rcpp::List& model,
                           const Rcpp::List& contrasts) {
  ConditionModel condition_model{to_numbers(model["condition"]), to_numbers(model["content"]),
                                 model["new_contents"], std::nullopt, Vector()};
  if (model.containsElementNamed("fitted")) {
    condition_model.fitted = to_fitted_subjects(model["fitted"]);
  } else {
    condition_model.credit = to_vector(model["credit"]);
  }
  Design design = used_votes(index);
  Conditions conditions(design, condition_model);
  const Errors errors = contrast_errors(
      conditions, {to_numbers(contrasts["start"]), to_numbers(contrasts["condition"]),
                   to_vector(contrasts["coefficient"])});
  return Rcpp::List::create(_["mean"] = to_r(conditions.scores().mean),
                            _["adjusted"] = to_r(conditions.scores().adjusted),
                            _["error"] = to_r(errors.error), _["df"] = to_r(errors.df));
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
