#include "core/contrasts/sensitivity.h"
#include "core/means.h"
#include "core/methods/fit.h"
#include "glue.h"

using namespace opinionscores;

namespace {

FitOptions to_fit_options(const Rcpp::List& settings) {
  return {Rcpp::as<std::string>(settings["method"]),
          settings["remove_bias"],
          to_flags(settings["excluded"]),
          to_flags(settings["minority"]),
          to_flags(settings["provisional"]),
          settings["find_outlying"],
          settings["tolerance"],
          settings["max_iterations"],
          settings["accelerate"],
          to_vector(settings["scale"]),
          to_numbers(settings["content"])};
}

Rcpp::RObject link_to_r(const Link& link) {
  if (link.level.size() == 0) return R_NilValue;
  return named_list({{"level", link.level},
                     {"slope", link.slope},
                     {"widening", link.widening},
                     {"precision", link.precision},
                     {"shift", link.shift},
                     {"flatness", link.flatness}});
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_fit(const Rcpp::List& index, const Rcpp::List& settings, int threads) {
  const Fit fit = fit_scores(borrow_votes(index), to_fit_options(settings), r_runtime(threads));

  return named_list({{"stimuli", named_list({{"n", fit.votes_used},
                                             {"estimate", fit.quality},
                                             {"error", fit.quality_se},
                                             {"df", fit.quality_df},
                                             {"noise_error", fit.noise_se},
                                             {"stimulus_error", fit.stimulus_se},
                                             {"scatter", fit.scatter},
                                             {"group", Integers(fit.group + 1)},
                                             {"rescued", fit.rescued}})},
                     {"subjects", named_list({{"n", fit.votes_cast},
                                              {"bias", fit.bias},
                                              {"bias_error", fit.bias_se},
                                              {"bias_df", fit.bias_df},
                                              {"inconsistency", fit.inconsistency},
                                              {"inconsistency_df", fit.inconsistency_df},
                                              {"weight", fit.weight},
                                              {"weight_df", fit.weight_df},
                                              {"collapsed", fit.collapsed},
                                              {"outlying", fit.outlying}})},
                     {"contents", named_list({{"ambiguity", fit.ambiguity},
                                              {"ambiguity_error", fit.ambiguity_se}})},
                     {"link", link_to_r(fit.link)},
                     {"model", named_list({{"weight_unit", fit.weight_unit},
                                           {"bias_sd", fit.bias_sd},
                                           {"repeat_correlation", fit.repeat_correlation},
                                           {"log_likelihood", fit.log_likelihood},
                                           {"parameters", fit.parameters},
                                           {"nbic", fit.nbic},
                                           {"iterations", fit.iterations},
                                           {"converged", fit.converged},
                                           {"saturated", fit.saturated},
                                           {"noise_free", fit.noise_free},
                                           {"confounded", fit.confounded},
                                           {"weakly_linked", fit.weakly_linked}})}});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_approximate_shifts(const Rcpp::List& index, const Rcpp::IntegerVector& group,
                                   const Rcpp::NumericVector& bias,
                                   const Rcpp::NumericVector& weight,
                                   const Rcpp::LogicalVector& outlying) {
  const Shifts shifts = approximate_shifts(borrow_votes(index), to_numbers(group), to_vector(bias),
                                           to_vector(weight), to_flags(outlying));
  return named_list(
      {{"from", shifts.from}, {"everyone", shifts.everyone}, {"strict", shifts.strict}});
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_mean_bias(const Rcpp::List& index, int threads) {
  Design design(borrow_votes(index), r_runtime(threads));
  return to_r(Vector(remove_bias(design) * design.scale.unit));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_t_multiplier(double level, const Rcpp::NumericVector& df) {
  return to_r(t_multiplier(level, to_vector(df)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_sd_interval(double level, const Rcpp::NumericVector& sd,
                            const Rcpp::NumericVector& df) {
  return to_r(sd_interval(level, to_vector(sd), to_vector(df)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_root_interval(double level, const Rcpp::NumericVector& sd,
                              const Rcpp::NumericVector& error) {
  return to_r(root_interval(level, to_vector(sd), to_vector(error)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_two_sided_p(const Rcpp::NumericVector& t, const Rcpp::NumericVector& df) {
  return to_r(two_sided_p(to_vector(t), to_vector(df)));
}
