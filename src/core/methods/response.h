// How a method makes a vote from its stimulus j and its subject i.
#ifndef OPINIONSCORES_CORE_METHODS_RESPONSE_H_
#define OPINIONSCORES_CORE_METHODS_RESPONSE_H_

#include <utility>

#include "../types.h"
#include "bounded-scale.h"

namespace opinionscores {

class Response {
 public:
  virtual ~Response() = default;

  virtual double mean(int i, int j) const = 0;
  // What the vote's place on the scale multiplies its variance by, and its weight.
  virtual double variance_factor(int i, int j) const = 0;
  virtual double weight_factor(int i, int j) const = 0;
};

class AdditiveResponse : public Response {
 public:
  AdditiveResponse(Vector quality, Vector bias)
      : quality_(std::move(quality)), bias_(std::move(bias)) {}

  double mean(int i, int j) const override { return quality_[j] + bias_[i]; }
  double variance_factor(int /*i*/, int /*j*/) const override { return 1; }
  double weight_factor(int /*i*/, int /*j*/) const override { return 1; }

 private:
  Vector quality_;
  Vector bias_;
};

// The model of bounded.cpp. Weights are for the level, on which bias adds to quality.
class BoundedResponse : public Response {
 public:
  BoundedResponse(double low, double high, Vector level, Vector shift, Vector precision)
      : low_(low),
        high_(high),
        level_(std::move(level)),
        shift_(std::move(shift)),
        precision_(std::move(precision)) {}

  double mean(int i, int j) const override { return score_at(place(i, j), low_, high_); }
  double variance_factor(int i, int j) const override {
    return room_at(place(i, j)) / precision_[j];
  }
  // Where the noise could not be measured there is no precision, and the votes count alike.
  double weight_factor(int i, int j) const override {
    return precision_[j] > 0 ? room_at(place(i, j)) * precision_[j] : 1;
  }

 private:
  double place(int i, int j) const { return place_at(level_[j] + shift_[i]); }

  double low_;
  double high_;
  Vector level_;
  Vector shift_;
  Vector precision_;
};

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_METHODS_RESPONSE_H_
