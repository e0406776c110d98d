#include "glue-mixed.h"

#include <memory>

#include "core/contrasts/conditions.h"

using namespace opinionscores;

namespace {

// R's pointer owns the moderated covariance, and protects the evidence that it borrows.
using Moderated = Rcpp::XPtr<ModeratedCovariance>;

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_fixed_effects(const Rcpp::NumericVector& score, const Rcpp::List& fixed,
                                       const Rcpp::List& terms) {
  MixedModel model{to_vector(score), to_sparse(fixed), {}, {}};
  for (R_xlen_t t = 0; t < terms.size(); ++t) {
    model.terms.push_back({to_sparse(terms[t]), Side::kSubjects});
  }
  const MixedFit fit(model, r_runtime(1));
  return to_r(fit.estimate({identity(model.fixed.cols()), {}}).estimate);
}

// `method` is NULL, or has a fit's `index` and `fitted` subjects, and for each vote of the design
// its `subject` and `stimulus` in that index, its `weight`, and its `share` in its condition.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_fit_conditions(const Rcpp::List& votes, const Rcpp::Nullable<Rcpp::List>& method) {
  ConditionDesign design{
      to_vector(votes["score"]),      to_numbers(votes["subject"]),   to_numbers(votes["stimulus"]),
      to_numbers(votes["content"]),   to_numbers(votes["treatment"]), to_numbers(votes["group"]),
      to_numbers(votes["condition"]), to_sparse(votes["covariates"]), votes["new_subjects"],
      votes["new_contents"],          votes["observes_information"]};
  if (method.isNotNull()) {
    const Rcpp::List own(method.get());
    design.share = to_vector(own["share"]);
    design.weights = [own, &design] {
      Design used = used_votes(own["index"]);
      return BiasInfluence(used, to_fitted_subjects(own["fitted"]))
          .weights(to_numbers(own["subject"]), to_numbers(own["stimulus"]),
                   to_vector(own["weight"]), design.condition, design.share);
    };
  }
  ConditionFit fit = fit_conditions(design, r_runtime(1));
  Rcpp::NumericVector variances = to_r(fit.variances);
  variances.names() = Rcpp::CharacterVector(kConditionTerms.begin(), kConditionTerms.end());
  const Rcpp::NumericVector estimate = to_r(fit.evidence.model.estimate);
  return named_list({{"estimate", estimate},
                     {"variances", variances},
                     {"coefficients", fit.coefficients.estimate},
                     {"coefficient_covariance", matrix_to_r(fit.coefficients.covariance)},
                     {"bias", fit.bias},
                     {"bias_variance", fit.bias_variance},
                     {"is_measurable", fit.is_measurable},
                     {"is_exact", fit.is_exact},
                     {"converged", fit.converged},
                     {"evidence", to_r(std::move(fit.evidence))}});
}

// [[Rcpp::export(rng = false)]]
SEXP core_moderate(SEXP evidence, const std::string& variance, int pooled) {
  const double unless_moderated = variance == "pooled" ? kInfinity : 0;
  auto moderated = std::make_unique<ModeratedCovariance>(
      *Rcpp::XPtr<CovarianceEvidence>(evidence),
      variance == "moderated" ? kPriorDf : unless_moderated, pooled);
  return Moderated(moderated.release(), true, R_NilValue, evidence);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_moderated_errors(SEXP moderated, const Rcpp::List& contrasts) {
  return to_r(Moderated(moderated)->errors(to_sparse(contrasts)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_moderated_covariance(SEXP moderated) {
  return matrix_to_r(Moderated(moderated)->matrix());
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_moderated_test(SEXP moderated, const Rcpp::NumericMatrix& contrasts,
                               const Rcpp::NumericVector& estimate) {
  const auto test = Moderated(moderated)->test(to_matrix(contrasts), to_vector(estimate));
  return named_list(
      {{"df1", test.df1}, {"df2", test.df2}, {"statistic", test.statistic}, {"scale", test.scale}});
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_nearest_covariance(const Rcpp::NumericMatrix& covariance) {
  return matrix_to_r(nearest_covariance(to_matrix(covariance)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_separate_errors(const Rcpp::List& index, const Rcpp::List& classes,
                                const Rcpp::List& fitted, const Rcpp::List& contrasts) {
  Design design = used_votes(index);
  return to_r(separate_errors(
      design,
      {to_numbers(classes["condition"]), to_numbers(classes["content"]), classes["new_contents"]},
      to_fitted_subjects(fitted), to_sparse(contrasts)));
}
