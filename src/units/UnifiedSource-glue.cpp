// Compiled together; see src/Makevars.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "../glue-bytes.cpp"
#include "../glue-choices.cpp"
#include "../glue-contrasts.cpp"
#include "../glue-fit.cpp"
#include "../glue-labels.cpp"
#include "../glue-mixed.cpp"
#include "../glue-screen.cpp"
#include "../glue-study.cpp"
#include "../glue-votes.cpp"
// NOLINTEND(bugprone-suspicious-include)
