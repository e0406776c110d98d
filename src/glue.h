// Conversions between R's vectors and the core's. Only the glue files see R.
#pragma once

#include <Rcpp/Lightest>

#include "core/design.h"
#include "core/distributions.h"

namespace opinionscores {

inline Vector to_vector(const Rcpp::NumericVector& x) {
  return Eigen::Map<const Vector>(x.begin(), x.size());
}

// R numbers from 1 and has NA for none; the core numbers from 0 and has -1.
inline Integers to_numbers(const Rcpp::IntegerVector& x) {
  return Eigen::Map<const Integers>(x.begin(), x.size()).max(0) - 1;
}

inline Flags to_flags(const Rcpp::LogicalVector& x) {
  return Eigen::Map<const Integers>(x.begin(), x.size()) > 0;
}

inline double to_r(double x) { return std::isnan(x) ? NA_REAL : x; }

inline Rcpp::NumericVector to_r(const Vector& x) {
  Rcpp::NumericVector result(Rcpp::no_init(x.size()));
  std::transform(x.data(), x.data() + x.size(), result.begin(), [](double y) { return to_r(y); });
  return result;
}

inline Rcpp::IntegerVector to_r(const Integers& x) {
  return Rcpp::wrap(x.data(), x.data() + x.size());
}

inline Rcpp::LogicalVector to_r(const Flags& x) {
  return Rcpp::wrap(x.data(), x.data() + x.size());
}

// An element of a list for R.
struct Field {
  Field(const char* called, SEXP x) : name(called), value(x) {}
  Field(const char* called, bool x) : Field(called, Rf_ScalarLogical(x ? 1 : 0)) {}
  Field(const char* called, int x) : Field(called, Rf_ScalarInteger(x)) {}
  Field(const char* called, double x) : Field(called, Rf_ScalarReal(to_r(x))) {}
  template <class T>
  Field(const char* called, const Eigen::Array<T, Eigen::Dynamic, 1>& x) : Field(called, to_r(x)) {}

  const char* name;
  Rcpp::RObject value;
};

// Unlike Rcpp::List::create(), it is compiled once.
inline Rcpp::List named_list(std::initializer_list<Field> fields) {
  Rcpp::List list;
  for (const Field& field : fields) list.push_back(field.value, field.name);
  return list;
}

inline Rcpp::List to_r(const Bounds& x) { return named_list({{"low", x.low}, {"high", x.high}}); }

// Borrows from the list that index_votes() makes in R, whose types it relies on.
inline Votes borrow_votes(const Rcpp::List& index) {
  SEXP score = index["score"];
  Votes votes;
  votes.size = Rf_length(score);
  votes.n_subjects = Rf_length(index["subjects"]);
  votes.n_stimuli = Rf_length(index["stimuli"]);
  votes.subject = INTEGER_RO(index["subject"]);
  votes.stimulus = INTEGER_RO(index["stimulus"]);
  votes.score = REAL_RO(score);
  if (index.containsElementNamed("weight")) votes.weight = REAL_RO(index["weight"]);
  return votes;
}

// Rcpp turns an interrupt into an exception, so the core's destructors run.
inline Runtime r_runtime(int threads) {
  return {threads, [] { Rcpp::checkUserInterrupt(); }};
}

// A vote of weight 0 was not used, and the design leaves it out.
inline Design used_votes(const Rcpp::List& index) {
  Design design(borrow_votes(index), r_runtime(index["threads"]));
  design.drop_unweighted();
  return design;
}

}  // namespace opinionscores
