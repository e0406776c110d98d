// Which subjects choose without regard to the stimuli.
#ifndef OPINIONSCORES_CORE_CHOICES_ATTENTION_H_
#define OPINIONSCORES_CORE_CHOICES_ATTENTION_H_

#include "scale.h"

namespace opinionscores::choices {

// For each subject.
struct Attention {
  Vector agreement;  // the share of their choices, ties aside, that side with the others' scale
  Vector careless;   // the chance that they choose at random, or always one side
  Integers habit;    // which of these fits best: kFirst, kSecond, or kTie for neither side
  Flags opposed;     // they clearly prefer what the others do not
  Flags excluded;
};

// Against the scale of the subjects who are not `excluded`. `condition` numbers each stimulus's.
Attention describe_attention(const Choices& choices, const Integers& condition,
                             const Flags& excluded, const Runtime& runtime);

// Excludes the `named` and those who are likely careless, and looks again until that stands.
Attention screen_attention(const Choices& choices, const Integers& condition, const Flags& named,
                           const Runtime& runtime);

}  // namespace opinionscores::choices

#endif  // OPINIONSCORES_CORE_CHOICES_ATTENTION_H_
