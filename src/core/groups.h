// The parts of a test that share no subject or stimulus.
#pragma once

#include "design.h"
#include "mixed/groupings.h"

namespace opinionscores {

// Groups are numbered from 0. A subject or stimulus without votes is in group -1.
struct Groups {
  explicit Groups(const Design& design);

  int count() const { return static_cast<int>(subjects.size()); }
  // The share of the biases' degrees of freedom that is left once each group is centred.
  double free_share() const { return 1 - count() / subjects.sum(); }
  // For each group, the mean of a value of its subjects.
  Vector mean(const Vector& value) const { return sum_by_level(of_subject, value) / subjects; }
  void centre(Vector& value) const { value -= at_levels(mean(value), of_subject); }
  // Moves each group's mean bias into its qualities. The votes cannot place one group against
  // another, so the groups are taken to be equally severe.
  void centre(Vector& bias, Vector& quality) const {
    quality += at_levels(mean(bias), of_stimulus);
    centre(bias);
  }

  Integers of_subject;
  Integers of_stimulus;
  Vector subjects;  // how many each group has
};

}  // namespace opinionscores
