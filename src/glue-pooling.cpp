#include <array>

#include "core/contrasts/pooling.h"
#include "glue.h"

using namespace opinionscores;
using Rcpp::_;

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
