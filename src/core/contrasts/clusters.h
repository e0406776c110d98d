// Cluster-robust variances. An estimate's error is a sum of parts, one for each cluster of votes
// (a subject, say), and the clusters are independent.
#ifndef OPINIONSCORES_CORE_CONTRASTS_CLUSTERS_H_
#define OPINIONSCORES_CORE_CONTRASTS_CLUSTERS_H_

#include <algorithm>
#include <cmath>
#include <vector>

#include "crossed-variance.h"

namespace opinionscores {

struct Cluster {
  int id;
  double part;
};

// The clusters of one estimate.
struct Clusters {
  void add(int id, double part, double share) {
    members.push_back({id, part});
    squares += square(part);
    concentration += square(share);
    fourth_powers += square(square(share));
  }

  // Parts are measured from the estimate, not from the truth, which leaves this much of a variance.
  double retained() const { return 1 - concentration; }
  // A few large clusters tell little. Satterthwaite's count is 1 / concentration if a part is
  // noise, and concentration^2 / fourth_powers if it is taste; this is their geometric mean.
  double df() const { return std::max(1.0, std::sqrt(concentration / fourth_powers) - 1); }

  std::vector<Cluster> members;
  double squares = 0;
  double concentration = 0;  // 1 / n for n clusters of equal share
  double fourth_powers = 0;
};

// Adds up three values by cluster, and hands them over in time proportional to their number.
class ClusterTally {
 public:
  explicit ClusterTally(int ids)
      : sums_(Eigen::Array3Xd::Zero(3, ids)), is_seen_(Flags::Constant(ids, false)) {}

  void add(int id, const Eigen::Array3d& values) {
    if (!is_seen_[id]) seen_.push_back(id);
    is_seen_[id] = true;
    sums_.col(id) += values;
  }

  template <class Take>
  void drain(const Take& take) {
    for (const int id : seen_) {
      take(id, Eigen::Array3d(sums_.col(id)));
      sums_.col(id).setZero();
      is_seen_[id] = false;
    }
    seen_.clear();
  }

 private:
  Eigen::Array3Xd sums_;
  Flags is_seen_;
  std::vector<int> seen_;
};

// What two estimates have in common: the product of their parts, and the share of their clusters.
struct Overlap {
  double product = 0;
  double share = 0;
};

// Matches two lists of clusters in time proportional to their length.
class ClusterMatcher {
 public:
  explicit ClusterMatcher(int ids) : part_(Vector::Constant(ids, kUnknown)) {}

  Overlap match(const std::vector<Cluster>& first, const std::vector<Cluster>& second) {
    Overlap overlap;
    for (const Cluster& cluster : first) part_[cluster.id] = cluster.part;
    for (const Cluster& cluster : second) {
      if (std::isnan(part_[cluster.id])) continue;
      overlap.product += part_[cluster.id] * cluster.part;
      ++overlap.share;
    }
    for (const Cluster& cluster : first) part_[cluster.id] = kUnknown;
    overlap.share /= static_cast<double>(std::max(first.size(), second.size()));
    return overlap;
  }

 private:
  Vector part_;
};

// The variance of a sum of estimates, each times a coefficient k. For a pair, k is their product.
class ContrastVariance {
 public:
  void add_term(double k, const Clusters& clusters) {
    const double variance = square(k) * clusters.squares / clusters.retained();
    sum_ += variance;
    apart_ += variance;
    welch_ += square(variance) / clusters.df();
    least_df_ = std::min(least_df_, clusters.df());
  }

  void add_pair(double k, const Clusters& first, const Clusters& second, const Overlap& shared) {
    sum_ += 2 * k * shared.product / std::sqrt(first.retained() * second.retained());
    shared_ += std::abs(k) * shared.share;
    pairs_ += std::abs(k);
  }

  // From Welch's degrees of freedom where no cluster is shared to the paired ones where all are.
  Variance result() const {
    const double welch = welch_ > 0 ? square(apart_) / welch_ : least_df_;
    return {std::max(0.0, sum_), welch + (least_df_ - welch) * (pairs_ > 0 ? shared_ / pairs_ : 1)};
  }

 private:
  double sum_ = 0;
  double apart_ = 0;
  double welch_ = 0;
  double least_df_ = kInfinity;
  double shared_ = 0;
  double pairs_ = 0;
};

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_CONTRASTS_CLUSTERS_H_
