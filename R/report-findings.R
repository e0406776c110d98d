# Everything that a report shows is worked out here, before the template runs. A part that the votes
# do not allow is NULL.

# `said` is what reading and fitting had to say, if they were done for this report.
gather_findings <- function(fit, methods, conf.level, said = NULL) {
  overview <- summary(fit, conf.level)
  scores <- with_all_columns(overview$quality, rows_of_fit(fit, "stimulus"))
  standing <- heed(gather_standing(fit, scores, conf.level))
  notes <- gsub("\\s+", " ", paste(overview$notes$text, overview$notes$remedy))
  own <- if (is_choice_fit(fit)) {
    gather_of_choices(fit, overview)
  } else {
    gather_of_votes(fit, overview, methods)
  }
  c(standing$value, list(
    fit = fit, votes = fit$votes, overview = overview, conf.level = conf.level, scores = scores,
    size = own$size, design = own$design, panel = own$panel, groups = own$groups,
    ambiguity = own$ambiguity, comparison = own$comparison$value,
    comparison_notes = setdiff(own$comparison$warnings, notes),
    cautions = unique(c(
      own$upside_down, said, notes, standing$warnings, standing$messages,
      caution_of_contents(standing$value$contents_are, scores, is_choice_fit(fit)),
      caution_of_exclusions(overview$subjects), own$cautions
    ))
  ))
}

gather_of_votes <- function(fit, overview, methods) {
  votes <- fit$votes
  size <- overview$glance
  conf.level <- overview$conf.level
  findings <- list(design = describe_design(votes), upside_down = caution_of_direction(votes))
  if (is_anonymous(votes)) {
    stimuli <- count_of(size$n.stimuli, "stimulus", "stimuli")
    findings$size <- paste(count_of(size$nobs, "anonymous vote"), "on", stimuli)
    findings$design <- findings$design[!grepl("subject", names(findings$design), TRUE)]
    findings$cautions <- "No one knows whose each vote is, so all were taken as independent."
    return(findings)
  }
  groups <- gather_groups(fit, conf.level)
  c(findings, list(
    size = describe_size(size$nobs, size$n.subjects, size$n.stimuli), groups = groups,
    panel = with_all_columns(overview$subjects, votes),
    ambiguity = if (has_component(fit, "ambiguity")) contents(fit, conf.level),
    comparison = if (!is.null(methods)) {
      methods <- union(methods, fit$method)
      heed(compare_for_report(votes, methods, fit$convention, fit$control), quiet = TRUE)
    },
    cautions = c(
      caution_of_mushra(fit), caution_of_groups(groups, figure_writer(overview$quality), conf.level)
    )
  ))
}

# More conditions than this are compared only with the best.
most_compared_conditions <- 200

# The conditions from the best down, or the stimuli where there are not two conditions, with their
# differences and the sentences on them.
gather_standing <- function(fit, stimuli, conf.level) {
  n_conditions <- length(unique(stats::na.omit(stimuli[["condition"]])))
  by <- if (n_conditions > 1) "condition" else "stimulus"
  contents_are <- if (by == "condition") contents_of_ranking(fit, stimuli) else "unused"
  in_pairs <- by == "condition" && n_conditions <= most_compared_conditions
  sampled <- if (contents_are == "same") "same" else "new"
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
  if (is_choice_fit(fit) || is_anonymous(fit$votes)) {
    return(logical(length(labels)))
  }
  rated <- fit$stimuli$n > 0
  label <- fit$stimuli[[by]][rated]
  group <- fit$stimuli$group[rated]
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

# A column that sorts the subjects into more groups than this is their name or age, not their kind.
most_reported_groups <- 12

# A table for each column of the votes whose groups of subjects can be tested.
gather_groups <- function(fit, conf.level) {
  columns <- steady_columns(fit$votes, "subject")
  columns <- columns[!names(columns) %in% stimulus_traits]
  count <- vapply(columns, function(x) length(unique(stats::na.omit(x))), 0)
  columns <- columns[count >= 2 & count <= most_reported_groups]
  columns <- columns[!duplicated(lapply(columns, function(x) match(x, x)))]
  # A column may have the name of one of the table's own.
  names(columns) <- make.unique(c(group_figures, names(columns)))[-seq_along(group_figures)]
  tables <- lapply(stats::setNames(nm = names(columns)), function(name) {
    heed(compare_groups(fit, columns[name], conf.level), quiet = TRUE)$value
  })
  Filter(function(table) !all(is.na(table$bias.p.value)), tables)
}

compare_for_report <- function(votes, methods, convention, control) {
  if (exists(".Random.seed", globalenv())) {
    state <- globalenv()$.Random.seed
    on.exit(rlang::env_poke(globalenv(), ".Random.seed", state))
  } else {
    kind <- RNGkind()[1]
    on.exit({
      RNGkind(kind)
      rm(".Random.seed", envir = globalenv())
    })
  }
  set.seed(1, kind = "Mersenne-Twister")
  tryCatch(
    compare_methods(votes, methods, TRUE, convention, control),
    opinionscores_error_too_few = function(error) {
      compare_methods(votes, methods, FALSE, convention, control)
    }
  )
}

describe_design <- function(votes) {
  number <- format_count
  distinct <- function(x) if (!all(is.na(x))) number(length(unique(stats::na.omit(x))))
  spread <- function(counts) {
    if (min(counts) == max(counts)) {
      return(number(counts[1]))
    }
    paste0(
      number(min(counts)), " to ", number(max(counts)), ", median ", number(stats::median(counts))
    )
  }
  span <- function(x) paste(vapply(range(x), format, "", digits = 4), collapse = " to ")
  subject <- match(votes$subject, unique(votes$subject))
  stimulus <- match(votes$stimulus, unique(votes$stimulus))
  cells <- length(unique(subject + as.double(max(subject)) * stimulus))
  filled <- 100 * cells / max(subject) / max(stimulus)
  scale <- scale_of(votes)
  c(
    "Votes" = number(nrow(votes)), "Subjects" = number(max(subject)),
    "Stimuli" = number(max(stimulus)), "Contents" = distinct(votes[["content"]]),
    "Conditions" = distinct(votes[["condition"]]),
    "Hidden references" = distinct(votes$stimulus[votes[["is_reference"]] %in% TRUE]),
    "Rating scale" = if (!is.null(scale)) span(scale), "Scores given" = span(votes$score),
    "Votes by a subject" = spread(tabulate(subject)),
    "Votes on a stimulus" = spread(tabulate(stimulus)),
    "Pairs of subject and stimulus with a vote" = paste0(
      format(if (filled < 100) min(filled, 99.9) else filled, digits = 3), "%"
    ),
    "Repeated votes" = if (cells < nrow(votes)) number(nrow(votes) - cells)
  )
}
