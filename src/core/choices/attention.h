// Which subjects choose without regard to the stimuli.
#pragma once

#include "scale.h"

namespace opinionscores::choices {

// For each subject.
struct Attention {
  Vector agreement;  // the share of their choices, ties aside, that side with the others' scale
  Vector careless;   // the probability that they choose at random, or always one side
  Vector following;  // and that they follow the panel; both are unknown on too few choices
  Integers habit;    // which fits best: kFirst, kSecond, or kTie for neither side
  Integers spared;   // see mixture.h
  Flags excluded;
  bool has_consensus;  // for the panel: its subjects agree with each other beyond chance
};

// Against the scale of the subjects who are not `excluded`. `condition` numbers each stimulus's.
Attention describe_attention(const Choices& choices, const Integers& condition,
                             const Flags& excluded, const Runtime& runtime);

// Excludes the `named` and those who are shown to be careless, and looks again until that stands.
Attention screen_attention(const Choices& choices, const Integers& condition, const Flags& named,
                           const Runtime& runtime);

}  // namespace opinionscores::choices
