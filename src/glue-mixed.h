// Conversions for matrices, contrasts and mixed models.
#ifndef OPINIONSCORES_GLUE_MIXED_H_
#define OPINIONSCORES_GLUE_MIXED_H_

#include <string>

#include "core/contrasts/influence.h"
#include "core/mixed/moderated.h"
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
  const Integers row = to_numbers(x["row"]);
  const Integers column = to_numbers(x["column"]);
  const Vector value = to_vector(x["value"]);
  Triplets entries;
  entries.reserve(value.size());
  for (int k = 0; k < value.size(); ++k) entries.emplace_back(row[k], column[k], value[k]);
  return to_sparse(Rcpp::as<int>(x["rows"]), Rcpp::as<int>(x["columns"]), entries);
}

inline Rcpp::List to_r(const Errors& x) {
  return Rcpp::List::create(Rcpp::_["error"] = to_r(x.error), Rcpp::_["df"] = to_r(x.df));
}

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

#endif  // OPINIONSCORES_GLUE_MIXED_H_
