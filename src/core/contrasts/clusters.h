// Cluster-robust variances. An estimate's error is a sum of parts, one for each cluster of votes
// (a subject, say), and the clusters are independent.
#ifndef OPINIONSCORES_CORE_CONTRASTS_CLUSTERS_H_
#define OPINIONSCORES_CORE_CONTRASTS_CLUSTERS_H_

#include <algorithm>
#include <cmath>
#include <vector>

#include "../types.h"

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

struct Overlap {
  double product = 0;
  int shared = 0;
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
      ++overlap.shared;
    }
    for (const Cluster& cluster : first) part_[cluster.id] = kUnknown;
    return overlap;
  }

 private:
  Vector part_;
};

// The variance of a difference, from the two sums of squares, their product, and what each retains.
inline double difference_variance(double first, double first_retained, double second,
                                  double second_retained, double product) {
  return first / first_retained + second / second_retained -
         2 * product / std::sqrt(first_retained * second_retained);
}

// Welch and Satterthwaite's degrees of freedom for the sum of two independent variances.
inline double pooled_df(double first, double first_df, double second, double second_df) {
  return square(first + second) / (square(first) / first_df + square(second) / second_df);
}

// From Welch's degrees of freedom where no cluster is shared to the paired ones where all are.
inline double difference_df(const Clusters& first, const Clusters& second, const Overlap& overlap) {
  const double paired = std::min(first.df(), second.df());
  if (!(first.squares + second.squares > 0)) return paired;
  const double welch = pooled_df(first.squares / first.retained(), first.df(),
                                 second.squares / second.retained(), second.df());
  const auto most = static_cast<double>(std::max(first.members.size(), second.members.size()));
  return welch + (paired - welch) * overlap.shared / most;
}

}  // namespace opinionscores

#endif  // OPINIONSCORES_CORE_CONTRASTS_CLUSTERS_H_
