// What a method is given and what it returns.
#pragma once

#include <string>

#include "../groups.h"

namespace opinionscores {

struct FitOptions {
  std::string method;
  bool remove_bias = false;    // first, as P.913 does
  Flags excluded;              // for each subject
  Flags minority;              // subjects who honestly differ, whom no weight may silence
  Flags provisional;           // the excluded who score a stimulus that no kept subject rated
  bool find_outlying = false;  // for the check of sensitivity
  double tolerance = 1e-8;
  int max_iterations = 1000;
  bool accelerate = true;
  Vector scale;      // its two ends, for the methods that use them
  Integers content;  // of each stimulus, likewise
};

// For a method whose bias does not add to its quality: the same fit as levels and shifts, which do
// add. None of it has a unit.
struct Link {
  Vector level;      // of each stimulus
  Vector slope;      // of its quality against its level, with the level in the unit of the weights
  Vector widening;   // of its standard errors and that slope, over those at the estimate itself
  Vector precision;  // of its votes, beside their subjects' inconsistency
  Vector shift;      // of each subject
  double flatness = kUnknown;
};

// Every figure starts unknown, and a method fills in those that it has. A half-width is a standard
// error times Student's t on its degrees of freedom, which are infinite for a normal interval.
struct Fit {
  explicit Fit(const Design& design);

  // For each stimulus.
  Vector quality;
  Vector quality_se;
  Vector quality_df;
  Vector noise_se;     // the part of the standard error that no other stimulus shares
  Vector stimulus_se;  // from the scatter of the stimulus's own residuals
  Vector scatter;      // of its votes, for the methods that model no subject
  Integers votes_used;
  Integers group;
  Flags rescued;  // scored from the votes of excluded subjects

  // For each subject.
  Vector bias;
  Vector bias_se;
  Vector bias_df;
  Vector inconsistency;
  Vector inconsistency_df;
  Vector weight;     // relative to the mean subject's
  Vector weight_df;  // behind the weight; infinite where that is not estimated
  Integers votes_cast;
  Flags collapsed;
  Flags outlying;  // kept, though the rule "zscore" would reject them

  // For each content.
  Vector ambiguity;
  Vector ambiguity_se;  // the square root of the standard error of the squared ambiguity

  Link link;
  // Completes the link once excluded subjects have a bias and rescued stimuli a quality.
  std::function<void(Fit&)> place_the_rest = [](Fit& /*fit*/) {};

  double weight_unit = kUnknown;  // the standard deviation of a vote whose weight is 1
  double bias_sd = kInfinity;     // of the population of subjects, where one is assumed
  double repeat_correlation = 0;  // between one subject's votes on one stimulus
  double log_likelihood = kUnknown;
  double likelihood_votes = 0;  // how many densities the likelihood multiplies
  double parameters = 0;
  double nbic = kUnknown;
  int iterations = 0;
  bool converged = true;
  bool saturated = false;      // no vote is left over to measure the noise with
  bool noise_free = false;     // the model fits every vote exactly
  bool confounded = false;     // bias cannot be told from noise
  bool weakly_linked = false;  // and too large for exact intervals
};

// A method works in the design's own unit, and may change the design.
using Method = Fit (*)(Design& design, const Groups& groups, const FitOptions& options);

// Each method's file calls this once, to initialise a constant.
bool register_method(const char* name, Method method) noexcept;

// Removes bias, excludes subjects, runs the method, and returns its fit in the caller's unit.
Fit fit_scores(const Votes& votes, const FitOptions& options, const Runtime& runtime);

}  // namespace opinionscores
