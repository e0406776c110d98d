# The sentences that open a report: what is best, by how much, and what does not differ. They
# are plain text, and hold the user's labels.

# `scores` has `label`, is sorted from the best down, and marks the hidden `reference` and those
# rated by an `other_panel` than the best of the rest. `gaps` sets that best against each other row,
# which it names in `second`.
state_answer <- function(scores, gaps, pairs, nouns, conf.level) {
  scored <- scores[!is.na(scores$estimate), ]
  if (all(scored$reference)) {
    return(paste0("No ", nouns[1], if (nrow(scored) > 0) " but the reference", " has a score."))
  }
  # Two scores with no gap between them have zeros of their own.
  linked <- scored[!scored$label %in% gaps$second[is.na(gaps$estimate)], ]
  one_scale <- nrow(linked) == nrow(scored)
  rivals <- linked[!linked$reference, ]
  reference <- linked[linked$reference, ]
  best <- rivals[1, ]
  gaps$differs <- gaps$p.value < 1 - conf.level
  against <- function(rows) gaps[match(rows$label, gaps$second), ]
  is_level <- function(rows) without_rounding(rows$estimate) == without_rounding(best$estimate)
  by_how_much <- function(gap) state_gap(gap, scored)
  leaders <- rivals$label[is_level(rivals)]
  it <- if (length(leaders) > 1) name_some(best$label) else "it"
  level <- paste0(
    as_per_cent(conf.level), " confidence interval ", if (it != "it") paste0("for ", it, ": ")
  )
  score <- with_interval(best, figure_writer(scored), level)
  field <- paste0(
    format_count(nrow(rivals)), if (nrow(scored) < nrow(scores)) " scored", " ", nouns[2],
    if (!one_scale) " on one scale",
    if (nrow(reference) > 0) " other than the hidden reference", if (nrow(reference) > 1) "s"
  )
  c(
    if (!one_scale) {
      paste0("No comparison links all the ", nouns[2], ", so none can be called the best of all.")
    },
    if (nrow(rivals) == 1) {
      paste0("The ", nouns[1], " ", name_some(best$label), " scores ", score, ".")
    } else {
      clear <- all(against(rivals[-1, ])$differs %in% TRUE) && !any(rivals$other_panel)
      c(
        state_best(field, leaders, clear, score),
        state_lead(against(rivals[!is_level(rivals), ]), nrow(rivals) - 1, it, by_how_much)
      )
    },
    if (nrow(reference) == 1) {
      state_reference(best, against(reference), is_level(reference), scores, by_how_much)
    },
    state_other_panels(best$label, linked$label[linked$other_panel]),
    if (NROW(pairs) > 1) state_pairs(pairs, conf.level),
    state_direction(scores)
  )
}

state_best <- function(field, leaders, clear, score) {
  claim <- if (length(leaders) > 1) {
    " share the best score, "
  } else if (clear) {
    " is best, with a score of "
  } else {
    " has the best score, "
  }
  paste0("Of the ", field, ", ", name_some(leaders), claim, score, ".")
}

with_interval <- function(row, figure, lead = "", sign = 1) {
  ends <- sort(sign * c(row$conf.low, row$conf.high))
  paste0(
    figure(sign * row$estimate),
    if (length(ends) == 2) paste0(" (", lead, figure(ends[1]), " to ", figure(ends[2]), ")")
  )
}

# The amount by which the better of the two leads. It may need more digits than the `scores`.
state_gap <- function(gap, scores) {
  figure <- figure_writer(scores, c(abs(gap$estimate), (gap$conf.high - gap$conf.low) / 2))
  by_chance <- isFALSE(gap$differs) && sign(gap$conf.low) == sign(gap$conf.high)
  paste0(
    with_interval(gap, figure, sign = sign(gap$estimate)),
    if (by_chance) ", which may be chance among this many pairs"
  )
}

state_other_panels <- function(best, others) {
  if (length(others) > 0) {
    paste0(
      "No subject links ", name_some(best), " with ", name_some(others),
      ", so the scores compare only if the separate panels are equally severe."
    )
  }
}

state_direction <- function(scores) {
  unit <- attr(scores, "unit", exact = TRUE)
  paste0(
    capitalise(better_of(scores)), " scores count as better",
    if (!is.null(unit)) paste(", and are in", unit),
    if (identical(unit, "JOD")) ": a lead of 1 wins 75% of the choices", "."
  )
}

# `gaps` run from the runner-up down, and `it` is the word for the best.
state_lead <- function(gaps, n_others, it, by_how_much) {
  untested <- gaps[is.na(gaps$differs), ]
  close <- gaps[gaps$differs %in% FALSE, ]
  beaten <- gaps[gaps$differs %in% TRUE, ]
  beats <- paste0(capitalise(it), " beats ")
  lead_over <- function(gap, pause = "") {
    paste0(name_some(gap$second), pause, " by ", by_how_much(gap))
  }
  c(
    if (nrow(close) > 0) {
      paste0(
        capitalise(it), " is not significantly different from ", name_some(close$second),
        ": it leads ",
        if (nrow(close) == 1) paste("by", by_how_much(close)) else lead_over(close[1, ]),
        "."
      )
    },
    if (nrow(beaten) == 1) paste0(beats, lead_over(beaten), "."),
    if (nrow(beaten) > 1) {
      whom <- if (nrow(beaten) == n_others) "all the others" else count_of(nrow(beaten), "other")
      paste0(beats, whom, ", and the best of them, ", lead_over(beaten[1, ], ","), ".")
    },
    if (nrow(untested) > 0) {
      paste0("The votes allow no test of ", it, " against ", name_some(untested$second), ".")
    }
  )
}

state_reference <- function(best, gap, is_level, scores, by_how_much) {
  reference <- paste(" the reference,", name_some(gap$second))
  if (is_level) {
    return(paste0(name_some(best$label), " has the same score as", reference, "."))
  }
  side <- if (merit(gap$estimate, scores) > 0) " is ahead of" else " falls short of"
  paste0(
    name_some(best$label), side, reference, ", by ", by_how_much(gap),
    if (is.na(gap$differs)) "; the votes allow no test of that",
    if (isFALSE(gap$differs)) "; that is not significant", "."
  )
}

state_pairs <- function(pairs, conf.level) {
  counted <- paste(count_of(nrow(pairs), "pair"), "of conditions")
  differ <- sum(pairs$p.value < 1 - conf.level, na.rm = TRUE)
  untested <- sum(is.na(pairs$p.value))
  if (differ == nrow(pairs)) {
    return(paste("All", counted, "differ."))
  }
  if (untested == nrow(pairs)) {
    return(paste("None of the", counted, "can be tested."))
  }
  paste0(
    "Of all ", counted, ", ",
    if (differ == 0) "none is shown to differ" else count_of(differ, "differs", "differ"),
    if (untested > 0) paste(" and", format_count(untested), "cannot be tested"), ".",
    if (differ + untested < nrow(pairs)) {
      paste(" That does not show", if (differ == 0) "them" else "the rest", "to be equal.")
    }
  )
}

# Writes figures to three digits of the largest score, or finer where the intervals are that short,
# or where it takes that to show one of the `small` amounts.
figure_writer <- function(scores, small = numeric()) {
  half_width <- stats::median(scores$conf.high - scores$conf.low, na.rm = TRUE) / 2
  sizes <- c(max(abs(scores$estimate), 0, na.rm = TRUE) / 100, half_width, signif(small, 1))
  # An interval that is only rounding error sets no precision.
  sizes <- sizes[!is.na(sizes) & sizes > 1e-6 * sizes[1]]
  decimals <- if (length(sizes) > 0) max(0, -floor(log10(min(sizes)))) else 2
  function(x) formatC(round(x, decimals) + 0, format = "f", digits = decimals)
}
