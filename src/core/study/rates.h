// The change in rate at equal quality, and in quality at equal rate, between two codecs.
#pragma once

#include "jackknife.h"

namespace opinionscores {

struct RateStudy {
  // For each stimulus.
  Vector rate;              // positive
  Vector score;             // higher is better
  Vector se;                // may be unknown
  Integers curve;           // from 0; a curve is one content under one codec
  Integers ladder;          // its resolution, from 0
  Eigen::ArrayXXd without;  // the scores without each part of the panel, a column each

  // For each pair of curves.
  Integers tested;    // a curve, or -1 if there is none
  Integers baseline;  // likewise
  Integers family;    // from 0: the pairs of a family differ only in their content

  bool independent = false;  // there is no panel: the scores' errors are taken as independent
  bool classic = false;
  double level = 0.95;
};

// Why a figure or its interval is unknown.
enum class Obstacle {
  kNone,
  kNoCurve,
  kFewRates,
  kNotRising,
  kFlat,
  kQualitiesApart,
  kRatesApart,
  kFewSubjects,
  kNoContent,
  kOneContent,
  kSameRates
};

struct Change {
  Interval interval;
  Obstacle obstacle = Obstacle::kNone;
  int contents = 0;
  // The range that the change is a mean over.
  double from = kUnknown;
  double to = kUnknown;
  int extrapolated = 0;  // how many of the contents needed a curve to be extended
};

struct DrawnCurve {
  Vector rate;
  Vector score;
  bool misfit = false;  // its scores fall by more than their standard errors allow
};

struct RateComparison {
  // For each pair, and then for each family.
  std::vector<Change> rate;  // in per cent
  std::vector<Change> quality;
  std::vector<DrawnCurve> curves;
};

RateComparison compare_rates(const RateStudy& study, const Runtime& runtime);

}  // namespace opinionscores
