# The sentences that open a report: what is best, by how much, and what cannot be told apart. They
# are plain text, and hold the user's labels.

# `scores` has `label`, is sorted from the best down, and marks the hidden `reference`. `gaps` sets
# the best of the rest against each other row, which it names in `second`.
state_answer <- function(scores, gaps, pairs, nouns, conf.level) {
  scored <- scores[!is.na(scores$estimate), ]
  rivals <- scored[!scored$reference, ]
  if (nrow(rivals) == 0) {
    return(paste0("No ", nouns[1], " has a score."))
  }
  figure <- figure_writer(scored)
  with_interval <- function(row, sign = 1, lead = "") {
    ends <- sort(sign * c(row$conf.low, row$conf.high))
    paste0(
      figure(sign * row$estimate),
      if (length(ends) == 2) paste0(" (", lead, figure(ends[1]), " to ", figure(ends[2]), ")")
    )
  }
  best <- rivals[1, ]
  score <- with_interval(best, lead = paste0(format(100 * conf.level), "% interval "))
  gaps$differs <- gaps$p.value < 1 - conf.level
  # A gap is stated as the amount by which the better of the two leads.
  by_how_much <- function(gap) {
    by_chance <- isFALSE(gap$differs) && sign(gap$conf.low) == sign(gap$conf.high)
    paste0(
      with_interval(gap, if (gap$estimate < 0) -1 else 1),
      if (by_chance) ", which may be chance among this many pairs"
    )
  }
  against <- function(labels) gaps[match(labels, gaps$second), ]
  reference <- scored[scored$reference, ]
  c(
    if (nrow(rivals) == 1) {
      paste0("The ", nouns[1], " ", name_some(best$label), " scores ", score, ".")
    } else {
      c(
        paste0(
          "Of the ", count_of(nrow(rivals), nouns[1], nouns[2]),
          if (nrow(reference) > 0) " other than the hidden reference",
          if (nrow(reference) > 1) "s", ", ", name_some(best$label),
          if (all(against(rivals$label[-1])$differs %in% TRUE)) {
            " is best, with a score of "
          } else {
            " has the best score, "
          },
          score, "."
        ),
        state_lead(against(rivals$label[-1]), by_how_much)
      )
    },
    if (nrow(reference) == 1) state_reference(best, against(reference$label), scores, by_how_much),
    if (NROW(pairs) > 1) state_pairs(pairs, conf.level),
    state_direction(scores)
  )
}

state_direction <- function(scores) {
  unit <- attr(scores, "unit", exact = TRUE)
  paste0(
    capitalise(better_of(scores)), " scores count as better",
    if (!is.null(unit)) paste(", and are in", unit),
    if (identical(unit, "JOD")) ": a lead of 1 wins 75% of the choices", "."
  )
}

# `gaps` run from the runner-up down.
state_lead <- function(gaps, by_how_much) {
  untested <- gaps[is.na(gaps$differs), ]
  close <- gaps[gaps$differs %in% FALSE, ]
  beaten <- gaps[gaps$differs %in% TRUE, ]
  lead_over <- function(gap, pause = "") {
    paste0(name_some(gap$second), pause, " by ", by_how_much(gap))
  }
  c(
    if (nrow(close) > 0) {
      paste0(
        "The test cannot tell it apart from ", name_some(close$second), ": it leads ",
        if (nrow(close) == 1) paste("by", by_how_much(close)) else lead_over(close[1, ]),
        "."
      )
    },
    if (nrow(beaten) == 1) paste0("It beats ", lead_over(beaten), "."),
    if (nrow(beaten) > 1) {
      whom <- if (nrow(beaten) == nrow(gaps)) "all the others" else count_of(nrow(beaten), "other")
      paste0("It beats ", whom, ", and the best of them, ", lead_over(beaten[1, ], ","), ".")
    },
    if (nrow(untested) > 0) {
      paste0("The votes allow no test of its lead over ", name_some(untested$second), ".")
    }
  )
}

state_reference <- function(best, gap, scores, by_how_much) {
  side <- if (merit(gap$estimate, scores) > 0) " is ahead of" else " falls short of"
  paste0(
    name_some(best$label), side, " the reference, ", name_some(gap$second), ", by ",
    by_how_much(gap), if (isFALSE(gap$differs)) "; the test cannot tell them apart", "."
  )
}

state_pairs <- function(pairs, conf.level) {
  differ <- sum(pairs$p.value < 1 - conf.level, na.rm = TRUE)
  if (differ == nrow(pairs)) {
    return(paste0("All ", count_of(differ, "pair"), " of conditions differ."))
  }
  paste0(
    "Of all ", count_of(nrow(pairs), "pair"), " of conditions, ",
    if (differ == 0) "none differs" else count_of(differ, "differs", "differ"),
    ". That does not show the rest to be equal."
  )
}

# Writes figures to three digits of the largest score, or finer where the intervals are that short.
figure_writer <- function(scores) {
  reach <- stats::median(scores$conf.high - scores$conf.low, na.rm = TRUE) / 2
  sizes <- c(max(abs(scores$estimate), 0, na.rm = TRUE) / 100, reach)
  # An interval that is only rounding error sets no precision.
  sizes <- sizes[!is.na(sizes) & sizes > 1e-6 * sizes[1]]
  decimals <- if (length(sizes) > 0) max(0, -floor(log10(min(sizes)))) else 2
  function(x) formatC(round(x, decimals) + 0, format = "f", digits = decimals)
}
