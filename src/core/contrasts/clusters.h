// Cluster-robust variances. An estimate's error is a sum of parts, one for each cluster of votes
// (a subject, say), and the clusters are independent.
#pragma once

#include "../linear/matrices.h"
#include "../means.h"
#include "../mixed/groupings.h"
#include "crossed-variance.h"

namespace opinionscores {

// How each vote of a design with weights enters its stimulus's mean.
struct VoteShares {
  explicit VoteShares(const Design& design)
      : stimulus(design.stimulus_of_votes()),
        share(design.weight / at_levels(total_weights(design), stimulus)),
        mean(stimulus_means(design)),
        residual(design.score - at_levels(mean, stimulus)) {}

  Integers stimulus;
  Vector share;
  Vector mean;  // of each stimulus
  Vector residual;
};

// Some estimates, each with its coefficient.
using Contrast = std::vector<std::pair<int, double>>;

// What two estimates have in common: the product of their parts, and the share of their clusters.
struct Overlap {
  double product = 0;
  double share = 0;
};

// The matrices have a row for each estimate and a column for each cluster.
struct Clusters {
  // From each vote's estimate and cluster, its share in that estimate, and its deviation from it.
  Clusters(const Integers& estimate, const Integers& cluster, const Vector& share,
           const Vector& deviation, int estimates, int clusters)
      : shares(tabulate(estimate, cluster, share, estimates, clusters)),
        parts(tabulate(estimate, cluster, share * deviation, estimates, clusters)),
        squares(row_squares(parts)),
        concentration(row_squares(shares)),
        df(((concentration / row_squares(shares.cwiseAbs2())).sqrt() - 1).max(1.0)) {}

  double count(int a) const { return static_cast<double>(parts.row(a).nonZeros()); }
  // Parts are measured from the estimate, not from the truth, which leaves this much of a variance.
  double retained(int a) const { return 1 - concentration[a]; }

  Overlap overlap(int a, int b) const {
    Overlap common;
    Sparse::InnerIterator second(parts, b);
    for (Sparse::InnerIterator first(parts, a); first; ++first) {
      while (second && second.index() < first.index()) ++second;
      if (!second || second.index() > first.index()) continue;
      common.product += first.value() * second.value();
      ++common.share;
    }
    return {common.product, common.share / std::max(count(a), count(b))};
  }

  // From Welch's degrees of freedom where no cluster is shared to the paired ones where all are.
  Variance variance(const Contrast& contrast) const {
    double own = 0;
    double uncertainty = 0;
    double least_df = kInfinity;
    double between = 0;
    double shared = 0;
    double pairs = 0;
    for (const auto& [a, k] : contrast) {
      own += square(k) * squares[a] / retained(a);
      uncertainty += square(square(k) * squares[a] / retained(a)) / df[a];
      least_df = std::min(least_df, df[a]);
      for (const auto& [b, l] : contrast) {
        if (b >= a) continue;
        const Overlap common = overlap(a, b);
        between += 2 * k * l * common.product / std::sqrt(retained(a) * retained(b));
        shared += std::abs(k * l) * common.share;
        pairs += std::abs(k * l);
      }
    }
    const double welch = uncertainty > 0 ? square(own) / uncertainty : least_df;
    return {std::max(0.0, own + between),
            welch + (least_df - welch) * (pairs > 0 ? shared / pairs : 1)};
  }

  Sparse shares;
  Sparse parts;
  Vector squares;
  Vector concentration;  // 1 / n for n clusters of equal share
  // A few large clusters tell little. Satterthwaite's count is 1 / sum(share^2) if a part is noise,
  // and sum(share^2)^2 / sum(share^4) if it is an interaction; this is their geometric mean,
  // less 1.
  Vector df;
};

}  // namespace opinionscores
