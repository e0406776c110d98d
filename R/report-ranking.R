# The ranking of a report, and the differences that its answer rests on.

# More conditions than this are compared only with the best.
most_compared_conditions <- 200

# The conditions from the best down, or the stimuli where there are not two conditions, with their
# differences and the sentences on them.
gather_ranking <- function(fit, stimuli, conf.level, question = frame_question(fit)) {
  by <- question$by
  table <- if (is.null(by)) stimuli else ask(conditions, fit, question, conf.level)
  in_pairs <- !is.null(by) && nrow(table) <= most_compared_conditions
  if (in_pairs) {
    table <- heed(ask(conditions, fit, question, conf.level, rank = TRUE), quiet = TRUE)$value
  }
  compare <- function(...) {
    if (is.null(by)) compare_quality(fit, ...) else ask(compare_quality, fit, question, ...)
  }
  labels <- if (is.null(by)) table$stimulus else number_conditions(.subset(table, by))$labels
  sorted <- best_first(table, labels)
  table <- table[sorted, ]
  scores <- mark_ranked(fit, table, labels[sorted], stimuli, by %||% "stimulus")
  best <- scores$label[!scores$reference][1]

  pairs <- if (in_pairs) compare(pairs = scores$label, conf.level = conf.level)
  gaps <- if (in_pairs) {
    seen_from(pairs, best)
  } else if (nrow(scores) > 1) {
    # The best was picked from all pairs, so its tests must allow for all of them.
    with_best <- cbind(best, setdiff(scores$label, best))
    gaps <- compare(pairs = with_best, conf.level = conf.level, adjust = "none")
    gaps$p.value <- stats::p.adjust(gaps$p.value, "holm", choose(nrow(scores), 2))
    gaps
  }
  nouns <- if (is.null(by)) c("stimulus", "stimuli") else c("condition", "conditions")
  factors <- gather_factors(fit, question, table, conf.level)
  best <- state_answer(scores, gaps, pairs, nouns, conf.level)
  answer <- if (is.null(factors)) best else c(factors$answer, state_direction(scores))
  list(
    ranking = if (!is.null(by)) table, pairs = pairs, gaps = gaps, factors = factors,
    best_cell = if (!is.null(factors)) best,
    answer = if (is_cmos(fit)) state_grade(fit, conf.level, question) else answer
  )
}

# The `table` as state_answer() takes it. A row is a hidden `reference` if all its stimuli are,
# unless all rows are.
mark_ranked <- function(fit, table, labels, stimuli, by) {
  by <- intersect(by, names(stimuli))
  key <- function(rows) name_combinations(c(list(character(nrow(rows))), .subset(rows, by)))
  reference <- !key(table) %in% key(stimuli)[!are_references(stimuli)]
  table$label <- labels
  table$reference <- reference & !all(reference)
  best <- key(table)[!table$reference][1]
  table$other_panel <- has_other_panel(fit, key(stimuli), key(table), best)
  attr(table, "unit") <- choice_unit(fit)
  table
}

# Whether each label has votes only in groups of the design where `best` has none.
has_other_panel <- function(fit, of_stimuli, labels, best) {
  if (is_choice_fit(fit) || is_anonymous(votes_of(fit))) {
    return(logical(length(labels)))
  }
  rated <- stimuli_of(fit)$n > 0
  label <- of_stimuli[rated]
  group <- stimuli_of(fit)$group[rated]
  !labels %in% label[group %in% group[label %in% best]]
}

best_first <- function(table, labels) {
  order(place_rows(merit(table$estimate, table), labels))
}

# The pairs that hold `label`, turned so that it comes first.
seen_from <- function(pairs, label) {
  rbind(turn_pairs(pairs[pairs$second == label, ]), pairs[pairs$first == label, ])
}
