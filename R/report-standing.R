# The ranking of a report, and the differences that its answer rests on.

# More conditions than this are compared only with the best.
most_compared_conditions <- 200

# The conditions from the best down, or the stimuli where there are not two conditions, with their
# differences and the sentences on them.
gather_standing <- function(fit, stimuli, conf.level, question = frame_question(fit)) {
  by <- question$by
  if (is.null(by)) {
    table <- stimuli
    compare <- function(...) compare_quality(fit, conf.level = conf.level, ...)
  } else {
    table <- rank_if_few(fit, question, conf.level)
    compare <- function(...) ask(compare_quality, fit, question, conf.level = conf.level, ...)
  }
  in_pairs <- !is.null(by) && nrow(table) <= most_compared_conditions
  labels <- if (is.null(by)) table$stimulus else number_conditions(.subset(table, by))$labels
  sorted <- order(place_rows(merit(table$estimate, table), labels))
  table <- table[sorted, ]
  scores <- table
  scores$label <- labels[sorted]
  keys <- intersect(by %||% "stimulus", names(stimuli))
  scores$key <- if (length(keys) > 0) name_combinations(.subset(table, keys)) else ""
  of_stimuli <- if (length(keys) > 0) name_combinations(.subset(stimuli, keys)) else ""
  scores$reference <- is_reference_label(scores$key, of_stimuli, stimuli)
  attr(scores, "unit") <- choice_unit(fit)
  best <- scores$label[!scores$reference][1]
  best_key <- scores$key[!scores$reference][1]
  scores$other_panel <- has_other_panel(fit, of_stimuli, scores$key, best_key)

  pairs <- if (in_pairs) compare(pairs = scores$label)
  gaps <- if (in_pairs) {
    seen_from(pairs, best)
  } else if (nrow(scores) > 1) {
    # The best was picked from all pairs, so its tests must allow for all of them.
    gaps <- compare(pairs = cbind(best, setdiff(scores$label, best)), adjust = "none")
    gaps$p.value <- stats::p.adjust(gaps$p.value, "holm", choose(nrow(scores), 2))
    gaps
  }
  nouns <- if (is.null(by)) c("stimulus", "stimuli") else c("condition", "conditions")
  factors <- gather_factors(fit, question, table, conf.level)
  best <- state_answer(scores, gaps, pairs, nouns, conf.level)
  list(
    ranking = if (!is.null(by)) table, pairs = pairs, gaps = gaps, factors = factors,
    best_cell = if (!is.null(factors)) best,
    answer = if (is.null(factors)) best else c(factors$answer, state_direction(scores))
  )
}

rank_if_few <- function(fit, question, conf.level) {
  table <- ask(conditions, fit, question, conf.level)
  if (nrow(table) > most_compared_conditions) {
    return(table)
  }
  heed(ask(conditions, fit, question, conf.level, rank = TRUE), quiet = TRUE)$value
}

# Whether each label has votes only in groups of the design where `best` has none.
has_other_panel <- function(fit, of_stimuli, labels, best) {
  if (is_choice_fit(fit) || is_anonymous(votes_of(fit))) {
    return(logical(length(labels)))
  }
  rated <- stimuli_of(fit)$n > 0
  label <- rep_len(of_stimuli, length(rated))[rated]
  group <- stimuli_of(fit)$group[rated]
  !labels %in% label[group %in% group[label %in% best]]
}

best_first <- function(table, labels) {
  table[order(place_rows(merit(table$estimate, table), labels)), ]
}

# Whether all of a label's stimuli are hidden references. If all labels are, none is set aside.
is_reference_label <- function(labels, of_stimuli, stimuli) {
  reference <- !labels %in% of_stimuli[!are_references(stimuli)]
  reference & !all(reference)
}

# The pairs that hold `label`, turned so that it comes first.
seen_from <- function(pairs, label) {
  turned <- pairs[pairs$second == label, ]
  turned[c("first", "second")] <- turned[c("second", "first")]
  turned[c("estimate", "conf.low", "conf.high")] <- -turned[c("estimate", "conf.high", "conf.low")]
  chances <- intersect(paste0("probability", c(".low", "", ".high")), names(pairs))
  for (k in seq_along(chances)) {
    turned[[chances[k]]] <- 1 - pairs[[rev(chances)[k]]][pairs$second == label]
  }
  rbind(turned, pairs[pairs$first == label, ])
}
