# The audit: signs in the votes themselves that they are not what they were taken for. This file
# looks at the scores and labels; votes-audit-columns.R asks what the other columns explain.

# A reading gains the `design` of its votes, and `diagnostics`. Its `roles` name the columns that
# the user knows. Codes and means are questioned only in files, since they come of reading.
audit_reading <- function(reading, from_file) {
  votes <- reading$votes
  design <- sample_design(votes)
  others <- .subset(votes, !names(votes) %in% c(vote_roles, names(reading$roles)))
  is_open <- is.null(scale_of(votes))
  codes <- if (from_file && is_open) diagnose_codes(votes$score, design, reading$request[["na"]])
  strays <- if (is_open) {
    diagnose_strays(reading, design, codes[[1]]$facts$codes) %||% diagnose_steps(reading, design)
  }
  reading$design <- design
  reading$lasting <- kinds_of(reading$diagnostics)
  reading$diagnostics <- c(
    reading$diagnostics,
    diagnose_sides(others, votes$score, reading$roles) %||% diagnose_screens(reading, design) %||%
      diagnose_marked(others) %||% diagnose_columns(reading, design) %||% strays %||%
      diagnose_prompts(design),
    diagnose_counts(design) %||% diagnose_slots(design, reading$request$anonymous),
    codes, diagnose_gold(others, votes$score, reading$request$selections),
    diagnose_lookalikes(design$whole$traits$condition),
    if (from_file) diagnose_means(design, reading$roles$score),
    if (from_file) diagnose_rivals(others, reading, design)
  )
  reading
}

# Another column with a usual name for scores, which is neither these again nor a setting.
diagnose_rivals <- function(others, reading, design) {
  is_rival <- function(x) {
    x <- if (is_plain_column(x)) cell_scores(as_labels(x[design$rows]))
    isTRUE(mean(!is.na(x)) > 0.5) && !follows(number_values(x), design$score) &&
      (max(design$stimulus) == length(x) || !follows(number_values(x), design$stimulus))
  }
  taken <- reading$roles$score
  rivals <- names(Filter(is_rival, others[name_ranks(names(others), "score") %in% c(1, 1.5, 2)]))
  if (length(rivals) > 0 && is.null(reading$request$selections$score) && taken != ".score") {
    audit_warning(
      "ambiguous",
      "Took {name_some(taken)} for the score, but {name_some(rivals)} could be it too.",
      "Say which with `score`.", suggest_each("score", c(taken, rivals))
    )
  }
}

# `bad` are the votes in question. They may be left out by any column, as the user knows it.
diagnose_not_votes <- function(text, reading, bad, remedy = NULL) {
  votes <- as.list(reading$votes)
  roles <- reading$roles[lengths(reading$roles) == 1 & names(reading$roles) != "score"]
  known <- c(votes[!names(votes) %in% vote_roles], stats::setNames(votes[names(roles)], roles))
  remedy <- remedy %||% "If they are votes, give the `scale`. Recode any that are on another."
  text <- fill_in(text, parent.frame())
  new_diagnostic("not_votes", text, remedy, calls = suggest_rows_without(known, bad))
}

# The logs of browser tests have a row for each screen, with its markup for a stimulus.
diagnose_screens <- function(reading, design) {
  labels <- design$stimuli
  is_markup <- grepl("</[[:alnum:]]+>|<(br|p|h[1-6]|div)[ />]", labels, perl = TRUE)
  if (!any(is_markup)) {
    return(NULL)
  }
  stimulus <- design$whole$stimulus + 1L
  score <- design$whole$score
  are_few <- mean(is_markup[stimulus]) < 0.5
  # The one button of a screen gives everyone the lowest response.
  has_one_button <- !seq_along(labels) %in% stimulus[score > min(score)] &
    (tabulate(stimulus) > 2 & min(score) == 0 | are_few)
  is_screen <- is_markup & (has_one_button | (are_few & !grepl("<(img|audio|video)", labels)))
  if (any(is_screen) && !all(is_screen)) {
    diagnose_not_votes(
      "Screens of instructions may have been taken for
       {count_stimuli(strtrim(labels[is_screen], 40))}.",
      reading, is_screen[stimulus], "Keep only the rows that are trials."
    )
  }
}

# A log may hold the question where the stimulus should be, and so the same text for every trial.
diagnose_prompts <- function(design) {
  n_each <- length(design$whole$score) / length(design$subjects)
  if (n_each >= 20 && length(design$stimuli) <= 3 && all(grepl(" .* .* ", design$stimuli))) {
    audit_warning(
      "pooled", "All votes fall on {count_stimuli(strtrim(design$stimuli, 40))}, about
                 {round(n_each)} from each subject. That may be the question, not what was rated.",
      "If another column says what was rated, give it as `stimulus`."
    )
  }
}

# Scores far beyond the scale of all others, such as an age, a time or the number of a list.
diagnose_strays <- function(reading, design, codes) {
  score <- reading$votes$score
  if (max(score) <= 5) {
    return(NULL)
  }
  score[score %in% codes] <- min(score)
  is_stray <- beyond_gap(score, design) %||% beyond_steps(score, design) %||%
    on_other_steps(score, design)
  if (!is.null(is_stray)) {
    text <- "{count_of(sum(is_stray), 'score lies', 'scores lie')} far off the scale of the others,
             which end at {format(max(score[!is_stray]))}: {name_some(unique(score[is_stray]))}.
             Details may have been taken for votes, or answers coded otherwise."
    diagnose_not_votes(text, reading, is_stray)
  }
}

# A question of a few steps among sliders that go to 100. Even the worst anchor gets a 0 or an 8
# from one of so many subjects.
diagnose_steps <- function(reading, design) {
  least_votes <- 20
  score <- design$given
  in_steps <- mean_by(as.double(score %in% 1:7), design$stimulus) == 1 &
    tabulate(design$stimulus) >= least_votes
  if (max(score) > 50 && max(score) <= 100 && any(in_steps) && mean(in_steps) < 0.5) {
    labels <- unique(reading$votes$stimulus[design$rows])[in_steps]
    text <- "All votes on {count_stimuli(labels)} are steps from 1 to 7, where others go up to
             {format(max(score))}. They may answer another question."
    diagnose_not_votes(text, reading, reading$votes$stimulus %in% labels)
  }
}

# Most scores fit a usual scale, and the rest begin beyond twice its top.
beyond_gap <- function(score, design) {
  sample <- score[design$rows]
  for (top in c(5, 10, 100)) {
    within <- sample[sample <= top]
    least_share <- if (max(sample) > 100) 0.5 else 0.75
    is_scale <- all(
      length(within) >= max(least_share * length(sample), 8), length(unique(within)) > 2,
      any(within > top / 2)
    )
    if (is_scale && max(score) > top && min(score[score > top]) > max(2 * top, 11)) {
      return(score > top)
    }
  }
}

# All but one or two labels keep to a scale of five or seven steps, and those range far wider.
beyond_steps <- function(score, design) {
  top <- if (mean(score[design$rows] > 5) > 0.2) 7 else 5
  is_above <- score > top
  if (any(sum(is_above) < 2, mean(is_above) > 0.2, score[design$rows] %% 1 != 0)) {
    return(NULL)
  }
  for (label in design$whole[c("stimulus", "subject")]) {
    suspects <- unique(label[is_above])
    is_suspect <- if (length(suspects) <= 2) label %in% suspects else TRUE
    others <- score[!is_suspect]
    is_odd <- length(others) >= 12 && max(others) == top &&
      diff(range(score[is_suspect])) > 1.5 * diff(range(others))
    if (is_odd) {
      return(is_suspect)
    }
  }
}

# Some stimuli or subjects keep to the steps from 1 to 7, and all others to as few steps from 11 on.
on_other_steps <- function(score, design) {
  is_above <- score > 7
  is_coded <- all(score[design$rows] %% 1 == 0, min(sum(is_above), sum(!is_above)) >= 8) &&
    min(score) >= 1 && min(score[is_above]) >= 11 && length(unique(score %% 10)) <= 7
  is_apart <- function(label) !any(label[is_above] %in% label[!is_above])
  if (is_coded && (is_apart(design$whole$stimulus) || is_apart(design$whole$subject))) is_above
}

# How often each score was given looks like a few subjects whose votes always have the same sum.
diagnose_counts <- function(design) {
  score <- design$given
  is_table <- length(design$subjects) %in% 3:11 && length(design$stimuli) >= 4 && min(score) >= 0
  sums <- if (is_table) sum_by(score, design$stimulus)
  are_whole <- all(score %% 1 == 0)
  are_counts <- all(is_table, are_whole, min(score) == 0, max(score) > 1, sums == sums[1])
  are_shares <- all(is_table, max(score) > 1 | !are_whole, !is.null(whole_of_shares(sums)))
  if (are_counts || are_shares) {
    audit_warning(
      "counts", "The scores of every stimulus add up to {round(mean(sums))}, so
                 {name_some(design$subjects)} may not be subjects, but counts of each score.",
      "`read_votes()` reads counts, or shares beside their total, with `layout = \"counts\"`.",
      suggest("If so", layout = deparse1("counts"))
    )
  }
}

# 1 or 100, if all `sums` are that but for the rounding of shares.
whole_of_shares <- function(sums) {
  Find(function(whole) all(abs(sums / whole - 1) <= 0.025), c(1, 100))
}

# "vote_1" may be whoever came first. People differ in their bias, and such slots do not.
diagnose_slots <- function(design, anonymous) {
  slot <- "(?i)^(vote|rating|score|judge?ment|response|answer|opinion)s?[ _.#-]*[0-9]+$"
  are_slots <- length(design$subjects) > 1 && !isFALSE(anonymous) &&
    grepl(slot, design$subjects[1], perl = TRUE) && all(grepl(slot, design$subjects, perl = TRUE))
  bias <- if (are_slots) one_way_anova(centre_by(design$score, design$stimulus), design$subject)
  if (are_slots && !is_clear(bias, some_of)) {
    audit_warning(
      "slots", "The subjects {name_some(design$subjects, 3)} may be places for votes, not people:
                none votes higher or lower than the others.",
      "Say with `anonymous` whether it is known whose each vote is.",
      c(suggest("For places", anonymous = "TRUE"), suggest("For people", anonymous = "FALSE"))
    )
  }
}

no_vote_codes <- c(-999, -99, -9, -1, 0, 9, 99, 999)

diagnose_codes <- function(score, design, na) {
  codes <- Filter(function(code) !acts_as_vote(code, design), suspect_codes(score))
  if (length(codes) > 0) {
    counts <- vapply(codes, function(code) count_of(sum(score == code), "vote"), "")
    new_diagnostic(
      "code", paste(paste0(codes, " (", counts, ")", collapse = " and "), "may stand for no vote."),
      "If not, give the `scale`.", calls = suggest("If so", na = deparse1(c(na, codes))),
      facts = list(codes = codes)
    )
  }
}

# A real 0 is given to the stimuli that others rate low, and a code to any.
acts_as_vote <- function(code, design) {
  is_code <- design$given == code
  if (code != 0 || all(is_code)) {
    return(FALSE)
  }
  others <- sum_by(design$score * !is_code, design$stimulus) / sum_by(1 - is_code, design$stimulus)
  is_code <- is_code[!is.na(others[design$stimulus])]
  others <- stats::na.omit(others[design$stimulus])
  is_clear(one_way_anova(others, number_values(is_code)), 0) && mean(others[is_code]) < mean(others)
}

# A usual code is suspect where it does not carry on the scale of the other scores.
suspect_codes <- function(score) {
  code <- if (min(score) <= 0 || max(score) >= 9) match(score, no_vote_codes, 0L)
  if (all(code > 0)) {
    return(numeric())
  }
  present <- no_vote_codes[tabulate(code, length(no_vote_codes)) > 0]
  low <- min(score[code == 0L])
  high <- max(score[code == 0L])
  is_suspect <- function(code) {
    switch(as.character(code),
      "0" = low >= 1 & (high %in% c(5, 7) | (low > 1 & high <= 5)),
      "-1" = low > 0 & (high > 3 | !0 %in% present),
      "9" = low >= 1 & high <= 5,
      "-9" = low > 0,
      "99" = high <= 11,
      code < 2 * min(low, -10) | code > 2 * max(high, 50)
    )
  }
  Filter(is_suspect, present)
}

diagnose_means <- function(design, name) {
  score <- design$given
  n_further <- length(score) - max(design$stimulus)
  is_shared <- n_further >= 0.3 * length(score) && follows(score, design$stimulus)
  is_named <- is_summary_name(name) || identical(name_ranks(name, "score"), 3)
  # A few votes may agree by chance, but not many that change with the stimulus.
  is_trait <- is_shared && n_further >= 30 && any(score != score[1])
  if (is_trait || any(score != round(score)) + is_shared + is_named >= 2) {
    text <- c(
      "The scores look like means, not like the votes of single subjects.",
      if (is_shared) "All votes on a stimulus are the same.",
      if (is_named) paste0("They come from the column ", name_some(name), ".")
    )
    remedy <- "If another column holds the votes, give it as `score`."
    new_diagnostic("mean", paste(text, collapse = " "), remedy)
  }
}
