# What the other columns of the votes explain. A second answer, such as a rating of confidence, also
# goes with the score, so a column counts only if it is laid out as a designer would lay it out.
# Names decide only where the scores cannot.

# The first diagnostic that any column raises, those with few values first.
diagnose_columns <- function(reading, design) {
  votes <- reading$votes
  others <- Filter(is_plain_column, .subset(votes, !names(votes) %in% declared_roles))
  values <- lapply(others, `[`, design$rows)
  levels <- lapply(values, number_values)
  sizes <- vapply(levels, max, 0)
  design$pair <- if (length(others) > 0) cross_groups(design$subject, design$stimulus)
  for (name in names(sort(sizes[sizes > 1 & sizes <= length(design$rows) / 1.5]))) {
    column <- list(name = name, level = levels[[name]], values = unique(values[[name]]))
    column$is_worded <- is_worded(column$values)
    column$cell <- cross_groups(design$stimulus, column$level)
    column$is_of_panel <- !is_anonymous(votes) && follows(column$level, design$subject)
    found <- diagnose_column(column, design, reading$roles)
    if (!is.null(found)) {
      return(found)
    }
  }
}

diagnose_column <- function(column, design, roles) {
  if (column$is_of_panel) {
    return(if (parts_panels(column, design)) diagnose_pooled(column, design, roles, FALSE))
  }
  if (follows(column$level, design$stimulus)) {
    return(diagnose_reuse(column, design, roles))
  }
  if (parts_repeats(column, design)) {
    return(if (tells_votes_apart(column, design)) diagnose_pooled(column, design, roles, TRUE))
  }
  diagnose_stimulus(column, design, roles) %||%
    if (names_questions(column) || splits_stimuli(column, design)) {
      diagnose_pooled(column, design, roles, FALSE)
    }
}

# "Q3" may be no more than the third place on a page.
names_questions <- function(column) {
  has_word(column$name, question_words) && length(column$values) <= 12 &&
    (column$is_of_panel || !any(grepl("[0-9]", column$values)))
}

# Whether panels of several subjects each answered another question on the same stimuli.
parts_panels <- function(column, design) {
  unbiased <- centre_by(design$score, design$subject)
  max(column$cell) > max(design$stimulus) && (names_questions(column) || all(
    tabulate(column$level[!duplicated(design$subject)]) >= 3,
    is_clear(one_way_anova(unbiased, column$cell, design$stimulus), most_of)
  ))
}

# Whether nearly every subject who voted again on a stimulus did so under another of its few values.
parts_repeats <- function(column, design) {
  pair <- design$pair
  is_repeated <- tabulate(pair) > 1
  values <- tabulate(pair[!duplicated(cross_groups(pair, column$level))])
  any(is_repeated) && mean(values[is_repeated] > 1) >= 0.9 &&
    max(column$cell) / max(design$stimulus) <= 2 * mean(values[is_repeated])
}

# Whether such votes answer different things, or are repetitions.
tells_votes_apart <- function(column, design) {
  effect <- one_way_anova(centre_by(design$score, design$subject), column$cell, design$stimulus)
  values <- as.character(utils::head(column$values, 20))
  if (is_occasion_name(column$name) || all(column$is_worded, is_occasion_name(values))) {
    return(is_clear(effect, most_of))
  }
  n_repeats <- length(design$pair) - max(design$pair)
  is_usual <- n_repeats >= max(0.2 * length(design$pair), 4)
  is_kind <- (column$is_worded & column$name != "read_from") | is_question_name(column$name)
  is_panel <- n_repeats > 1 & is_named_as(column$name, "panel")
  any(is_clear(effect, some_of), is_usual & is_kind, is_panel)
}

# Whether subjects saw a stimulus in different versions, and that is most of why they disagree.
splits_stimuli <- function(column, design) {
  level <- column$level
  n_cells <- max(column$cell)
  first <- match(seq_len(n_cells), column$cell)
  # Captions belong to a stimulus or two. A factor comes with every stimulus about equally often.
  is_caption <- all(column$is_worded, n_cells <= 2 * max(level), max(level) > max(design$stimulus))
  expected <- tabulate(design$stimulus)[design$stimulus[first]] * tabulate(level)[level[first]] /
    length(level)
  misfit <- sum(tabulate(column$cell)^2 / expected) - length(level)
  # Where stimuli hardly differ, a second rating is as even as chance, and a design more so.
  by_chance <- (max(design$stimulus) - 1) * (max(level) - 1)
  is_factor <- misfit <= by_chance * (if (column$is_worded) 1 else 0.5) &
    n_cells >= 0.9 * max(design$stimulus) * max(level) & max(design$stimulus) > 2
  numbers <- text_to_numbers(as.character(column$values))[level]
  echoes_score <- sum(numbers == design$given, na.rm = TRUE) > length(level) / 2
  (is_caption || is_factor) && !echoes_score && !follows(level, design$score) &&
    is_clear(one_way_anova(design$score, column$cell, design$stimulus), most_of)
}

diagnose_pooled <- function(column, design, roles, is_repeated) {
  name <- column$name
  values <- column$values[!is.na(column$values)]
  are_questions <- is_repeated || column$is_of_panel || names_questions(column)
  as_subjects <- suggest_role("If they are different people", "subject", union(name, roles$subject))
  audit_warning(
    "pooled",
    "Votes {if (is_repeated) 'by one subject ' else ''}on one stimulus differ in {name_some(name)}
     ({name_some(if (column$is_worded) strtrim(as.character(values), 40) else values, 3)}), and are
     pooled as if they were {if (is_repeated) 'repetitions' else 'alike'}.",
    c(
      if (are_questions) advise_by(name),
      "Keep one kind of row, or make the column a part of the stimulus or the subject."
    ),
    facts = list(column = name),
    calls = c(
      if (all(is_repeated, is_named_as(name, "panel"))) as_subjects,
      if (all(are_questions, !is_named_as(name, "panel"), length(values) <= 12)) {
        flat_map(utils::head(values, 2), function(value) {
          suggest_rows("If they answer different questions", name, value)
        })
      },
      suggest_role("If they are different stimuli", "stimulus", union(roles$stimulus, name)),
      if (all(is_repeated, !is_question_name(name), could_recur(design$subjects))) as_subjects
    )
  )
}

# A column that a subject meets once, as they do a stimulus, and on which subjects agree far better.
diagnose_stimulus <- function(column, design, roles) {
  n_pairs <- max(cross_groups(design$subject, column$level))
  is_rival <- n_pairs >= (if (column$is_worded) 0.9 else 1) * max(design$pair) &&
    max(design$pair) >= 3 * max(design$subject) && max(column$level) >= max(design$stimulus) / 2
  if (!is_rival || ranks_scores(column, design)) {
    return(NULL)
  }
  own <- one_way_anova(design$score, design$stimulus)
  rival <- one_way_anova(design$score, column$level)
  if (all(own$df > 0, own$share < much_of, is_clear(rival, own$share + much_of))) {
    audit_warning(
      "disagree", "Subjects hardly agree on the stimuli in {name_some(roles$stimulus)}, but do on
                   {name_some(column$name)}.",
      "Check that the stimulus is not the order of play.",
      suggest_role("If that is the stimulus", "stimulus", column$name)
    )
  }
}

# Whether a column only puts each subject's own scores in order.
ranks_scores <- function(column, design) {
  sorted <- order(design$subject, text_to_numbers(as.character(column$values))[column$level])
  steps <- diff(design$score[sorted])[diff(design$subject[sorted]) == 0]
  !column$is_worded && (all(steps >= 0) || all(steps <= 0))
}

# Panels that rated different stimuli, and each numbered its subjects from 1. One person keeps their
# bias from panel to panel, and two people under one label do not.
diagnose_reuse <- function(column, design, roles) {
  is_named <- is_named_as(column$name, "panel")
  is_in_blocks <- max(column$level) <= 12 && !is.unsorted(column$level)
  if (!(is_named || is_in_blocks) || !could_recur(design$subjects)) {
    return(NULL)
  }
  seat <- cross_groups(design$subject, column$level)
  holder <- design$subject[!duplicated(seat)]
  residual <- centre_by(design$score, design$stimulus)
  kept <- one_way_anova(mean_by(residual, seat), holder)
  changed <- one_way_anova(residual, seat, design$subject)
  are_others <- all(is_clear(changed, some_of), kept$share < 0.2, kept$df >= 8)
  if (all(mean(tabulate(holder) > 1) >= much_of, kept$p > 0.01, is_named | are_others)) {
    audit_warning(
      "reused", "The same labels of subjects come with several values of {name_some(column$name)},
                 and nothing in the votes shows them to be the same people.",
      "If they are the same people, all is well.",
      suggest_role("If each has its own panel", "subject", union(column$name, roles$subject))
    )
  }
}

# Whether labels are small numbers, as each panel may give out anew.
could_recur <- function(subjects) {
  all(grepl("^\\D{0,12}\\d{1,3}([.]0)?$", subjects, perl = TRUE))
}
