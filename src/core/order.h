// Ordering and picking the elements of an array. Eigen's own indexing needs its version 3.4.
#ifndef OPINIONSCORES_CORE_ORDER_H_
#define OPINIONSCORES_CORE_ORDER_H_

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "types.h"

namespace opinionscores {

inline std::vector<int> rising_order(const Vector& x) {
  std::vector<int> order(x.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int j, int k) { return x[j] < x[k]; });
  return order;
}

template <class Array>
typename Array::PlainObject pick(const Array& x, const std::vector<int>& places) {
  typename Array::PlainObject picked(places.size());
  for (Eigen::Index k = 0; k < picked.size(); ++k) picked[k] = x[places[k]];
  return picked;
}

// Of the values that are known.
inline double median(Vector x) {
  double* const end =
      std::remove_if(x.data(), x.data() + x.size(), [](double y) { return std::isnan(y); });
  const Eigen::Index n = end - x.data();
  if (n == 0) return kUnknown;
  double* const middle = x.data() + n / 2;
  std::nth_element(x.data(), middle, end);
  return n % 2 == 1 ? *middle : (*std::max_element(x.data(), middle) + *middle) / 2;
}

// The value nearest to the share p of the way through those that are `counted`; unknown if none is.
inline double quantile(const Vector& x, const Flags& counted, double p) {
  std::vector<double> values;
  values.reserve(x.size());
  for (Eigen::Index k = 0; k < x.size(); ++k) {
    if (counted[k]) values.push_back(x[k]);
  }
  if (values.empty()) return kUnknown;
  const auto at = values.begin() + std::lround(p * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

inline double quantile(const Vector& x, double p) {
  return quantile(x, Flags::Constant(x.size(), true), p);
}

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_ORDER_H_
