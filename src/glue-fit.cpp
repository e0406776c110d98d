#include <string>

#include "core/contrasts/sensitivity.h"
#include "core/distributions.h"
#include "core/means.h"
#include "core/methods/fit.h"
#include "glue.h"

using namespace opinionscores;
using Rcpp::_;

namespace {

FitOptions to_fit_options(const Rcpp::List& settings) {
  FitOptions options;
  options.method = Rcpp::as<std::string>(settings["method"]);
  options.remove_bias = settings["remove_bias"];
  options.excluded = to_flags(settings["excluded"]);
  options.minority = to_flags(settings["minority"]);
  options.provisional = to_flags(settings["provisional"]);
  options.find_outlying = settings["find_outlying"];
  const Rcpp::NumericVector scale = settings["scale"];
  if (scale.size() == 2) {
    options.scale_low = scale[0];
    options.scale_high = scale[1];
  }
  options.tolerance = settings["tolerance"];
  options.max_iterations = settings["max_iterations"];
  options.accelerate = settings["accelerate"];
  options.content = to_numbers(settings["content"]);
  return options;
}

Rcpp::RObject link_to_r(const Link& link) {
  if (link.level.size() == 0) return R_NilValue;
  return Rcpp::List::create(_["level"] = to_r(link.level), _["slope"] = to_r(link.slope),
                            _["widening"] = to_r(link.widening),
                            _["precision"] = to_r(link.precision), _["shift"] = to_r(link.shift),
                            _["flatness"] = link.flatness);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_fit(const Rcpp::List& index, const Rcpp::List& settings, int threads) {
  const Fit fit = fit_scores(borrow_votes(index), to_fit_options(settings), r_runtime(threads));

  return Rcpp::List::create(
      _["stimuli"] = Rcpp::List::create(
          _["n"] = to_r(fit.votes_used), _["estimate"] = to_r(fit.quality),
          _["error"] = to_r(fit.quality_error), _["df"] = to_r(fit.quality_df),
          _["noise_error"] = to_r(fit.noise_error), _["stimulus_error"] = to_r(fit.stimulus_error),
          _["scatter"] = to_r(fit.scatter), _["group"] = to_r(Integers(fit.group + 1)),
          _["rescued"] = to_r(fit.rescued)),
      _["subjects"] = Rcpp::List::create(
          _["n"] = to_r(fit.votes_cast), _["bias"] = to_r(fit.bias),
          _["bias_error"] = to_r(fit.bias_error), _["bias_df"] = to_r(fit.bias_df),
          _["inconsistency"] = to_r(fit.inconsistency),
          _["inconsistency_df"] = to_r(fit.inconsistency_df), _["weight"] = to_r(fit.weight),
          _["weight_df"] = to_r(fit.weight_df), _["collapsed"] = to_r(fit.collapsed),
          _["outlying"] = to_r(fit.outlying)),
      _["contents"] = Rcpp::List::create(_["ambiguity"] = to_r(fit.ambiguity),
                                         _["ambiguity_error"] = to_r(fit.ambiguity_error)),
      _["link"] = link_to_r(fit.link),
      _["model"] = Rcpp::List::create(
          _["weight_unit"] = to_r(fit.weight_unit), _["bias_sd"] = fit.bias_sd,
          _["repeat_correlation"] = fit.repeat_correlation,
          _["log_likelihood"] = to_r(fit.log_likelihood), _["parameters"] = fit.parameters,
          _["nbic"] = to_r(fit.nbic), _["iterations"] = fit.iterations,
          _["converged"] = fit.converged, _["saturated"] = fit.saturated,
          _["noise_free"] = fit.noise_free, _["confounded"] = fit.confounded,
          _["weakly_linked"] = fit.weakly_linked));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_approximate_shifts(const Rcpp::List& index, const Rcpp::IntegerVector& group,
                                   const Rcpp::NumericVector& bias,
                                   const Rcpp::NumericVector& weight,
                                   const Rcpp::LogicalVector& outlying) {
  const Shifts shifts = approximate_shifts(borrow_votes(index), to_numbers(group), to_vector(bias),
                                           to_vector(weight), to_flags(outlying));
  return Rcpp::List::create(_["from"] = to_r(shifts.from), _["everyone"] = to_r(shifts.everyone),
                            _["strict"] = to_r(shifts.strict));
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
