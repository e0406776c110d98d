// Conversions for matrices, contrasts and mixed models.
#pragma once

#include <string>

#include "core/contrasts/contrasts.h"
#include "glue.h"

namespace opinionscores {

inline Matrix to_matrix(const Rcpp::NumericMatrix& x) {
  return Eigen::Map<const Matrix>(x.begin(), x.nrow(), x.ncol());
}

inline Rcpp::NumericMatrix matrix_to_r(const Matrix& x) {
  return {static_cast<int>(x.rows()), static_cast<int>(x.cols()), x.data()};
}

// From the list that new_sparse() makes in R.
inline Sparse to_sparse(const Rcpp::List& x) {
  return tabulate(to_numbers(x["row"]), to_numbers(x["column"]), to_vector(x["value"]),
                  Rcpp::as<int>(x["rows"]), Rcpp::as<int>(x["columns"]));
}

inline Rcpp::List to_r(const Errors& x) { return named_list({{"error", x.error}, {"df", x.df}}); }

// It lives as long as R holds it, and is never stored in a fit.
inline SEXP to_r(CovarianceEvidence&& evidence) {
  return Rcpp::XPtr<CovarianceEvidence>(new CovarianceEvidence(std::move(evidence)));
}

inline FittedSubjects to_fitted_subjects(const Rcpp::List& fitted) {
  const auto name = Rcpp::as<std::string>(fitted["rule"]);
  BiasRule rule = BiasRule::kNone;
  if (name == "one_step") rule = BiasRule::kOneStep;
  if (name == "solved") rule = BiasRule::kSolved;
  return {to_vector(fitted["bias"]), rule, fitted["bias_sd"], to_vector(fitted["weight_df"]),
          fitted["weight_unit"]};
}

}  // namespace opinionscores
