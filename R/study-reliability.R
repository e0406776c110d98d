#' Inter-rater reliability: ICC, Krippendorff's alpha, split-half and the SOS parameter
#'
#' Says how far the subjects agree, in the figures that papers report. Subjects need not have rated
#' all stimuli.
#'
#' | `measure` | meaning | real tests |
#' |---|---|---|
#' | `"icc_single"` | ICC(2,1): the stimulus's share of a vote's variance | 0.25 to 0.79 |
#' | `"icc_mean"` | ICC(2,k): the same of a stimulus's mean vote | 0.83 to 0.99 |
#' | `"alpha"` | Krippendorff's alpha | 0.25 to 0.78 |
#' | `"split_half"` | `2r / (1 + r)`, where `r` correlates two halves' MOS | 0.81 to 0.99 |
#' | `"sos"` | `a` in `sd^2 = a (MOS - low) (high - MOS)`; lower is more agreement | 0.14 to 0.27 |
#'
#' The ranges are those of 21 public tests of video, images and speech, before screening. On five
#' points the ICC of one vote was at least 0.41, and in the lab that of the mean at least 0.91. Four
#' tests with difference scores from -100 to 100 had an SOS parameter of 0.02 to 0.04, which the
#' table leaves out. All but the SOS parameter also rise with the spread of quality: a careful panel
#' has a low ICC on stimuli that hardly differ.
#'
#' The variances of the ICC are estimated by REML, and k is the harmonic mean of the subjects who
#' rated a stimulus. The confidence intervals are those of McGraw and Wong (1996), which are
#' approximate in a sparse test. The other intervals come from the jackknife over stimuli and over
#' subjects, and need three of each. All take the stimuli as independent. The split-half figure is
#' the mean of up to 100 fixed splits, and your random numbers are not used. The SOS parameter needs
#' a rating scale, declared or evident.
#'
#' Of difference scores the references are left out, since theirs are fixed by definition.
#'
#' Choices have only alpha, for nominal answers to each pair of stimuli. For votes and choices
#' alike, it does not pair a subject's repeated answers with one another.
#'
#' @inheritParams quality
#' @param votes Votes or choices; or a fit, for those of the subjects that it kept. Gold questions
#'   are left out.
#' @param distance A string: whether alpha takes votes as `"interval"` or as `"ordinal"` data.
#' @return A tibble of class `opinionscores_reliability`, with `measure`, `estimate`, `conf.low` and
#'   `conf.high`. What the votes cannot tell is `NA`, with a message.
#'   [autoplot()][plot-description] draws the SOS curve.
#' @references Shrout and Fleiss (1979). Intraclass correlations: uses in assessing rater
#'   reliability. Psychological Bulletin 86.
#'
#'   McGraw and Wong (1996). Forming inferences about some intraclass correlation coefficients.
#'   Psychological Methods 1.
#'
#'   Krippendorff (2011). Computing Krippendorff's alpha-reliability. University of Pennsylvania.
#'
#'   Hossfeld, Schatz and Egger (2011). SOS: the MOS is not enough! QoMEX.
#' @concept intraclass correlation
#' @concept inter-annotator agreement
#' @concept standard deviation of opinion scores
#' @family tables
#' @examples
#' panel_reliability(lab_votes)
#' panel_reliability(lab_choices)
#' @export
panel_reliability <- function(votes, conf.level = 0.95, ..., distance = "interval") {
  check_no_dots(...)
  if (!missing(votes) && is_fit_by(votes)) {
    return(ask_each(votes, "panel_reliability"))
  }
  check_level(conf.level)
  check_choice(distance, c("interval", "ordinal"))
  if (!missing(votes) && (is_choices(votes) || is_choice_fit(votes))) {
    check_argument(distance, missing(distance), "left out for choices")
    ratings <- ratings_of_choices(votes_to_describe(votes, TRUE, environment()))
    return(tabulate_reliability(core_choice_reliability(ratings, conf.level), conf.level))
  }
  votes <- votes_to_describe(votes)
  warn_of_pooling(votes)
  scale <- rating_scale(votes)
  votes <- without_fixed_references(votes)
  ratings <- sort_ratings(votes$stimulus, votes$subject, votes$score)
  is_paired <- tabulate(ratings$stimulus)[ratings$stimulus] > 1
  ranks <- replace(ratings$score, is_paired, rank(ratings$score[is_paired]))
  standard_scores <- function(score) (score - mean(score)) / spread_of(score)
  scores <- list(
    standard = standard_scores(ratings$score),
    alpha = standard_scores(if (distance == "ordinal") ranks else ratings$score),
    on_scale = (ratings$score - (scale[1] %||% NA)) / diff(scale %||% 0:1)
  )
  core <- core_reliability(ratings, scores, conf.level)
  warn_if(
    !core$converged, "not_converged", "The variances of the ICC did not converge.",
    i = "Report alpha, which needs no fit."
  )
  spread <- summarise_scores(ratings$score, ratings$stimulus, conf.level)[c("mos", "sd")]
  tabulate_reliability(
    core$figures, conf.level,
    rating_scale = scale, better = better_of(votes), points = new_table(spread)
  )
}

# A reference's difference from itself is no measurement, and would pass for perfect agreement.
without_fixed_references <- function(votes) {
  is_fixed <- votes[["is_reference"]] %in% TRUE & !is.null(attr(votes, "differenced", exact = TRUE))
  if (!any(is_fixed) || all(is_fixed)) {
    return(votes)
  }
  raise_message("references", "The difference scores of the references are fixed, and left out.")
  votes[!is_fixed, ]
}

# Stimuli and subjects are numbered by their votes, so that neither their labels nor the order of
# the rows decide the splits and the parts of the jackknife.
sort_ratings <- function(stimulus, subject, score) {
  stimulus <- number_values(stimulus)
  subject <- number_values(subject)
  mark <- sqrt(number_sorted(score) + pi)
  for (iteration in 1:3) {
    of_subject <- signif(sum_by(mark, subject), 10)
    of_stimulus <- signif(sum_by(mark, stimulus), 10)
    mark <- sqrt(mark + of_subject[subject] + of_stimulus[stimulus] / 2)
  }
  stimulus <- order(order(of_stimulus))[stimulus]
  subject <- order(order(of_subject))[subject]
  lapply(list(stimulus = stimulus, subject = subject, score = score), `[`, order(stimulus, subject))
}

# Each pair of stimuli is rated -1, 0 or 1, whichever of them was shown first.
ratings_of_choices <- function(choices) {
  index <- index_choices(choices)
  place <- order(order(index$stimuli, method = "radix"))
  first <- place[index$first]
  second <- place[index$second]
  sort_ratings(
    group_ids(list(pmin(first, second), pmax(first, second))),
    if (anyNA(choices$subject)) seq_along(first) else choices$subject,
    sign(second - first) * ((choices$choice == "first") - (choices$choice == "second"))
  )
}

# In the order of the core's figures.
reliability_titles <- c(
  icc_single = "ICC(2,1), of one vote", icc_mean = "ICC(2,k), of the mean",
  alpha = "Krippendorff's alpha", split_half = "Split-half reliability", sos = "SOS parameter"
)

tabulate_reliability <- function(figures, conf.level, rating_scale = NULL, ...) {
  measure <- if (length(figures$estimate) == 1) "alpha" else names(reliability_titles)
  unknown <- measure[is.na(figures$low)]
  inform_if(
    length(unknown) > 0, "no_reliability",
    "The estimate or the confidence interval is NA for {name_some(unknown)}.",
    i = "They need several subjects on each of several stimuli, and votes that differ.",
    i = if ("sos" %in% unknown && is.null(rating_scale)) {
      "The SOS parameter also needs {.arg scale} in {.fn as_votes}."
    }
  )
  table <- list(
    measure = measure, estimate = figures$estimate, conf.low = figures$low, conf.high = figures$high
  )
  new_table(
    table, "opinionscores_reliability", conf.level = conf.level, rating_scale = rating_scale, ...
  )
}
