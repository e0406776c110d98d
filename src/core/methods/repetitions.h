// A subject's m repetitions are one vote, their mean, with the variance v^2 (rho + (1 - rho) / m).
// Variances are held for a merged vote of typical size, which the correlation rho hardly moves.
#pragma once

#include "../design.h"

namespace opinionscores {

class Repetitions {
 public:
  // Merges the design's repetitions.
  explicit Repetitions(Design& design) : merged_(design.merge_repetitions()) {
    if (!any()) return;
    mean_inverse_count_ = merged_.count.cast<double>().inverse().mean();
    set_correlation(kFirstCorrelation);
  }

  bool any() const { return merged_.df > 0; }
  int count(int v) const { return any() ? merged_.count[v] : 1; }
  // For each subject, around the means. Empty if no vote was repeated.
  const Vector& squares() const { return merged_.squares; }
  double correlation() const { return correlation_; }
  // A merged vote's precision, over a typical one's.
  double worth(int v) const { return any() ? worth_of_count_[merged_.count[v]] : 1; }
  // Calls pass(worth), which is compiled apart for the usual test, where every worth(v) is 1.
  template <class Pass>
  auto with_worth(const Pass& pass) const {
    return any() ? pass([&](int v) { return worth(v); }) : pass([](int /*v*/) { return 1.0; });
  }
  // A typical merged vote's variance, over a single vote's.
  double typical_factor() const { return typical_factor_; }

  // Sets the scatter within repetitions against each subject's variance.
  void update(const Vector& variance) {
    const double within = (merged_.squares / variance).sum() / merged_.df;
    set_correlation(std::max(0.0, 1 - within / (1 + within * (1 - mean_inverse_count_))));
  }

 private:
  static constexpr double kFirstCorrelation = 0.5;  // only a start, midway

  void set_correlation(double correlation) {
    correlation_ = correlation;
    typical_factor_ = correlation + (1 - correlation) * mean_inverse_count_;
    const int most = merged_.count.maxCoeff();
    const Vector count = Vector::LinSpaced(most + 1, 0, most).max(1.0);
    worth_of_count_ = typical_factor_ / (correlation + (1 - correlation) / count);
  }

  MergedRepetitions merged_;
  double mean_inverse_count_ = 1;
  double correlation_ = 0;
  double typical_factor_ = 1;
  Vector worth_of_count_;
};

}  // namespace opinionscores
