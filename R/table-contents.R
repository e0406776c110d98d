#' The ambiguity of each content, with its confidence interval
#'
#' In `fit_scores(method = "content")` a vote's variance is the subject's squared inconsistency plus
#' the content's squared ambiguity. The votes determine only such sums, so the ambiguity of the
#' clearest content is fixed at 0, and each other ambiguity says how much more noise a content has
#' than the clearest one. The confidence intervals are Wald intervals for the squared ambiguity, cut
#' off at 0.
#'
#' @param fit A fit from [fit_scores()].
#' @inheritParams quality
#' @return A tibble with a row for each content: `content`, `n` (the votes used), `ambiguity`,
#'   `conf.low` and `conf.high`. With other methods the last three are `NA`, and a message says so.
#' @references Li and Bampis (2017). Recover subjective quality scores from noisy measurements.
#'   Data Compression Conference.
#' @family tables
#' @examples
#' contents(fit_scores(lab_votes, method = "content"))
#' @export
contents <- function(fit, conf.level = 0.95, ...) {
  check_no_dots(...)
  if (is_fit_by(fit)) {
    return(ask_each(fit, "contents"))
  }
  fit <- open_fit(fit)
  check_level(conf.level)
  content <- number_trait(require_trait(stimuli_of(fit), "content", "to describe contents"))
  labels <- attr(content, "labels")
  inform_if(
    !has_component(fit, "ambiguity"), "no_ambiguity",
    "The method {.val {method_of(fit)}} does not estimate ambiguity, so it is NA.",
    i = "For that, use {.code contents(update(fit, method = \"content\"))}."
  )
  terms <- component_terms("ambiguity", fit, conf.level)
  rows <- match(labels, terms$term)
  new_table(list(
    content = labels, n = sum_by(stimuli_of(fit)$n, content), ambiguity = terms$estimate[rows],
    conf.low = terms$conf.low[rows], conf.high = terms$conf.high[rows]
  ))
}
