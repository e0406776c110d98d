// The covariance of a mixed model's estimates, moderated towards cluster-robust ones as limma
// moderates variances (Smyth, 2004), and the t and F tests that follow from it.
#pragma once

#include "reml.h"

namespace opinionscores {

// The degrees of freedom that the model counts for, beside a side's own. 0 leaves each contrast its
// own variance, and infinity gives the plain mixed model.
inline constexpr double kPriorDf = 4;
// A moderated variance can come out too small by chance, even negative.
inline constexpr double kLeastShareOfModel = 0.25;

// The covariance of the estimates, clustered on subjects, on contents or on both.
struct ClusterSide {
  double sign;      // -1 for the clusters that two other sides both count
  Matrix observed;  // corrected for small samples
  Matrix expected;  // of `observed`, under the model
  Vector df;        // of each estimate's clusters
  Matrix overlap;   // the share of their clusters that two estimates have in common
};

struct CovarianceEvidence {
  ModelEstimates model;
  std::vector<ClusterSide> sides;
};

// Unknown where the votes cannot give one.
struct Errors {
  explicit Errors(Eigen::Index size)
      : error(Vector::Constant(size, kUnknown)), df(Vector::Constant(size, kUnknown)) {}

  Vector error;
  Vector df;
};

// Borrows the evidence, whose scores have a standard deviation of about 1.
class ModeratedCovariance {
 public:
  // With `pooled` above 1, it serves only for the mean variance of so many contrasts.
  ModeratedCovariance(const CovarianceEvidence& evidence, double prior_df, int pooled = 1);

  // Positive semidefinite.
  Matrix matrix() const;
  // A row for each contrast.
  Errors errors(const Sparse& contrasts) const;

  struct JointTest {
    double statistic = kUnknown;
    double df1 = kUnknown;
    double df2 = kUnknown;
    double scale = kUnknown;  // of the contrasts' variance, over the model's
  };
  // That all contrasts are 0, from their `estimate`. They are `pooled` in number, and independent.
  JointTest test(const Matrix& contrasts, const Vector& estimate) const;

 private:
  struct Variance {
    double value;
    double sides_df;
    double model_df;
  };
  // `products` is the mean of x x' over some contrasts x of the `estimates`.
  Variance variance(const int* estimates, const Matrix& products) const;

  const CovarianceEvidence& evidence_;
  double prior_df_;
  bool is_valid_;  // as a whole matrix
  Matrix covariance_;
  std::vector<Matrix> sides_;
  std::vector<Matrix> uncertainties_;  // of each side: its overlap over its degrees of freedom
};

}  // namespace opinionscores
