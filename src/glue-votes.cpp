#include <string>

#include "core/machine.h"
#include "core/methods/response.h"
#include "glue.h"

using namespace opinionscores;

namespace {

template <class Term>
Rcpp::NumericVector for_each_vote(const Votes& votes, int threads, const Term& term) {
  Rcpp::NumericVector result(Rcpp::no_init(votes.size));
  double* const out = result.begin();
  prefer_large_pages(out, votes.size * sizeof(double));
  const RowParts parts(votes.size, threads);
  const double unknown = NA_REAL;
  run_in_parallel(parts.count, threads, [&](int part) {
    for (int v = parts.edge(part), last = parts.edge(part + 1); v < last; ++v) {
      const double value = term(v, votes.subject[v], votes.stimulus[v]);
      out[v] = std::isfinite(value) ? value : unknown;
    }
  });
  return result;
}

Response to_response(const Rcpp::List& terms) {
  if (Rcpp::as<std::string>(terms["kind"]) == "additive")
    return {to_vector(terms["quality"]), to_vector(terms["bias"])};
  const Rcpp::NumericVector scale = terms["scale"];
  return {to_vector(terms["level"]), to_vector(terms["shift"]), to_vector(terms["precision"]),
          scale[0], scale[1]};
}

}  // namespace

// The sums of squares and of cubes of the scores about `mean`, in `unit`, without a copy of them.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_central_sums(const Rcpp::NumericVector& score, double mean, double unit) {
  const Eigen::Map<const Vector> scores(score.begin(), score.size());
  return {((scores - mean) / unit).square().sum(), ((scores - mean) / unit).cube().sum()};
}

// Each subject and stimulus is one of the fit's.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_expected_scores(const Rcpp::List& terms,
                                         const Rcpp::IntegerVector& subject,
                                         const Rcpp::IntegerVector& stimulus) {
  const Response response = to_response(terms);
  const auto mean = [&](int i, int j) { return response.mean(i, j); };
  return to_r(Vector(to_numbers(subject).binaryExpr(to_numbers(stimulus), mean)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_bounded_interval(double level, const Rcpp::List& stimuli,
                                 const Rcpp::NumericVector& scale, double flatness) {
  const double low = scale[0];
  const double high = scale[1];
  const Bounds places = bounded_interval((to_vector(stimuli["estimate"]) - low) / (high - low),
                                         to_vector(stimuli["error"]) / (high - low),
                                         t_multiplier(level, to_vector(stimuli["df"])), flatness);
  const auto score = [&](double place) { return score_at(place, low, high); };
  return to_r(Bounds{places.low.unaryExpr(score), places.high.unaryExpr(score)});
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_vote_term(const Rcpp::List& index, const Rcpp::List& model,
                                   const std::string& term) {
  const Votes votes = borrow_votes(index);
  const int threads = index["threads"];
  const VoteTerms fit{to_response(model["response"]),     to_vector(model["stimulus_variance"]),
                      to_flags(model["rescued"]),         to_vector(model["subject_variance"]),
                      to_vector(model["subject_weight"]), model["unit"],
                      model["weigh_by_variance"],         to_vector(model["rescued_weight"]),
                      model["repeat_correlation"]};
  const auto residual = [&](int v, int i, int j) {
    return votes.score[v] - fit.response.mean(i, j);
  };
  if (term == "residual") return for_each_vote(votes, threads, residual);
  if (term == "fitted") {
    return for_each_vote(votes, threads,
                         [&](int /*v*/, int i, int j) { return fit.response.mean(i, j); });
  }
  if (term == "sd") {
    return for_each_vote(votes, threads, [&](int /*v*/, int i, int j) { return fit.sd(i, j); });
  }
  if (term == "standard_residual") {
    return for_each_vote(votes, threads,
                         [&](int v, int i, int j) { return residual(v, i, j) / fit.sd(i, j); });
  }
  using Numbers = Eigen::Map<const Integers>;
  Vector repetitions;
  if (fit.repeat_correlation > 0)
    repetitions = rows_sharing(
        interaction(Numbers(votes.stimulus, votes.size), Numbers(votes.subject, votes.size)));
  return for_each_vote(votes, threads, [&](int v, int i, int j) {
    return fit.weight(i, j, repetitions.size() > 0 ? repetitions[v] : 1);
  });
}
