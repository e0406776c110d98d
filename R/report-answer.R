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
  # Two scores whose difference is unknown have zeros of their own.
  linked <- scored[!scored$label %in% gaps$second[is.na(gaps$estimate)], ]
  one_scale <- nrow(linked) == nrow(scored)
  candidates <- linked[!linked$reference, ]
  reference <- linked[linked$reference, ]
  best <- candidates[1, ]
  gaps$differs <- gaps$p.value < 1 - conf.level
  against <- function(rows) gaps[match(rows$label, gaps$second), ]
  is_level <- function(rows) without_rounding(rows$estimate) == without_rounding(best$estimate)
  by_how_much <- function(gap) state_gap(gap, scored)
  leaders <- candidates$label[is_level(candidates)]
  it <- if (length(leaders) > 1) name_some(best$label) else "it"
  level <- paste0(
    as_per_cent(conf.level), " confidence interval ", if (it != "it") paste0("for ", it, ": ")
  )
  score <- with_interval(best, figure_writer(scored), level)
  among <- paste0(
    format_count(nrow(candidates)), if (nrow(scored) < nrow(scores)) " scored", " ", nouns[2],
    if (!one_scale) " on one scale",
    if (nrow(reference) > 0) " other than the hidden reference", if (nrow(reference) > 1) "s"
  )
  c(
    if (!one_scale) {
      paste0("No comparison links all the ", nouns[2], ", so none can be called the best of all.")
    },
    if (nrow(candidates) == 1) {
      paste0("The ", nouns[1], " ", name_some(best$label), " scores ", score, ".")
    } else {
      clear <- all(against(candidates[-1, ])$differs %in% TRUE) && !any(candidates$other_panel)
      lead <- against(candidates[!is_level(candidates), ])
      lead <- state_lead(lead, nrow(candidates) - 1, it, by_how_much)
      c(state_best(among, leaders, clear, score), lead)
    },
    if (nrow(reference) == 1) {
      state_reference(best, against(reference), is_level(reference), scores, by_how_much)
    },
    state_labels(
      paste("No subject links", name_some(best$label), "with"), linked$label[linked$other_panel],
      ", so the scores compare only if the separate panels are equally severe."
    ),
    if (NROW(pairs) > 1) state_pairs(pairs, conf.level),
    state_direction(scores)
  )
}

state_best <- function(among, leaders, clear, score) {
  claim <- if (length(leaders) > 1) {
    " share the best score, "
  } else if (clear) {
    " is best, with a score of "
  } else {
    " has the best score, "
  }
  paste0("Of the ", among, ", ", name_some(leaders), claim, score, ".")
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

# A sentence about some labels, if there are any.
state_labels <- function(opening, labels, ending = ".", most = 5) {
  if (length(labels) > 0) paste0(opening, " ", name_some(labels, most), ending)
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
  untested <- gaps$second[is.na(gaps$differs)]
  close <- gaps[gaps$differs %in% FALSE, ]
  beaten <- gaps[gaps$differs %in% TRUE, ]
  whom <- if (nrow(beaten) == n_others) "all the others" else count_of(nrow(beaten), "other")
  whom <- if (nrow(beaten) > 1) paste0(whom, ", and the best of them, %s,") else "%s"
  c(
    state_labels(paste(capitalise(it), "is not significantly different from"), close$second, paste0(
      ": it leads ", if (nrow(close) > 1) paste0(name_some(close$second[1]), " "),
      "by ", by_how_much(close[1, ]), "."
    )),
    if (nrow(beaten) > 0) {
      whom <- sprintf(whom, name_some(beaten$second[1]))
      paste0(capitalise(it), " beats ", whom, " by ", by_how_much(beaten[1, ]), ".")
    },
    state_labels(paste("The votes allow no test of", it, "against"), untested)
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
    return(paste("All", counted, "differ significantly."))
  }
  if (untested == nrow(pairs)) {
    return(paste("None of the", counted, "can be tested."))
  }
  paste0(
    "Of all ", counted, ", ",
    if (differ == 0) "none differs" else count_of(differ, "differs", "differ"), " significantly",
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
