#include "subject-model.h"

namespace opinionscores {

double residual_df(const Design& design, const Groups& groups) {
  const auto stimuli = static_cast<double>((groups.of_stimulus >= 0).count());
  return design.size() - stimuli - groups.subjects.sum() + groups.count();
}

Residuals update_quality(const Design& design, const Vector& bias, const Vector& weight,
                         double rate, Vector& quality) {
  const Sums<2> total =
      sum_by_subject<2>(design, side_by_side(bias, weight), [&](int j, Sums<4>& table) {
        const double best = weighted_mean(design, j, table, [](int /*v*/) { return 1.0; }).mean;
        const double updated = quality[j] + rate * (best - quality[j]);
        quality[j] = updated;
        // Held in locals, since the compiler must assume that a vector store changes anything else.
        const int* const subject = design.subject.data();
        const double* const score = design.score.data();
        double* const columns = table.data();
        for (int v = design.start[j], last = design.start[j + 1]; v < last; ++v) {
          double* const column = columns + 4 * Eigen::Index{subject[v]};
          const double residual = score[v] - updated - column[2];
          Eigen::Array2d::Map(column) += Eigen::Array2d(residual, square(residual));
        }
      });
  const Vector mean = divide_or_zero(total.row(0), design.subject_votes);
  return {mean, (divide_or_zero(total.row(1), design.subject_votes) - mean.square()).max(0.0)};
}

Residuals start_from_means(const Design& design, Fit& fit) {
  fit.quality.setZero();
  fit.bias.setZero();
  return update_quality(design, fit.bias, fit.weight, 1, fit.quality);
}

void weigh_by_subject(Design& design, const Vector& weight) {
  if (design.weight.size() == 0) design.weight = large_array<Vector>(design.size());
  for_each_vote(design, [&](int v, int i, int) { design.weight[v] = weight[i]; });
}

void add_quality_se(const Design& design, const Vector& precision, Fit& fit) {
  Sums<2> subjects = side_by_side(fit.bias, precision);
  for_each_stimulus(design, [&](int j) {
    const double n = design.stimulus_votes(j);
    const double quality = fit.quality[j];
    double sum = 0;
    double squares = 0;
    double total_precision = 0;
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      const double* const known = own(subjects, design.subject[v]);
      const double residual = design.score[v] - quality - known[0];
      sum += residual;
      squares += square(residual);
      total_precision += known[1];
    }
    fit.quality_se[j] = 1 / std::sqrt(total_precision);
    if (n > 1) fit.stimulus_se[j] = std::sqrt(std::max(0.0, squares - square(sum) / n)) / n;
  });
}

void add_log_likelihood(const Vector& votes, const Vector& squares, const Vector& variance,
                        Fit& fit) {
  fit.likelihood_votes = votes.sum();
  fit.log_likelihood = 0;
  for (int i = 0; i < votes.size(); ++i) {
    if (votes[i] > 0)
      fit.log_likelihood += normal_log_likelihood(votes[i], squares[i], variance[i]);
  }
}

void forget_noise(Fit& fit) {
  for (Vector* figure : {&fit.quality_se, &fit.noise_se, &fit.stimulus_se, &fit.bias_se,
                         &fit.inconsistency, &fit.ambiguity, &fit.ambiguity_se}) {
    figure->setConstant(kUnknown);
  }
  fit.weight.setOnes();
  fit.weight_df.setConstant(kInfinity);
  fit.collapsed.setConstant(false);
  fit.log_likelihood = kUnknown;
}

void check_noise(const Design& design, const Groups& groups, Fit& fit) {
  fit.saturated = residual_df(design, groups) <= 0;
  fit.noise_free = !fit.saturated && (fit.collapsed || design.subject_votes == 0).all();
  if (fit.saturated || fit.noise_free) forget_noise(fit);
}

void finish_likelihood_fit(const Design& design, const Groups& groups, const Vector& variance,
                           Fit& fit) {
  const Vector& n = design.subject_votes;
  groups.centre(fit.bias, fit.quality);
  fit.inconsistency = variance.sqrt();
  fit.inconsistency_df = fit.weight_df = n;
  fit.bias_se = (variance / n).sqrt();
  fit.weight = (variance + variance_guard(design)).inverse();
  fit.collapsed = n > 0 && variance < collapsed_variance(design);
  fit.parameters = design.n_stimuli + 2.0 * design.n_subjects;

  add_quality_se(design, variance.inverse(), fit);
  fit.noise_se = fit.quality_se;

  // At a collapse the likelihood is unbounded, and whatever value it has reached means nothing.
  if (!fit.collapsed.any()) add_log_likelihood(n, n * variance, variance, fit);
  check_noise(design, groups, fit);
}

}  // namespace opinionscores
