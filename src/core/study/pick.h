// Ordering and picking the elements of an array. Eigen's own indexing needs its version 3.4.
#ifndef OPINIONSCORES_CORE_STUDY_PICK_H_
#define OPINIONSCORES_CORE_STUDY_PICK_H_

#include <algorithm>
#include <cmath>
#include <numeric>

#include "../types.h"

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
  std::sort(x.data(), end);
  return n == 0 ? kUnknown : (x[(n - 1) / 2] + x[n / 2]) / 2;
}

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_STUDY_PICK_H_
