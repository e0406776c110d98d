#' Predict votes from a fit, with confidence or prediction intervals
#'
#' Adds a subject's bias to a stimulus's quality. Without a column `subject`, and for a subject that
#' the fit has not seen, the prediction is for the average subject. A stimulus that the fit has not
#' seen gives `NA`. If the fit has `covariates`, `newdata` must have all of their columns or none.
#' Without them, the prediction is at the means of the covariates.
#'
#' A `"confidence"` interval is for that expected vote. For the average subject this is the
#' confidence interval of [quality()]. For a known subject, the uncertainty of the subject's bias is
#' added. A `"prediction"` interval is for one new vote, so it adds the subject's noise and, for an
#' unknown subject, the variance of the biases. That interval takes the noise to be normal, and
#' stops at the ends of a declared `scale`.
#'
#' @param object A fit from [fit_scores()].
#' @param newdata A data frame with a column `stimulus` and perhaps `subject`, or `NULL` for the
#'   fit's own votes.
#' @param ... Not used. Any further argument is an error.
#' @param interval A string: `"none"`, `"confidence"` or `"prediction"`.
#' @param level A number between 0 and 1: the level of the interval.
#' @return A numeric vector with an element for each row. With an interval, a numeric matrix with
#'   the columns `fit`, `lwr` and `upr`, as from [predict.lm()].
#' @family fitting
#' @examples
#' fit <- fit_scores(lab_votes)
#' clip <- data.frame(stimulus = lab_votes$stimulus[1], subject = c("s01", NA))
#' predict(fit, clip, interval = "prediction")
#' @export
predict.opinionscores_fit <- function(object, newdata = NULL, ..., interval = "none",
                                      level = 0.95) {
  check_no_dots(...)
  object <- open_fit(object)
  check_choice(interval, c("none", "confidence", "prediction"))
  check_level(level)
  if (interval == "none" && is.null(newdata)) {
    return(vote_term("fitted", object))
  }
  places <- locate_new(object, newdata %||% votes_of(object))
  expected <- expected_scores(object, places)
  if (interval == "none") {
    return(expected)
  }
  # The parts have degrees of freedom of their own, so their half-widths add in squares.
  scores <- lapply(component_terms("quality", object, level), `[`, places$stimulus)
  half_widths <- cbind(
    half_width_of_bias(object, places, level),
    if (interval == "prediction") half_width_of_vote(object, places, level)
  )
  widen <- function(of_score) root_sum_of_squares(cbind(of_score, half_widths))
  ends <- cbind(
    lwr = expected - widen(scores$estimate - scores$conf.low),
    upr = expected + widen(scores$conf.high - scores$estimate)
  )
  scale <- if (interval == "prediction") scale_of(votes_of(object))
  ends[] <- keep_within(ends, scale %||% score_limits(object))
  cbind(fit = expected, ends)
}

# Of each row, without overflow for scores in a huge or tiny unit.
root_sum_of_squares <- function(x) {
  unit <- max(x, .Machine$double.xmin, na.rm = TRUE)
  unit * sqrt(rowSums((x / unit)^2))
}

half_width_of_bias <- function(fit, places, level) {
  if (!has_component(fit, "bias")) {
    return(numeric(length(places$subject)))
  }
  half_widths <- margin_of_error(errors_of_bias(fit), level)
  replace(half_widths[places$subject], is.na(places$subject), 0)
}

# A bias that its method gives no standard error is still a mean of so many noisy votes.
errors_of_bias <- function(fit) {
  panel <- panel_of(fit)
  lacking <- is.na(panel$bias_error)
  noise <- if (any(lacking)) sigma(fit) else NA_real_
  list(
    error = ifelse(lacking, noise / sqrt(panel$n), panel$bias_error),
    df = as.double(ifelse(lacking, sum(pmax(stimuli_of(fit)$n - 1, 0)), panel$bias_df))
  )
}

# How far one vote strays from what is expected of it: by noise, and by a bias that is not known.
half_width_of_vote <- function(fit, places, level) {
  panel <- panel_of(fit)
  kept <- !panel$excluded
  unknown <- is.na(places$subject)
  sd_of <- function(subject) {
    index <- index_of_fit(fit)
    stimulus <- zero_if_unknown(places$stimulus - 1L)
    index[c("subject", "stimulus", "score")] <- list(
      rep_len(subject - 1L, length(stimulus)), as.integer(stimulus), numeric(length(stimulus))
    )
    vote_term("sd", fit, index)
  }
  sd <- sd_of(replace(places$subject, unknown, 1L))
  df <- stimuli_of(fit)$n[places$stimulus] - 1
  if (has_component(fit, "inconsistency")) {
    # The sum of a subject's noise and a content's is far surer than the subject's part of it.
    own_df <- if (has_component(fit, "ambiguity")) panel$n - 1 else panel$inconsistency_df
    df <- replace(own_df[places$subject], unknown, Inf)
    # An unknown subject has the noise of the panel's subject nearest to the root mean square.
    usual <- root_sum_of_squares(t(panel$inconsistency[kept])) / sqrt(sum(kept))
    nearest <- c(which.min(abs(panel$inconsistency - usual)), 1L)[1]
    sd[unknown] <- sd_of(nearest)[unknown] * usual / panel$inconsistency[nearest]
  }
  spread <- if (has_component(fit, "bias")) {
    root_sum_of_squares(t(c(panel$bias[kept], errors_of_bias(fit)$error[kept]))) / sqrt(sum(kept))
  }
  cbind(
    core_t_multiplier(level, as.double(df)) * sd,
    if (!is.null(spread)) ifelse(unknown, core_t_multiplier(level, sum(kept) - 1) * spread, 0)
  )
}

#' @rdname fit-generics
#' @importFrom stats sigma
#' @export
sigma.opinionscores_fit <- function(object, ...) {
  check_no_dots(...)
  object <- open_fit(object)
  index <- weighted_index(object)
  sd <- stats::na.omit(vote_term("sd", object, index)[index$weight > 0])
  divide_or_na(root_sum_of_squares(t(sd)), sqrt(length(sd)))
}
