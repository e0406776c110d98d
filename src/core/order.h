// Ordering, searching and picking. Eigen's own indexing needs its version 3.4.
#pragma once

#include <numeric>

#include "types.h"

namespace opinionscores {

inline std::vector<int> rising_order(const Vector& x) {
  std::vector<int> order(x.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int j, int k) { return x[j] < x[k]; });
  return order;
}

// Each value's place in that order.
inline Integers places_in_order(const Vector& x) {
  const std::vector<int> order = rising_order(x);
  Integers place(x.size());
  for (int k = 0; k < x.size(); ++k) place[order[k]] = k;
  return place;
}

// Values within `tie` share their mean rank. Only those in `order`, which rises, are ranked.
inline Vector ranks(const Vector& x, const std::vector<int>& order, double tie = 0) {
  Vector rank(x.size());
  for (std::size_t from = 0, to = 0; from < order.size(); from = to) {
    while (to < order.size() && x[order[to]] - x[order[from]] <= tie) ++to;
    for (std::size_t k = from; k < to; ++k) rank[order[k]] = static_cast<double>(from + to) / 2;
  }
  return rank;
}

inline Vector ranks(const Vector& x, double tie = 0) { return ranks(x, rising_order(x), tie); }

inline std::vector<int> which(const Flags& chosen) {
  std::vector<int> places;
  for (int k = 0; k < chosen.size(); ++k) {
    if (chosen[k]) places.push_back(k);
  }
  return places;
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

// The value nearest to the share p of the way through; unknown if there is none.
inline double quantile(Vector x, double p) {
  if (x.size() == 0) return kUnknown;
  double* const at = x.data() + std::lround(p * static_cast<double>(x.size() - 1));
  std::nth_element(x.data(), at, x.data() + x.size());
  return *at;
}

// The point from `low` to `high` at which is_below(x) stops being true, to so many binary digits.
template <class IsBelow>
double bisect(double low, double high, const IsBelow& is_below,
              int digits = std::numeric_limits<double>::digits) {
  for (int digit = 0; digit < digits; ++digit) {
    const double middle = (low + high) / 2;
    (is_below(middle) ? low : high) = middle;
  }
  return low;
}

}  // namespace opinionscores
