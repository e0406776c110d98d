#' Descriptive statistics of the votes: MOS, standard deviation and distribution
#'
#' Gives the table that the ITU recommendations ask for, for each stimulus or any other group of
#' votes. Nothing is modelled or weighted.
#'
#' The confidence interval is Student's, and takes the votes of a row as independent. That suits a
#' stimulus that each subject rated once. Repeated votes share a subject, and the votes on a
#' condition share subjects and contents, which makes this interval too short. To compare
#' conditions, use [conditions()].
#'
#' @inheritParams quality
#' @param votes Votes, as for [fit_scores()]; or a fit, for the votes of the subjects that it kept.
#'   Gold questions are left out.
#' @param by Columns of the votes: a character vector, or a [selection][tidyselect::language] such
#'   as `c(codec, bitrate)`. `NULL` describes all votes in one row.
#' @return A tibble of class `opinionscores_description`, with a row for each group in order of
#'   first appearance. [autoplot()][plot-description] draws it.
#'
#' | column | meaning |
#' |---|---|
#' | those of `by` | the group; a stimulus brings its `content` and `condition` |
#' | `n`, `mos`, `sd` | the number of votes, their mean, and their standard deviation (by `n - 1`) |
#' | `conf.low`, `conf.high` | Student's confidence interval of the mean |
#' | `min`, `q1`, `median`, `q3`, `max` | the extremes and quartiles, as [quantile()] gives them |
#' | `share.1`, `share.2`, ... | each category's share, for whole scores in up to 11 categories |
#' | `good.or.better`, `poor.or.worse` | from 1 to 5: the shares of the two best and two worst |
#' @concept mean opinion score
#' @concept histogram of votes
#' @concept GoB
#' @concept PoW
#' @concept confidence interval
#' @concept ITU-R BT.500
#' @concept ITU-T P.800
#' @concept ITU-T P.910
#' @family tables
#' @examples
#' describe_votes(lab_votes)
#' describe_votes(fit_scores(lab_votes), by = condition)
#' @export
describe_votes <- function(votes, by = "stimulus", conf.level = 0.95, ...) {
  check_no_dots(...)
  if (!missing(votes) && is_fit_by(votes)) {
    return(ask_each(votes, "describe_votes"))
  }
  check_level(conf.level)
  votes <- votes_to_describe(votes)
  keys <- describing_columns(votes, rlang::enquo(by))
  warn_of_pooling(votes, "To keep them apart, add the column to `by`.", names(keys))
  group <- number_values(group_ids(c(list(integer(nrow(votes))), keys)))
  traits <- if (identical(names(keys), "stimulus")) .subset(votes, trait_names(votes))
  keys <- lapply(c(keys, traits), `[`, !duplicated(group))
  figures <- c(summarise_scores(votes$score, group, conf.level), category_shares(votes, group))
  new_table(
    append_columns(figures, keys, "by")[union(names(keys), names(figures))],
    "opinionscores_description",
    by = as.character(setdiff(names(keys), names(traits))), conf.level = conf.level,
    better = better_of(votes), rating_scale = rating_scale(votes)
  )
}

# The votes that count: no gold questions, and of a fit none by its excluded subjects. With
# `choices`, the choices that count.
votes_to_describe <- function(votes, choices = FALSE, call = rlang::caller_env()) {
  excluded <- NULL
  if (!missing(votes) && inherits(votes, "opinionscores_fit")) {
    fit <- open_fit(votes, choices, call = call)
    excluded <- panel_of(fit)$subject[panel_of(fit)$excluded]
    votes <- votes_of(fit) %||% choices_of(fit)
  }
  coerce <- if (choices) coerce_choices else coerce_votes
  votes <- take_scored(coerce(votes, call = call), call = call)
  if (length(excluded) > 0) votes[!votes$subject %in% excluded, ] else votes
}

rating_scale <- function(votes) {
  scale_of(votes) %||% evident_scale(votes)
}

describing_columns <- function(votes, by, call = rlang::caller_env()) {
  columns <- Filter(is_single_column, .subset(votes, setdiff(names(votes), "score")))
  named <- names_in(by, names(columns))
  chosen <- rlang::try_fetch(
    tidyselect::eval_select(named %||% by, columns, error_call = NULL),
    error = function(cause) {
      problem <- c("Can't select {.arg by}.", i = "There are {name_some(names(columns), 20)}.")
      raise_error("column", problem, parent = cause, call = call)
    }
  )
  stats::setNames(columns[chosen], names(chosen))
}

summarise_scores <- function(score, group, level) {
  n <- tabulate(group)
  mos <- mean_by(score, group)
  unit <- spread_of(score)
  sd <- unit * sqrt(divide_or_na(sum_by(((score - mos[group]) / unit)^2, group), n - 1))
  half_width <- core_t_multiplier(level, n - 1) * sd / sqrt(n)
  sorted <- score[order(group, score)]
  quantiles <- lapply(c(min = 0, q1 = 0.25, median = 0.5, q3 = 0.75, max = 1), function(p) {
    place <- cumsum(n) - (1 - p) * (n - 1)
    sorted[floor(place)] + place %% 1 * (sorted[ceiling(place)] - sorted[floor(place)])
  })
  interval <- list(conf.low = mos - half_width, conf.high = mos + half_width)
  c(list(n = n, mos = mos, sd = sd), interval, quantiles)
}

# The longest scale of categories in the ITU recommendations runs from 0 to 10.
most_categories <- 11

category_shares <- function(votes, group) {
  ends <- range(rating_scale(votes), votes$score)
  if (!rlang::is_integerish(c(ends, votes$score)) || diff(ends) >= most_categories) {
    return(NULL)
  }
  categories <- seq(ends[1], ends[2])
  shares <- lapply(categories, function(category) mean_by(+(votes$score == category), group))
  names(shares) <- paste0("share.", categories)
  if (identical(as.double(rating_scale(votes)), c(1, 5))) {
    rising <- shares[order(merit(categories, votes))]
    shares$good.or.better <- rising[[4]] + rising[[5]]
    shares$poor.or.worse <- rising[[1]] + rising[[2]]
  }
  shares
}
