// The precision and power of a test that is yet to be run.
#pragma once

#include "../types.h"

namespace opinionscores {

// The standard deviations of the mixed model's terms.
struct Components {
  double noise;
  double subject_by_condition;
  double content_by_condition;
  double subject_by_content;
};

struct PlanSettings {
  Components components;
  double conditions = 2;  // over which the variances are moderated; with 2 each pair has its own
  double level = 0.95;
  double power = 0.8;  // with which the smallest difference is found
};

struct TestSize {
  double subjects;  // may be infinite, and then so is `votes`
  double contents;
  double votes;  // the subjects who rate a content under a condition
};

// For the difference of two conditions. All is unknown if a component is.
struct Prospect {
  double half_width = kUnknown;
  double smallest_difference = kUnknown;
  double power = kUnknown;
};

Prospect plan_difference(const PlanSettings& settings, const TestSize& size, double difference);

// The median half-width of stimuli with `votes` each, from the standard errors and degrees of
// freedom that a pilot's stimuli have with theirs.
double plan_stimulus(const Vector& se, const Vector& df, const Vector& pilot_votes, double votes,
                     double level);

}  // namespace opinionscores
