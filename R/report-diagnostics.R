# The report's own diagnostics, beyond those of the fit. Each function gives sentences, or NULL.

diagnose_exclusions <- function(panel) {
  if (any(panel$excluded)) {
    excluded <- count_and_name(panel$subject[panel$excluded], "subject")
    paste0("The scores leave out ", excluded, " of ", format_count(nrow(panel)), ".")
  }
}

diagnose_population <- function(contents, stimuli, of_choices) {
  if (of_choices && contents == "unnamed") {
    return(fill_in("The choices name no content, so the confidence intervals allow only for new
      subjects. If several scenes, sentences or prompts were shown, name them with `content = ` when
      you read the file."))
  }
  tested <- if (length(unique(stimuli[["content"]])) > 1) "these contents" else "one content"
  switch(contents,
    unnamed = fill_in("The votes name no content, so each stimulus was taken to come from a source
      of its own. If stimuli share a scene, a sentence or a speaker, the confidence intervals of the
      conditions can be far too short, and too many pairs are significantly different. Name the
      source with `content = ` when you read the votes."),
    same = paste("The ranking is for", tested, "only. It says nothing of how others would fare."),
    new = if (anyNA(stimuli$content)) {
      fill_in("No content is named for {count_stimuli(stimuli$stimulus[is.na(stimuli$content)])}, so
               each was taken to come from a source of its own.")
    }
  )
}

# Nothing in the votes says which end of a scale is good, but two signs speak against the default.
diagnose_reversal <- function(votes) {
  reference <- are_references(votes)
  is_derived <- !is.null(attr(votes, "steps", exact = TRUE))
  references_trail <- any(reference) && !all(reference) &&
    mean(merit(votes$score[reference], votes)) < mean(merit(votes$score[!reference], votes))
  remedy <- sprintf(
    'If %1$s scores are better, the ranking is upside down: read the votes with `better = "%1$s"`.',
    opposite_of(better_of(votes))
  )
  if (references_trail) {
    paste("The hidden references score worse than the other stimuli.", remedy)
  } else if (better_of(votes) == "higher" && min(votes$score) < 0 && !is_derived) {
    paste("Some votes are negative, as difference scores can be.", remedy)
  }
}

# `groups` holds a table of subjects(by = ) for each column. Trying several columns gives chance
# several tries, so they share the level.
diagnose_subject_groups <- function(groups, figure, conf.level) {
  level <- (1 - conf.level) / length(groups)
  unlist(Map(names(groups), groups, USE.NAMES = FALSE, f = function(column, table) {
    labels <- name_combinations(.subset(table, column))
    leniency <- merit(table$bias, table)
    clearest <- which.min(table$preference.p.value)
    c(
      if (any(table$bias.p.value < level, na.rm = TRUE)) {
        paste0(
          "Subjects differ in severity by ", name_some(column), ": the groups lie up to ",
          figure(diff(range(leniency, na.rm = TRUE))), " apart, with ",
          name_some(labels[which.min(leniency)]), " the most severe and ",
          name_some(labels[which.max(leniency)]), " the most lenient."
        )
      },
      if (any(table$preference.p.value < level, na.rm = TRUE)) {
        paste0(
          "The differences between the scores depend on ", name_some(column), ": the group ",
          name_some(labels[clearest]), " departs from the others by about ",
          figure(table$preference[clearest]), ", and thinks better of ",
          name_some(table$favourite[clearest]), ". The results are for this mix of subjects."
        )
      }
    )
  }))
}

# Scores from 0 to 100 with a hidden reference also come from other tests. MUSHRA has an anchor, and
# its listeners must give the top score to something, mostly the reference.
looks_like_mushra <- function(votes) {
  condition <- votes[["condition"]]
  if (is.null(condition) || min(votes$score) < 0 || max(votes$score) != 100) {
    return(FALSE)
  }
  reference <- are_references(votes)
  any(reference) && (
    any(grepl("anchor", unique(condition), ignore.case = TRUE)) ||
      stats::median(votes$score[reference]) == 100
  )
}

# For each row of votes, or of a table of stimuli.
are_references <- function(votes) {
  marked <- votes[["is_reference"]] %in% TRUE
  if (any(marked)) marked else is_named_reference(votes[["condition"]] %||% votes$stimulus)
}

diagnose_mushra <- function(fit, question) {
  if ("mushra" %in% settings_of(fit)$rule || !looks_like_mushra(votes_of(fit))) {
    return(NULL)
  }
  opening <- "The votes look like MUSHRA. The screening of that standard, ITU-R BS.1534-3,"
  screen <- function() heed(update(fit, screen = "mushra"), quiet = TRUE)
  heard <- tryCatch(screen(), opinionscores_error = identity)
  if (inherits(heard, "error")) {
    return(paste(opening, "could not be tried.", plain_words(heard)))
  }
  screened <- heard$value
  rejected <- panel_of(screened)$excluded
  outcome <- if ("all_rejected" %in% tabulate_diagnostics(diagnostics_of(screened))$kind) {
    "would exclude every subject."
  } else if (identical(rejected, panel_of(fit)$excluded)) {
    if (any(rejected)) "would exclude the same subjects." else "would exclude no one."
  } else {
    question$by <- question$by %||% "condition"
    score <- function(x) heed(ask(conditions, x, question), quiet = TRUE)$value
    both <- lapply(list(fit, screened), score)
    shift <- max(abs(both[[1]]$estimate - both[[2]]$estimate), 0, na.rm = TRUE)
    paste0(
      "would exclude ",
      if (any(rejected)) count_and_name(panel_of(fit)$subject[rejected], "subject") else "no one",
      ", and move the score of a condition by up to ", figure_writer(both[[1]])(shift),
      ". To follow it, use `screen = \"mushra\"`."
    )
  }
  paste(c(opening, outcome, heard$messages), collapse = " ")
}
