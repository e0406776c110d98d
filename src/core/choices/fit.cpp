#include "fit.h"

#include <algorithm>
#include <cmath>

#include "sandwich.h"

namespace opinionscores::choices {
namespace {

// 1 / qnorm(0.75): a difference of 1 JOD is chosen 75% of the time.
constexpr double kJodPerProbit = 1.482602218505602;

double unit_of(bool logistic) { return logistic ? 1 : kJodPerProbit; }

std::vector<Contrast> against_origin(const PairDesign& design, const Flags& is_reference) {
  std::vector<Contrast> contrasts;
  contrasts.reserve(is_reference.size());
  for (int a = 0; a < is_reference.size(); ++a) contrasts.push_back({a, kCentre});
  for (const Group& group : design.groups) {
    const auto reference = std::find_if(group.stimuli.begin(), group.stimuli.end(),
                                        [&](int a) { return is_reference[a]; });
    if (reference == group.stimuli.end()) continue;
    for (const int a : group.stimuli) contrasts[a].second = *reference;
  }
  return contrasts;
}

double difference(const PairDesign& design, const Scale& scale, const Contrast& contrast) {
  const auto [a, b] = contrast;
  const int g = design.group[a];
  if (g < 0 || (b != kCentre && design.group[b] != g)) return kUnknown;
  const Vector& quality = scale.groups[g].quality;
  return quality[design.place[a]] - (b == kCentre ? 0 : quality[design.place[b]]);
}

}  // namespace

ChoiceFit fit_choices(const Choices& choices, const ChoiceOptions& options,
                      const Runtime& runtime) {
  const PairDesign design(choices, options.excluded);
  const Scale scale = fit_scale(design, options.scale, runtime);
  std::vector<Contrast> contrasts = against_origin(design, options.is_reference);
  contrasts.insert(contrasts.end(), options.pairs.begin(), options.pairs.end());
  const ScaleErrors errors =
      scale_errors(choices, design, scale, options.sampling, contrasts, runtime);

  const double unit = unit_of(options.scale.logistic);
  const auto estimates = [&](int from, int count) {
    Estimates result{Vector(count), Vector(count), Vector(count)};
    for (int k = 0; k < count; ++k) {
      result.value[k] = unit * difference(design, scale, contrasts[from + k]);
      result.error[k] = unit * std::sqrt(errors.contrasts[from + k].value);
      result.df[k] = errors.contrasts[from + k].df;
    }
    return result;
  };
  ChoiceFit fit;
  fit.quality = estimates(0, choices.n_stimuli);
  fit.pairs = estimates(choices.n_stimuli, static_cast<int>(options.pairs.size()));
  fit.group = design.group;
  fit.choices_used.setZero(choices.n_stimuli);
  fit.separated.setConstant(choices.n_stimuli, false);
  for (std::size_t g = 0; g < design.groups.size(); ++g) {
    const Group& group = design.groups[g];
    for (const Pair& pair : group.pairs) {
      for (const int a : {pair.a, pair.b}) fit.choices_used[group.stimuli[a]] += pair.total();
    }
    for (int a = 0; a < group.size(); ++a) {
      fit.separated[group.stimuli[a]] = scale.groups[g].separated[a];
    }
  }
  const auto shared = [&](double value, const Variance& variance) {
    return Estimates{Vector::Constant(1, std::isnan(variance.value) ? kUnknown : unit * value),
                     Vector::Constant(1, unit * std::sqrt(variance.value)),
                     Vector::Constant(1, variance.df)};
  };
  fit.position_bias = shared(scale.position_bias, errors.position_bias);
  fit.threshold = shared(scale.model.threshold, errors.threshold);
  fit.log_likelihood = scale.log_likelihood;
  fit.parameters = scale.parameters;
  fit.iterations = scale.iterations;
  fit.converged = scale.converged;
  fit.drawn = errors.drawn;
  return fit;
}

Vector chance_of_first(const Vector& difference, bool logistic) {
  const OutcomeModel model{logistic, 0};
  return difference.unaryExpr(
      [&](double d) { return model.terms(d / unit_of(logistic), kFirst).chance; });
}

}  // namespace opinionscores::choices
