#include "distributions.h"

#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>
#include <unordered_map>

namespace opinionscores {
namespace {

namespace math = boost::math;
namespace policies = boost::math::policies;

// By default Boost throws on each of these, and works in long double at several times the cost.
using Policy = policies::policy<
    policies::domain_error<policies::ignore_error>, policies::pole_error<policies::ignore_error>,
    policies::overflow_error<policies::ignore_error>,
    policies::evaluation_error<policies::ignore_error>,
    policies::rounding_error<policies::ignore_error>, policies::promote_double<false>>;
using StudentsT = math::students_t_distribution<double, Policy>;
using ChiSquared = math::chi_squared_distribution<double, Policy>;

// A quantile costs as much as a thousand votes, and degrees of freedom repeat.
template <class Quantile>
Vector for_each_df(const Vector& df, const Quantile& quantile) {
  std::unordered_map<double, double> known;
  Vector result = Vector::Constant(df.size(), kUnknown);
  for (Eigen::Index k = 0; k < df.size(); ++k) {
    if (!(df[k] > 0)) continue;
    const auto [entry, is_new] = known.try_emplace(df[k]);
    if (is_new) entry->second = quantile(df[k]);
    result[k] = entry->second;
  }
  return result;
}

}  // namespace

double t_multiplier(double level, double df) {
  return df > 0 ? -math::quantile(StudentsT(df), (1 - level) / 2) : kUnknown;
}

Vector t_multiplier(double level, const Vector& df) {
  return for_each_df(df, [&](double n) { return t_multiplier(level, n); });
}

Bounds sd_interval(double level, const Vector& sd, const Vector& df) {
  const double tail = (1 - level) / 2;
  const auto low = [&](double n) {
    return std::sqrt(n / math::quantile(math::complement(ChiSquared(n), tail)));
  };
  const auto high = [&](double n) { return std::sqrt(n / math::quantile(ChiSquared(n), tail)); };
  return {sd * for_each_df(df, low), sd * for_each_df(df, high)};
}

Bounds root_interval(double level, const Vector& sd, const Vector& se) {
  const double multiplier = t_multiplier(level, kInfinity);
  const Vector ratio = (sd / se).square();
  return {se * (ratio - multiplier).max(0.0).sqrt(), se * (ratio + multiplier).sqrt()};
}

Vector two_sided_p(const Vector& t, const Vector& df) {
  return t.binaryExpr(df, [](double value, double n) {
    return std::isfinite(value) && n > 0 ? 2 * math::cdf(StudentsT(n), -std::abs(value)) : kUnknown;
  });
}

double f_quantile(double p, double df1, double df2) {
  if (!(df1 > 0 && df2 > 0)) return kUnknown;
  return math::quantile(math::fisher_f_distribution<double, Policy>(df1, df2), p);
}

double digamma(double x) { return math::digamma(x, Policy()); }

double trigamma(double x) { return math::trigamma(x, Policy()); }

}  // namespace opinionscores
