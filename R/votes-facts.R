# What is known of the votes as a whole. Each fact is an attribute, absent where the usual holds.
vote_facts <- c("scale", "better", "anonymous", "differenced", "removed_bias", "steps")

# Only votes have a scale, since any other table may hold means or z-scores by now.
facts_of <- function(x) {
  held <- setdiff(vote_facts, if (!inherits(x, "opinionscores_votes")) "scale")
  facts <- if (is.data.frame(x)) attributes(x)
  as.list(facts[names(facts) %in% held])
}

with_facts <- function(votes, facts) {
  for (name in vote_facts) {
    attr(votes, name) <- facts[[name]]
  }
  votes
}

scale_of <- function(x) {
  if (inherits(x, "opinionscores_votes")) attr(x, "scale", exact = TRUE)
}

better_of <- function(x) {
  attr(x, "better", exact = TRUE) %||% "higher"
}

is_anonymous <- function(x) {
  isTRUE(attr(x, "anonymous", exact = TRUE))
}

# Some verbs make a plain table of votes. It is audited afresh when it is fitted, but must not
# forget which direction is better, or what was subtracted. Its class only keeps those facts.
carry_facts <- function(result, from) {
  facts <- facts_of(from)
  facts$scale <- NULL
  if (is.data.frame(result) && length(facts) > 0) {
    keeps <- "score" %in% names(result)
    class(result) <- c(if (keeps) "opinionscores_facts", setdiff(class(result), fact_classes))
    result <- with_facts(result, if (keeps) facts)
  }
  result
}

fact_classes <- c("opinionscores_votes", "opinionscores_facts")

#' @export
`[.opinionscores_facts` <- function(x, ...) {
  carry_facts(NextMethod(), x)
}

#' @rawNamespace S3method(transform, opinionscores_votes, transform_votes)
#' @rawNamespace S3method(transform, opinionscores_facts, transform_votes)
transform_votes <- function(`_data`, ...) { # nolint: object_name_linter. The generic's name.
  follow_scores(carry_facts(NextMethod(), `_data`), `_data`)
}

#' @rawNamespace S3method(merge, opinionscores_votes, merge_votes)
#' @rawNamespace S3method(merge, opinionscores_facts, merge_votes)
merge_votes <- function(x, y, ...) {
  carry_facts(NextMethod(), x)
}

#' @rawNamespace S3method(cbind, opinionscores_votes, bind_to_votes)
#' @rawNamespace S3method(cbind, opinionscores_facts, bind_to_votes)
bind_to_votes <- function(..., deparse.level = 1) {
  carry_facts(cbind.data.frame(...), Find(function(x) inherits(x, fact_classes), list(...)))
}

#' @rawNamespace S3method(dplyr::summarise, opinionscores_votes, summarise_votes)
#' @rawNamespace S3method(dplyr::summarise, opinionscores_facts, summarise_votes)
summarise_votes <- function(.data, ...) {
  carry_facts(NextMethod(), .data)
}

# Where `result` has the scores of `from` in another unit or reversed, the facts go along.
follow_scores <- function(result, from) {
  facts <- facts_of(result)
  if (!any(c("better", "differenced", "removed_bias") %in% names(facts))) {
    return(result)
  }
  slope <- exact_slope(from[["score"]], result[["score"]])
  if (!is.null(slope)) {
    rescale <- function(x) rapply(x, function(amount) slope * amount, "numeric", how = "replace")
    amounts <- names(facts) %in% c("differenced", "removed_bias")
    facts[amounts] <- rescale(facts[amounts])
    facts$better <- if (slope > 0) facts$better
  }
  with_facts(result, facts)
}

# NULL unless `new` differs from `old`, and is a line in it.
exact_slope <- function(old, new) {
  if (!is.numeric(old) || !is.numeric(new) || length(new) != length(old) || identical(old, new)) {
    return(NULL)
  }
  slope <- stats::cov(old, new) / stats::var(old)
  is_line <- stats::sd(new - slope * old) < sqrt(.Machine$double.eps) * stats::sd(new)
  if (isTRUE(is_line)) slope
}
