#include "core/choices/attention.h"
#include "core/choices/fit.h"
#include "core/choices/grades.h"
#include "glue-mixed.h"

using namespace opinionscores;
using Rcpp::_;

namespace {

// From the list that index_choices() makes in R.
choices::Choices to_choices(const Rcpp::List& index) {
  const Vector grade = index.containsElementNamed("grade") ? to_vector(index["grade"]) : Vector();
  return {Rf_length(index["subjects"]),
          Rf_length(index["stimuli"]),
          to_numbers(index["subject"]),
          to_numbers(index["first"]),
          to_numbers(index["second"]),
          to_numbers(index["outcome"]),
          grade};
}

choices::ChoiceOptions to_options(const Rcpp::List& settings) {
  choices::ChoiceOptions options;
  options.scale = {settings["logistic"], settings["calibrated"], settings["tolerance"],
                   settings["max_iterations"]};
  options.excluded = to_flags(settings["excluded"]);
  options.is_reference = to_flags(settings["is_reference"]);
  const Rcpp::List sampling = settings["sampling"];
  for (SEXP cluster : sampling) options.sampling.push_back(to_numbers(cluster));
  const Integers first = to_numbers(settings["first"]);
  const Integers second = to_numbers(settings["second"]);
  for (int k = 0; k < first.size(); ++k) options.pairs.push_back({first[k], second[k]});
  return options;
}

Rcpp::List estimates_to_r(const choices::Estimates& x) {
  return Rcpp::List::create(_["estimate"] = to_r(x.value), _["error"] = to_r(x.error),
                            _["df"] = to_r(x.df));
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_fit_choices(const Rcpp::List& index, const Rcpp::List& settings) {
  const choices::ChoiceFit fit =
      choices::fit_choices(to_choices(index), to_options(settings), r_runtime(1));
  return Rcpp::List::create(
      _["quality"] = estimates_to_r(fit.quality), _["pairs"] = estimates_to_r(fit.pairs),
      _["stimuli"] = Rcpp::List::create(_["n"] = to_r(fit.choices_used),
                                        _["group"] = to_r(Integers(fit.group + 1)),
                                        _["separated"] = to_r(fit.separated)),
      _["model"] = Rcpp::List::create(
          _["lean"] = estimates_to_r(fit.position_bias),
          _["threshold"] = estimates_to_r(fit.threshold), _["log_likelihood"] = fit.log_likelihood,
          _["parameters"] = fit.parameters, _["iterations"] = fit.iterations,
          _["converged"] = fit.converged, _["drawn"] = fit.drawn));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_fit_grades(const Rcpp::List& index, const Rcpp::List& settings) {
  const choices::GradeOptions options{to_flags(settings["excluded"]),
                                      to_numbers(settings["content"]), settings["bias"],
                                      settings["bias_error"]};
  choices::GradeFit fit = choices::fit_grades(to_choices(index), options, r_runtime(1));
  Rcpp::NumericVector variances = to_r(fit.variances);
  variances.names() =
      Rcpp::CharacterVector(choices::kGradeTerms.begin(), choices::kGradeTerms.end());
  const Rcpp::NumericVector estimate = to_r(fit.evidence.model.estimate);
  return Rcpp::List::create(
      _["estimate"] = estimate, _["n"] = to_r(fit.grades_used),
      _["group"] = to_r(Integers(fit.group + 1)), _["variances"] = variances,
      _["lean"] = estimates_to_r({Vector::Constant(1, fit.position_bias),
                                  fit.position_bias_error.error, fit.position_bias_error.df}),
      _["is_measurable"] = fit.is_measurable, _["is_exact"] = fit.is_exact,
      _["converged"] = fit.converged, _["evidence"] = Rcpp::RObject(to_r(std::move(fit.evidence))));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_choice_attention(const Rcpp::List& index, const Rcpp::IntegerVector& condition,
                                 const Rcpp::LogicalVector& excluded, bool screen) {
  const auto judge = screen ? choices::screen_attention : choices::describe_attention;
  const choices::Attention x =
      judge(to_choices(index), to_numbers(condition), to_flags(excluded), r_runtime(1));
  return Rcpp::List::create(_["agreement"] = to_r(x.agreement), _["careless"] = to_r(x.careless),
                            _["habit"] = to_r(Integers(x.habit + 1)), _["spared"] = to_r(x.spared),
                            _["excluded"] = to_r(x.excluded));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_chance_of_first(const Rcpp::NumericVector& difference, bool logistic) {
  return to_r(choices::chance_of_first(to_vector(difference), logistic));
}
