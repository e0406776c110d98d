#' Analysis of variance (ANOVA) of conditions and their factors
#'
#' Tests whether conditions differ at all, or the main effects and interactions of several factors,
#' such as codec and bitrate. Up to six factors can be named in `by`. The F tests come from the
#' mixed model of [conditions()], so by default they hold for new subjects and new contents.
#'
#' A cell is one combination of the factors' levels. Each term is tested on the unweighted scores of
#' the cells, as in a type III analysis. Where some cells were not rated, each term is adjusted for
#' all terms that do not contain it, as in a type II analysis. With `variance = "pooled"` these are
#' the tests of lmerTest. Otherwise each term has its own error variance, and both degrees of
#' freedom are corrected for unequal variances as by Huynh and Feldt, so `df1` need not be a whole
#' number.
#'
#' @param object A fit from [fit_scores()] or [fit_choices()].
#' @inheritParams conditions
#' @return A tibble with a row for each term: `term`, `df1`, `df2`, `statistic` (F), `p.value`, and
#'   the effect size `partial.eta.squared`, which is `F * df1 / (F * df1 + df2)`. The figures are
#'   `NA` for a term that is confounded with the other terms.
#' @family tables
#' @concept ANOVA
#' @concept effect size
#' @examples
#' votes <- subset(lab_votes, !is_reference)
#' votes$codec <- sub("_.*", "", votes$condition)
#' votes$rate <- sub(".*_", "", votes$condition)
#' anova(fit_scores(votes), by = c(codec, rate))
#' @importFrom stats anova
#' @export
anova.opinionscores_fit <- function(object, ..., by = NULL, contents = "new", subjects = "new",
                                    variance = NULL) {
  check_no_dots(...)
  object <- open_fit(object, choices = TRUE)
  found <- ask_about_conditions(object, rlang::enquo(by), contents, subjects, variance, TRUE)
  raise_answer_diagnostics(found)
  contrasts <- term_contrasts(found$keys, !is.na(found$estimate))
  untested <- list(df1 = NA_real_, df2 = NA_real_, statistic = NA_real_)
  tests <- lapply(contrasts, function(rows) if (nrow(rows) > 0) found$test(rows) else untested)
  figures <- lapply(rlang::set_names(names(untested)), function(name) {
    unname(vapply(tests, function(test) as.double(test[[name]]), 0))
  })
  warn_if(
    anyNA(figures$statistic), "no_interval",
    "The test is NA for {count_and_name(names(tests)[is.na(figures$statistic)], 'term')}.",
    i = "A term needs cells in which it is not confounded with the other terms.",
    i = found$why_unknown
  )
  explained <- figures$statistic * figures$df1
  new_table(c(list(term = names(tests)), figures, list(
    p.value = stats::pf(figures$statistic, figures$df1, figures$df2, lower.tail = FALSE),
    partial.eta.squared = explained / (explained + figures$df2)
  )))
}

# More factors than this have over 60 terms.
most_factors <- 6

# Every main effect and interaction, as the positions of its factors, named as in a formula.
factorial_terms <- function(keys) {
  refuse_if(
    length(keys) > most_factors, "too_large", "That is {length(keys)} factors.",
    i = "Choose up to {most_factors}.", call = NULL
  )
  terms <- flat_map(seq_along(keys), function(k) utils::combn(length(keys), k, simplify = FALSE))
  name <- function(term) paste(names(keys)[term], collapse = ":")
  rlang::set_names(terms, vapply(terms, name, ""))
}

# For each term, orthonormal contrasts of the `known` cells in rows: what the term adds to the terms
# that it is tested after. Those are the terms that do not contain it, or else all before it.
term_contrasts <- function(keys, known, in_turn = FALSE) {
  terms <- factorial_terms(keys)
  levels <- lapply(terms, function(term) {
    cell <- number_conditions(lapply(keys[term], `[`, known))$condition
    outer(cell, seq_len(max(cell, 0)), `==`)
  })
  lapply(rlang::set_names(seq_along(terms), names(terms)), function(k) {
    contains <- vapply(terms, function(other) all(terms[[k]] %in% other), NA)
    earlier <- levels[if (in_turn) seq_len(k - 1) else !contains]
    before <- do.call(cbind, c(list(rep(1, sum(known))), earlier))
    decomposed <- qr(cbind(before, levels[[k]]))
    added <- which(decomposed$pivot[seq_len(decomposed$rank)] > ncol(before))
    contrasts <- matrix(0, length(added), length(known))
    contrasts[, known] <- t(qr.qy(decomposed, diag(sum(known))[, added, drop = FALSE]))
    replace(contrasts, abs(contrasts) < 1e-12, 0)
  })
}
