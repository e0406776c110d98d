# The ranking of a report, and the differences that its answer rests on.

# More conditions than this are compared only with the best.
most_compared_conditions <- 200

# The conditions from the best down, or the stimuli where there are not two conditions, with their
# differences and the sentences on them.
gather_standing <- function(fit, stimuli, conf.level) {
  n_conditions <- length(unique(stats::na.omit(stimuli[["condition"]])))
  by <- if (n_conditions > 1) "condition" else "stimulus"
  contents_are <- if (by == "condition") contents_of_ranking(fit, stimuli) else "unused"
  in_pairs <- by == "condition" && n_conditions <= most_compared_conditions
  sampled <- if (contents_are %in% c("same", "unused")) "same" else "new"
  compare <- function(...) {
    compare_quality(fit, !!by, conf.level = conf.level, contents = sampled, ...)
  }
  table <- if (by == "condition") {
    conditions(fit, conf.level, contents = sampled, rank = in_pairs)
  } else {
    stimuli
  }
  table <- best_first(table, table[[by]])
  scores <- table
  scores$label <- table[[by]]
  scores$reference <- is_reference_label(scores$label, by, stimuli)
  attr(scores, "unit") <- choice_unit(fit)
  best <- scores$label[!scores$reference][1]
  scores$other_panel <- has_other_panel(fit, by, scores$label, best)

  pairs <- if (in_pairs) compare(pairs = scores$label)
  gaps <- if (in_pairs) {
    seen_from(pairs, best)
  } else if (nrow(scores) > 1) {
    # The best was picked from all pairs, so its tests must allow for all of them.
    gaps <- compare(pairs = cbind(best, setdiff(scores$label, best)), adjust = "none")
    gaps$p.value <- stats::p.adjust(gaps$p.value, "holm", choose(nrow(scores), 2))
    gaps
  }
  nouns <- c(by, if (by == "condition") "conditions" else "stimuli")
  list(
    ranking = if (by == "condition") table, pairs = pairs, gaps = gaps, contents_are = contents_are,
    answer = state_answer(scores, gaps, pairs, nouns, conf.level)
  )
}

# What the intervals of the conditions take the contents to be.
contents_of_ranking <- function(fit, stimuli) {
  stimuli <- stimuli[!is.na(stimuli$condition), ]
  content <- stimuli[["content"]]
  if (!all(is.na(content))) {
    return(if (length(unique(content)) == 1) "same" else "new")
  }
  # A stimulus of choices is its condition, however many scenes were shown.
  if (is_choice_fit(fit) || anyDuplicated(stimuli$condition)) "unnamed" else "same"
}

# Whether each label has votes only in groups of the design where `best` has none.
has_other_panel <- function(fit, by, labels, best) {
  if (is_choice_fit(fit) || is_anonymous(votes_of(fit))) {
    return(logical(length(labels)))
  }
  rated <- stimuli_of(fit)$n > 0
  label <- stimuli_of(fit)[[by]][rated]
  group <- stimuli_of(fit)$group[rated]
  !labels %in% label[group %in% group[label %in% best]]
}

best_first <- function(table, labels) {
  table[order(place_rows(merit(table$estimate, table), labels)), ]
}

# Whether all of a label's stimuli are hidden references. If all labels are, none is set aside.
is_reference_label <- function(labels, by, stimuli) {
  reference <- !labels %in% stimuli[[by]][!are_references(stimuli)]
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
