// The model of subject-model.h with the ambiguity a_c of each content (Li and Bampis 2017):
//
//   u = psi_j + delta_i + sqrt(v_i^2 + a_c^2) X,   w = 1 / (v_i^2 + a_c^2).
//
// Only these sums are identified, so the least a_c is fixed at 0. Weighted means for psi and delta
// alternate with Fisher scoring, which moves a v_i^2 or an a_c^2 by sum(w (w e^2 - 1)) / sum(w^2).

#include "bias-system.h"
#include "subject-model.h"

namespace opinionscores {
namespace {

// The likelihood's slope in one part of the variance, and its expected curvature, both doubled.
// Their quotient is the scoring step.
struct Scoring {
  Vector slope;
  Vector information;
};

class ContentModel {
 public:
  ContentModel(Design& design, const Integers& content)
      : design_(design),
        content_(content),
        fit_(design),
        guard_(variance_guard(design)),
        content_variance_(Vector::Zero(content.maxCoeff() + 1)) {
    const Residuals start = start_from_means(design, fit_);
    fit_.bias = start.mean;
    subject_variance_ = start.variance;
    design.weight = large_array<Vector>(design.size());
    is_rated_ = score_contents().information > 0;
  }

  Fit run(const Groups& groups, const FitOptions& options) {
    iterate(options, fit_, [&](bool is_slow) {
      const Vector previous_quality = fit_.quality;
      const Vector previous_variance = subject_variance_;
      if (is_slow) BiasSystem(design_, 0).improve(fit_.bias);
      update_means();
      update_variances();
      const double spread = design_.scale.spread;
      return std::max((fit_.quality - previous_quality).abs().maxCoeff() / spread,
                      (subject_variance_ - previous_variance).abs().maxCoeff() / square(spread));
    });
    finish(groups);
    return std::move(fit_);
  }

 private:
  double precision(int v, int j) const {
    return 1 / (subject_variance_[design_.subject[v]] + content_variance_[content_[j]] + guard_);
  }

  double residual(int v, int j) const {
    return design_.score[v] - fit_.quality[j] - fit_.bias[design_.subject[v]];
  }

  Eigen::Array2d score_vote(int v, int j) const {
    const double weight = precision(v, j);
    return {weight * (weight * square(residual(v, j)) - 1), square(weight)};
  }

  void update_means() {
    const Sums<2> total = sum_by_subject<2>(design_, [&](int j, Sums<2>& sums) {
      double weighted = 0;
      for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
        design_.weight[v] = precision(v, j);
        weighted += design_.weight[v] * residual(v, j);
      }
      fit_.quality[j] += weighted / weights_of(design_, j).sum();
      for (int v = design_.start[j]; v < design_.start[j + 1]; ++v) {
        sums.col(design_.subject[v]) += design_.weight[v] * Eigen::Array2d(residual(v, j), 1);
      }
    });
    total_weight_ = total.row(1);
    fit_.bias += divide_or_zero(total.row(0), total_weight_);
  }

  Scoring score_subjects() const {
    const Sums<2> total =
        sum_over_votes<2>(design_, [&](int v, int, int j) { return score_vote(v, j); });
    return {total.row(0), total.row(1)};
  }

  Scoring score_contents() const {
    Sums<2> total = Sums<2>::Zero(2, design_.n_stimuli);
    for_each_vote(design_, [&](int v, int, int j) { total.col(j) += score_vote(v, j); });
    return {sum_by_level(content_, total.row(0)), sum_by_level(content_, total.row(1))};
  }

  // No step takes away more than half of the smallest sum that it touches, so all stay positive.
  void update_variances() {
    const Scoring subjects = score_subjects();
    subject_variance_ +=
        divide_or_zero(subjects.slope, subjects.information).max(-subject_variance_ / 2);
    const double steadiest =
        (design_.subject_votes > 0).select(subject_variance_, kInfinity).minCoeff();
    const Scoring contents = score_contents();
    content_variance_ += divide_or_zero(contents.slope, contents.information)
                             .max(-(content_variance_ + steadiest) / 2);
    const double clearest = is_rated_.select(content_variance_, kInfinity).minCoeff();
    content_variance_ = is_rated_.select(content_variance_ - clearest, 0.0);
    subject_variance_ = (subject_variance_ + clearest).max(0.0);
  }

  void finish(const Groups& groups) {
    update_means();
    groups.centre(fit_.bias, fit_.quality);
    // The first of these two standard errors is replaced below, since weights vary with the content
    // too.
    add_quality_se(design_, fit_.weight, fit_);
    const double pole = 1 / collapsed_variance(design_);
    const Sums<2> total = sum_over_votes<2>(design_, [&](int v, int, int j) -> Eigen::Array2d {
      const double weight = design_.weight[v];
      return {normal_log_likelihood(1, square(residual(v, j)), 1 / weight), weight > pole ? 1 : 0};
    });
    fit_.noise_se = fit_.quality_se =
        (fit_.votes_used > 0).select(total_weights(design_).sqrt().inverse(), kUnknown);
    fit_.collapsed = total.row(1) > 0;
    if (!fit_.collapsed.any()) fit_.log_likelihood = total.row(0).sum();
    fit_.likelihood_votes = design_.size();
    fit_.parameters = design_.n_stimuli + 2.0 * design_.n_subjects +
                      static_cast<double>(content_variance_.size());

    fit_.bias_se = total_weight_.rsqrt();
    fit_.weight = total_weight_ / design_.subject_votes;
    fit_.weight_df = design_.subject_votes;
    fit_.inconsistency = subject_variance_.sqrt();
    // The sampling variances of both parts. They are measured from the clearest content, and so
    // share its error.
    const Vector of_content = 2 / score_contents().information;
    Eigen::Index clearest = 0;
    is_rated_.select(content_variance_, kInfinity).minCoeff(&clearest);
    const Vector of_subject = 2 / score_subjects().information + of_content[clearest];
    fit_.inconsistency_df = (2 * subject_variance_.square() / of_subject).max(1.0);
    fit_.ambiguity = is_rated_.select(content_variance_.sqrt(), kUnknown);
    fit_.ambiguity_se = (of_content + of_content[clearest]).sqrt().sqrt();
    check_noise(design_, groups, fit_);
  }

  Design& design_;
  const Integers& content_;
  Fit fit_;
  double guard_;
  Vector subject_variance_;
  Vector content_variance_;
  Flags is_rated_;
  Vector total_weight_;
};

Fit fit_content(Design& design, const Groups& groups, const FitOptions& options) {
  return ContentModel(design, options.content).run(groups, options);
}

[[maybe_unused]] const bool kHasContent = register_method("content", fit_content);

}  // namespace
}  // namespace opinionscores
