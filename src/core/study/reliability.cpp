// The intraclass correlations are Shrout and Fleiss's ICC(2,1) and ICC(2,k), from the variances of
// score = stimulus + subject + noise by REML. Their intervals are McGraw and Wong's, on the mean
// squares that those variances imply, so a full test gives the textbook's figures.
//
// The other figures have the jackknife's variance, clustered two ways (Cameron, Gelbach and Miller,
// 2011): that over stimuli, plus that over subjects, less that over single votes, which both hold.
#include "reliability.h"

#include <array>
#include <random>

#include "../distributions.h"
#include "../mixed/groupings.h"
#include "../mixed/reml.h"
#include "../order.h"

namespace opinionscores {
namespace {

// Of the jackknife. With this many, Student's t is within 5% of the normal.
constexpr int kMostParts = 30;
// Splits of the panel are averaged, as many as visit this many votes, within the two limits. The
// more votes there are, the less one split differs from another.
constexpr int kSplitVisits = 500000;
constexpr int kLeastSplits = 4;
constexpr int kMostSplits = 100;

// std::shuffle differs between compilers.
Integers deal(int size, int hands, std::mt19937& engine) {
  Integers hand(size);
  for (int k = 0; k < size; ++k) {
    hand[k] = k % hands;
    std::swap(hand[k], hand[static_cast<int>(engine() % (k + 1))]);
  }
  return hand;
}

struct Tally {
  void add(double score) {
    ++n;
    sum += score;
    squares += score * score;
  }
  void add(const Tally& other) {
    n += other.n;
    sum += other.sum;
    squares += other.squares;
  }
  double mean() const { return sum / n; }
  double deviance() const { return squares - sum * sum / n; }
  // Over all ordered pairs: the squared difference, or for choices whether they differ.
  double disagreement(bool of_choices) const {
    if (!of_choices) return 2 * n * deviance();
    return n * n - square(n - squares) - (square(squares) + square(sum)) / 2;
  }

  double n = 0;
  double sum = 0;
  double squares = 0;
};

// Calls visit(from, to) for each run of equal numbers between the two places.
template <class Visit>
void for_each_run(const Integers& number, Eigen::Index from, Eigen::Index end, const Visit& visit) {
  for (Eigen::Index to = from; from < end; from = to) {
    while (to < end && number[to] == number[from]) ++to;
    visit(from, to);
  }
}

template <class Visit>
void for_each_stimulus(const Ratings& ratings, const Visit& visit) {
  for_each_run(ratings.stimulus, 0, ratings.score.size(), visit);
}

Tally tally(const Ratings& ratings, Eigen::Index from, Eigen::Index to) {
  Tally sums;
  for (Eigen::Index v = from; v < to; ++v) sums.add(ratings.score[v]);
  return sums;
}

// The figure's variance over the parts that the `levels` are dealt to, and their number.
template <class Figure>
Eigen::Array2d jackknife_over(const Integers& level, const Ratings& ratings, const Figure& figure,
                              const Runtime& runtime) {
  std::mt19937 engine;
  const int parts = std::min(level.maxCoeff() + 1, kMostParts);
  const Integers part = at_levels(deal(level.maxCoeff() + 1, parts, engine), level);
  Vector without(parts);
  for (int p = 0; p < parts; ++p) {
    runtime.poll();
    const std::vector<int> kept = which(part != p);
    without[p] = figure(Ratings{pick(ratings.stimulus, kept), pick(ratings.subject, kept),
                                pick(ratings.score, kept)});
  }
  return {jackknife_variance(without), parts};
}

// The interval is symmetric in the logarithm of the figure's distance from its `bound`.
template <class Figure>
Interval two_way_interval(const Ratings& ratings, const Figure& figure, double bound, double level,
                          const Runtime& runtime) {
  const double estimate = figure(ratings);
  if (!std::isfinite(estimate)) return {};
  const Eigen::Array2d stimuli = jackknife_over(ratings.stimulus, ratings, figure, runtime);
  const Eigen::Array2d subjects = jackknife_over(ratings.subject, ratings, figure, runtime);
  const double both =
      jackknife_over(interaction(ratings.stimulus, ratings.subject), ratings, figure, runtime)[0];
  const double variance = stimuli[0] + subjects[0] - std::min({stimuli[0], subjects[0], both});
  // Satterthwaite's count.
  const double df = square(stimuli[0] + subjects[0]) / (square(stimuli[0]) / (stimuli[1] - 1) +
                                                        square(subjects[0]) / (subjects[1] - 1));
  const double distance = estimate - bound;
  const double factor = std::exp(t_multiplier(level, df) * std::sqrt(variance) / distance);
  return {estimate, bound + distance / factor, bound + distance * factor};
}

// A subject's repeated votes are not paired with one another.
double alpha_of(const Ratings& ratings, bool of_choices) {
  Tally all;
  double observed = 0;
  for_each_stimulus(ratings, [&](Eigen::Index from, Eigen::Index to) {
    const Tally votes = tally(ratings, from, to);
    double pairs = square(votes.n);
    double disagreement = votes.disagreement(of_choices);
    for_each_run(ratings.subject, from, to, [&](Eigen::Index first, Eigen::Index last) {
      const Tally own = tally(ratings, first, last);
      pairs -= square(own.n);
      disagreement -= own.disagreement(of_choices);
    });
    if (pairs == 0) return;
    observed += votes.n * disagreement / pairs;
    all.add(votes);
  });
  // Which side of a pair is called the first is arbitrary, so chance favours neither.
  if (of_choices) all.sum = 0;
  return 1 - observed * (all.n - 1) / all.disagreement(of_choices);
}

// Over the stimuli that both halves rated.
double correlation_of_halves(const Ratings& ratings, const Integers& half) {
  std::array<Tally, 2> means;
  double products = 0;
  for_each_stimulus(ratings, [&](Eigen::Index from, Eigen::Index to) {
    std::array<Tally, 2> votes;
    for (Eigen::Index v = from; v < to; ++v) votes[half[ratings.subject[v]]].add(ratings.score[v]);
    if (votes[0].n == 0 || votes[1].n == 0) return;
    means[0].add(votes[0].mean());
    means[1].add(votes[1].mean());
    products += votes[0].mean() * votes[1].mean();
  });
  const double spread = std::sqrt(means[0].deviance() * means[1].deviance());
  if (means[0].n < 3 || !(spread > kVarianceRounding)) return kUnknown;
  return (products - means[0].sum * means[1].mean()) / spread;
}

// Spearman and Brown's reliability of the mean of k votes. It is not defined below 0.
Interval stepped_up(const Interval& single, double k) {
  const auto step = [&](double r) { return r < 0 ? 0 : k * r / (1 + (k - 1) * r); };
  return {step(single.estimate), step(single.low), step(single.high)};
}

}  // namespace

Intraclass intraclass_correlations(const Ratings& ratings, double level, const Runtime& runtime) {
  const auto size = static_cast<int>(ratings.score.size());
  const Integers cell = interaction(ratings.stimulus, ratings.subject);
  const double cells = cell.maxCoeff() + 1;
  const double n = ratings.stimulus.maxCoeff() + 1;
  const double subjects = ratings.subject.maxCoeff() + 1;
  if (n < 2 || cells == n) return {};
  const MixedModel model{ratings.score,
                         indicators(Integers::Zero(size)),
                         {{identity(size)},
                          {indicators(ratings.stimulus), Side::kContents},
                          {indicators(ratings.subject)},
                          {indicators(cell)}},
                         {}};
  const MixedFit fit(model, runtime);
  const Vector variance = fit.variances();
  const double r = variance[1] / variance.sum();

  // The mean squares of stimuli, subjects and the rest, with k votes a stimulus and m a subject.
  const double k = cells / n;
  const double m = cells / subjects;
  const double rest = variance[0] + variance[3];
  const double between = k * variance[1] + rest;
  const double of_subjects = (m * variance[2] + rest) * k * r / m;
  const double of_rest = rest * (1 + (k - 1) * r - k * r / m);
  const double rest_df = m > 1 ? std::max(1.0, cells - n - subjects + 1) : 0;
  const double df = m > 1 ? square(of_subjects + of_rest) /
                                (square(of_subjects) / (subjects - 1) + square(of_rest) / rest_df)
                          : cells - n;
  const auto end = [&](double p) {
    const double stimuli = between / f_quantile(p, n - 1, df) - rest;
    return stimuli / (stimuli + k * (variance[2] + rest));
  };
  const Interval single{r, end((1 + level) / 2), end((1 - level) / 2)};
  // The mean scores' noise goes by the harmonic mean of their subjects.
  const Vector raters = sum_by_level(ratings.stimulus, rows_sharing(cell).inverse());
  return {single, stepped_up(single, 1 / raters.inverse().mean()), fit.converged()};
}

Interval krippendorff_alpha(const Ratings& ratings, bool of_choices, double level,
                            const Runtime& runtime) {
  const auto figure = [&](const Ratings& some) { return alpha_of(some, of_choices); };
  return two_way_interval(ratings, figure, 1, level, runtime);
}

Interval split_half(const Ratings& ratings, double level, const Runtime& runtime) {
  std::mt19937 engine;
  std::vector<Integers> halves(
      std::clamp(kSplitVisits / static_cast<int>(ratings.score.size()), kLeastSplits, kMostSplits));
  for (Integers& half : halves) half = deal(ratings.subject.maxCoeff() + 1, 2, engine);
  const auto figure = [&](const Ratings& some) {
    Tally correlations;
    for (const Integers& half : halves) {
      const double r = correlation_of_halves(some, half);
      if (std::isfinite(r)) correlations.add(r);
    }
    return correlations.mean();
  };
  return stepped_up(two_way_interval(ratings, figure, 1, level, runtime), 2);
}

Interval sos_parameter(const Ratings& ratings, double level, const Runtime& runtime) {
  const auto figure = [](const Ratings& some) {
    double products = 0;
    double squares = 0;
    for_each_stimulus(some, [&](Eigen::Index from, Eigen::Index to) {
      const Tally votes = tally(some, from, to);
      if (votes.n < 2) return;
      const double room = votes.mean() * (1 - votes.mean());
      products += room * votes.deviance() / (votes.n - 1);
      squares += room * room;
    });
    return products / squares;
  };
  return two_way_interval(ratings, figure, 0, level, runtime);
}

}  // namespace opinionscores
