// The rule "attention" for votes. A subject's regression on the consensus (consensus.h) has slopes,
// a scatter and an offset. Each kind of subject predicts these three from the usual subject's
// (usual.h), and mixture.h weighs the kinds. The consensus is then taken again from those who
// follow it. vignette("methods") gives the reason for each constant.
#include <array>

#include "screen.h"
#include "usual.h"

namespace opinionscores {
namespace {

// Two kinds follow the panel, two honestly differ from it, two are careless only where the
// differences are plain, and three are careless anywhere.
enum Kind : int {
  kFollowing,
  kWide,
  kInsensitive,
  kOpposed,
  kUnresponsive,
  kLapsing,
  kRandom,
  kReversed,
  kShifted,
  kKinds
};
enum Scatter : int { kUsualScatter, kWideScatter, kMissedSignal, kAnyScatter };
enum Offset : int { kUsualOffset, kAnyOffset };

struct Prediction {
  double between;  // the predictor's slopes on b and w, over the usual ones
  double within;
  double slope;  // the mean slope on that predictor
  Scatter scatter;
  Offset offset;
};

// A wide use of the scale multiplies the slope, its spread and that of the log variance.
constexpr double kWidth = 1.5;
// Those who lapse attend to none to half of the stimuli.
constexpr double kAttendedShare = 0.25;
constexpr std::array<Prediction, kKinds> kPredictions = {{
    {1, 1, 1, kUsualScatter, kUsualOffset},
    {kWidth, kWidth, 1, kWideScatter, kUsualOffset},
    {1, 1, 0.5, kUsualScatter, kUsualOffset},
    {-1, 1, 1, kUsualScatter, kUsualOffset},
    {0, 0, 0, kUsualScatter, kUsualOffset},
    {1, 1, kAttendedShare, kMissedSignal, kUsualOffset},
    {0, 0, 0, kAnyScatter, kAnyOffset},
    {1, 1, -1, kUsualScatter, kAnyOffset},
    {1, 1, 1, kUsualScatter, kAnyOffset},
}};

// Any scatter is a log variance this far above the usual, give or take 1.
constexpr double kAnyScatterMean = 1.5;
// Any offset is this many times as widely spread as the usual ones.
constexpr double kAnyOffsetSpread = 5;
// A subject's noise is moderated by this many degrees of freedom of the usual noise.
constexpr double kPriorDf = 4;
// Differences are plain if their variance is this share of the noise's.
constexpr double kPlain = 0.5;
// Votes with over this multiple of the usual variance make no consensus, and no minority.
constexpr double kErratic = 2;
// The consensus stands once the subjects who enter or leave it hold under this share of the votes.
constexpr double kSettled = 0.01;
constexpr int kMostIterations = 4;

Eigen::Array<double, kKinds, 1> log_likelihoods(const Regression& r, const UsualSubject& usual) {
  const double noise = (kPriorDf * usual.noise + r.residual) / (kPriorDf + r.df);
  // Too little scatter speaks only against lapses. It is the slopes that give a constant voter
  // away.
  const Eigen::Array4d scatter =
      Eigen::Array4d(0, 0, -kInfinity, 0).max(std::log(r.residual / r.df / usual.fair_noise));
  const Eigen::Array4d centre(0, 0, std::log1p((1 - square(kAttendedShare)) * usual.signal(r)),
                              kAnyScatterMean);
  const double sd = usual.scatter_sd;
  const Eigen::Array4d spread = Eigen::Array4d(sd, kWidth * sd, sd, 1).square() + 2 / r.df;
  const Eigen::Array4d of_scatter = -((scatter - centre).square() / spread + spread.log()) / 2;

  // Student's t, since a small panel says little of how its offsets spread.
  const Eigen::Array2d variance =
      usual.offset_variance * Eigen::Array2d(1, square(kAnyOffsetSpread)) + noise / r.n;
  const Eigen::Array2d tail = 1 + square(r.offset - usual.offset) / usual.offset_df / variance;
  const Eigen::Array2d of_offset = -((usual.offset_df + 1) * tail.log() + variance.log()) / 2;

  Eigen::Array<double, kKinds, 1> result;
  for (int k = 0; k < kKinds; ++k) {
    const Prediction& kind = kPredictions[k];
    const double p = kind.between * usual.between;
    const double q = kind.within * usual.within;
    const double squares = r.squares(p, q) / noise;
    const double products = r.products(p, q) / noise;
    // The subject's own slope, normal around their kind's, is integrated out.
    const double widening = 1 + square(usual.slope_sd) * squares;
    const double gain = square(usual.slope_sd * (products - kind.slope * squares)) / widening;
    result[k] = kind.slope * (products - kind.slope * squares / 2) +
                (gain - std::log(widening)) / 2 + of_scatter[kind.scatter] + of_offset[kind.offset];
  }
  return result;
}

// The least gap between two scores. Some thousands of votes are enough to show it.
double find_step(const Design& design) {
  constexpr int kEnough = 10000;
  double step = kInfinity;
  for (int v = 1; v < std::min(design.size(), kEnough); ++v) {
    const double gap = std::abs(design.score[v] - design.score[v - 1]);
    if (gap > 0) step = std::min(step, gap);
  }
  return step < kInfinity ? step : 0;
}

// One who met stimuli that differ more, or are more dispersed, than the usual subject's may vary
// more.
bool is_erratic(const Regression& r, const UsualSubject& usual) {
  const double noise = usual.in_place_of(r).noise;
  return r.variance() > kErratic * std::max(usual.variance, r.squares(1, 1) / (r.n - 1) + noise);
}

// One mistyped score hides how well a subject's other votes agree, and spoils the consensus. The
// range of the `usual` subjects says nothing of stimuli that none of them rated.
void find_strays(const Design& design, const Flags& usual, double step,
                 AttentionScreening& result) {
  Vector low = Vector::Constant(design.n_subjects, kInfinity);
  Vector high = -low;
  for (int j = 0; j < design.n_stimuli; ++j) {
    const int* raters = design.subject.data() + design.start[j];
    const auto is_usual = [&](int i) { return usual[i]; };
    if (std::none_of(raters, raters + design.stimulus_votes(j), is_usual)) continue;
    for (int v = design.start[j]; v < design.start[j + 1]; ++v) {
      const int i = design.subject[v];
      low[i] = std::min(low[i], design.score[v]);
      high[i] = std::max(high[i], design.score[v]);
    }
  }
  const double least = usual.select(low, kInfinity).minCoeff();
  const double most = usual.select(high, -kInfinity).maxCoeff();
  // Two neighbouring scores do not show how long a scale is.
  if (!(most - least > step * (1 + kRounding))) return;
  // One who uses the scale widely is far out on both sides.
  const Vector below = (least - low) / (most - least);
  const Vector above = (high - most) / (most - least);
  result.strays = result.probability.isFinite() && below.max(above) > 2 && below.min(above) < 0.5;
  result.usual_range = Eigen::Array2d(least, most) * design.scale.unit + design.scale.origin;
}

void give_verdicts(const Design& design, const Consensus& consensus, const UsualSubject& usual,
                   const ByKind<kKinds>& posterior, double threshold, AttentionScreening& result) {
  Flags may_be_minority = Flags::Constant(design.n_subjects, false);
  Eigen::Array2d within = Eigen::Array2d::Zero();  // of those who run against the rest
  for (int i = 0; i < design.n_subjects; ++i) {
    if (!(result.probability[i] < std::max(0.5, threshold))) continue;
    const Regression& r = consensus.subjects[i];
    const auto p = posterior.col(i);
    const bool plain = usual.in_place_of(r).further_signal(r) >= kPlain;
    const int honest_kinds = plain ? kUnresponsive : kRandom;
    int kind = 0;
    p.tail<kKinds - kInsensitive>().maxCoeff(&kind);
    kind += kInsensitive;
    if (kind == kShifted) result.offset[i] = design.scale.unit * r.offset;
    may_be_minority[i] = kind < kReversed && !is_erratic(r, usual) && !result.strays[i];
    result.rejected[i] =
        result.strays[i] || (result.probability[i] < threshold &&
                             p.head(honest_kinds).sum() < (plain ? 0.5 : threshold));
    if (result.rejected[i]) continue;
    if (p[kOpposed] + p[kReversed] > 1 - kUsualThreshold) {
      result.spared[i] = kMirror;
      within += Eigen::Array2d(r.wy, r.ww);
    } else {
      result.spared[i] = kind < honest_kinds ? kSubtle : kUnsure;
    }
  }
  // With the scale reversed, they would not follow the panel within conditions.
  const bool follow_within = within[0] > kStrongEvidence * std::sqrt(usual.noise * within[1]);
  const Flags minority = find_minority(design, consensus, may_be_minority) ||
                         result.spared == (follow_within ? kMirror : kTaste);
  result.spared = minority.select(int{kTaste}, result.spared);
  result.rejected = result.rejected && !minority;
}

}  // namespace

AttentionScreening screen_attention(Design& design, const Integers& condition, double threshold) {
  const double step = find_step(design);
  design.merge_repetitions();
  const double range = design.score.maxCoeff() - design.score.minCoeff();
  const int n = design.n_subjects;
  const int last = condition.size() > 0 ? condition.maxCoeff() : 0;
  // Stimuli without a condition make one more.
  const Integers level = last > 0 ? (condition + 1).eval() : Integers();
  AttentionScreening result(n);
  Flags trusted = Flags::Constant(n, true);
  Consensus consensus;
  UsualSubject usual;
  ByKind<kKinds> posterior;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    Consensus next = regress_on_consensus(design, level, trusted);
    const Flags judged = next.each([](const Regression& r) { return r.n; }) >= kLeastVotes;
    const bool enough = judged.count() >= kLeastSubjects && (judged && trusted).count() > 1;
    const UsualSubject found =
        enough ? UsualSubject(next, judged && trusted, last > 0 ? last + 1 : 0, step)
               : UsualSubject();
    if (iteration == 0 || found.noise > 0) consensus = std::move(next);
    if (!(found.noise > 0)) break;
    usual = found;
    posterior.setZero(kKinds, n);
    for (int i = 0; i < n; ++i) {
      const Regression& r = consensus.subjects[i];
      if (judged[i]) posterior.col(i) = log_likelihoods(r, usual.in_place_of(r));
    }
    posterior = classify<kKinds>(posterior, judged);
    result.probability = posterior.topRows<kInsensitive>().colwise().sum();
    const Flags erratic =
        judged && consensus.each([&](const Regression& r) { return is_erratic(r, usual); }) > 0;
    // No range is under two standard deviations, and a stray makes it three times as wide.
    const bool may_stray = erratic.any() && square(range) > 36 * usual.variance;
    if (may_stray) find_strays(design, judged && !erratic, step, result);
    result.probability = result.strays.select(0.0, result.probability);
    // A few erratic subjects can make a consensus of their own, and many who run against the rest
    // can cancel it. So a consensus that they are part of counts against nobody else.
    const Flags unfit = erratic || consensus.each([](const Regression& r) {
      return r.correlation() * std::sqrt(r.n);
    }) < -kStrongEvidence;
    const double least = iteration == 0 && unfit.any() ? 0 : 0.5;
    const Flags following = !(unfit || result.probability < least);
    const double changed = (following != trusted).select(design.subject_votes, 0.0).sum();
    if (changed <= (result.strays.any() ? 0 : kSettled * design.size())) break;
    trusted = following;
  }
  result.correlation =
      consensus.each([](const Regression& r) { return r.n < 2 ? kUnknown : r.correlation(); });
  result.constant = consensus.each([](const Regression& r) { return r.yy; }) == 0;
  result.spared = spare_unjudged(!result.probability.isNaN(), design.subject_votes);
  give_verdicts(design, consensus, usual, posterior, threshold, result);
  return result;
}

}  // namespace opinionscores
