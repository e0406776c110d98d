#include <array>
#include <string>

#include "core/contrasts/conditions.h"
#include "core/contrasts/pooling.h"
#include "core/contrasts/reference-error.h"
#include "core/contrasts/stimuli.h"
#include "core/contrasts/subjects.h"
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

// [[Rcpp::export(rng = false)]]
Rcpp::List core_conditions(const Rcpp::List& index, const Rcpp::List& model,
                           const Rcpp::List& contrasts) {
  ConditionModel condition_model{to_numbers(model["condition"]),
                                 to_numbers(model["content"]),
                                 model["new_contents"],
                                 model["shrinks_biases"],
                                 std::nullopt,
                                 Vector()};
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

// [[Rcpp::export(rng = false)]]
Rcpp::List core_pool(const Rcpp::List& index, const Rcpp::List& model, const Rcpp::List& traits) {
  constexpr std::array kFaults{"none", "no_noise", "too_tangled", "not_converged"};
  Traits classes;
  for (R_xlen_t t = 0; t < traits.size(); ++t) classes.push_back(to_numbers(traits[t]));
  Design design = used_votes(index);
  const PooledScores pooled =
      pool_scores(design, to_vector(model["estimate"]), to_vector(model["least_error"]), classes,
                  model["bias_removed"]);
  return Rcpp::List::create(_["estimate"] = to_r(pooled.estimate), _["error"] = to_r(pooled.error),
                            _["df"] = to_r(pooled.df),
                            _["fault"] = kFaults.at(static_cast<std::size_t>(pooled.fault)));
}

// `group` and the levels that come back are numbered from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_contrast_group(const Rcpp::List& votes, int group) {
  const GroupedVotes grouped{to_numbers(votes["subject"]), to_numbers(votes["stimulus"]),
                             to_vector(votes["residual"]), to_numbers(votes["group"]),
                             to_numbers(votes["level"])};
  const GroupContrast found = contrast_group(grouped, group - 1, r_runtime(1));
  const auto level_to_r = [](int level) { return level < 0 ? NA_INTEGER : level + 1; };
  return Rcpp::List::create(
      _["bias"] = to_r(found.bias), _["bias_error"] = to_r(found.bias_error),
      _["bias_df"] = to_r(found.bias_df), _["preference"] = to_r(found.preference),
      _["preference_f"] = to_r(found.preference_f), _["preference_df"] = to_r(found.preference_df),
      _["error_df"] = to_r(found.error_df), _["highest"] = level_to_r(found.highest),
      _["lowest"] = level_to_r(found.lowest));
}
