// Rising curves through the scores of one content at several rates.
#pragma once

#include "../cubic.h"

namespace opinionscores {

// PCHIP: the piecewise cubic through points whose x rises strictly.
class Pchip {
 public:
  Pchip(Vector x, Vector y);

  const Vector& x() const { return x_; }
  const Vector& y() const { return y_; }

  // Arguments lie within the curve's range.
  double at(double x) const;
  double area(double from, double to) const { return area_up_to(to) - area_up_to(from); }
  // The integral of x over y, of a curve that never falls and that goes on with this `slope` beyond
  // its ends.
  double inverse_area(double from, double to, double slope) const;

 private:
  double where(double y) const;
  Eigen::Index piece_at(double x) const;
  Cubic piece(Eigen::Index k) const;
  double area_up_to(double x) const;

  Vector x_;
  Vector y_;
  Vector slope_;
};

// The points of one content and one codec.
struct RatePoints {
  Vector log_rate;
  Vector variance;  // of the scores; positive
  Integers ladder;  // the points of one resolution share a number
};

// Prepared once for the points' rates and standard errors, and then applied to many sets of scores.
class CurveFitter {
 public:
  // `spread` is the range of the scores in the whole test, which sets how sharply a curve may bend.
  CurveFitter(const RatePoints& points, double spread);

  Eigen::Index rates() const { return rates_.size(); }
  // The best of the ladders at each rate.
  Pchip fit(const Vector& score) const;
  // The largest distance of a score from its ladder's curve, in standard errors.
  double misfit(const Vector& score) const;

 private:
  struct Ladder {
    Vector log_rate;  // distinct and rising
    Vector weight;
    Eigen::MatrixXd smoother;  // from all scores to this ladder's smoothed ones
    std::vector<int> members;

    Pchip fit(const Vector& score) const;
  };

  RatePoints points_;
  Vector rates_;
  std::vector<Ladder> ladders_;
};

}  // namespace opinionscores
