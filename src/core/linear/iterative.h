// For systems too large to factorise: conjugate gradients, and the random signs from which the
// covariance of a solution is simulated.
#pragma once

#include <cstdint>

#include "../types.h"

namespace opinionscores {

// A row for each of K right-hand sides, which share every walk over the matrix.
template <int K>
using Sides = Eigen::Array<double, K, Eigen::Dynamic>;

// A side is solved once r' M^-1 r is at most `gain` squared times its first value, or `least`.
struct Stopping {
  double gain;
  double least;
  int most_steps;
};

// Adds the solution of A x = residual to `solution`. times(x) is A x, and precondition(r) is
// M^-1 r. Eigen's solver would need A as a matrix, and takes one side at a time. False if it stops
// short.
template <int K, class Times, class Precondition>
bool conjugate_gradients(Sides<K> residual, const Times& times, const Precondition& precondition,
                         const Stopping& stopping, Sides<K>& solution) {
  using Each = Eigen::Array<double, K, 1>;
  Sides<K> direction = precondition(residual);
  Each size = (residual * direction).rowwise().sum();
  const Each goal = (square(stopping.gain) * size).max(stopping.least);
  for (int step = 0; step < stopping.most_steps && (size > goal).any(); ++step) {
    const Sides<K> image = times(direction);
    const Each curvature = (direction * image).rowwise().sum();
    const Each length = (size > goal && curvature > 0).select(size / curvature, 0.0);
    if ((length == 0).all()) break;
    solution += direction.colwise() * length;
    residual -= image.colwise() * length;
    const Sides<K> scaled = precondition(residual);
    const Each next_size = (residual * scaled).rowwise().sum();
    const Each momentum = (length > 0).select(next_size / size, 0.0);
    direction = scaled + direction.colwise() * momentum;
    size = next_size;
  }
  return (size <= goal).all();
}

// K signs that depend on nothing but the three keys, by the finaliser of SplitMix64.
template <int K>
Eigen::Array<double, K, 1> random_signs(int batch, int first_key, int second_key) {
  std::uint64_t bits = 1;
  for (const int key : {batch, first_key, second_key}) {
    bits += key;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    bits ^= bits >> 31U;
  }
  Eigen::Array<double, K, 1> signs;
  for (int k = 0; k < K; ++k) signs[k] = 2 * static_cast<double>((bits >> k) & 1U) - 1;
  return signs;
}

}  // namespace opinionscores
