# What the names and labels of a table say against it, be it of votes or of choices.

# Rows that a tool has marked as no part of the test. `others` are the columns without a role.
diagnose_marked <- function(others) {
  others <- Filter(is_plain_column, others)
  keys <- name_keys(as.character(names(others)))
  marks <- Filter(length, Map(marking_values, others, keys, "finished" %in% keys))
  is_marked <- Map(`%in%`, others[names(marks)], marks)
  marks <- marks[!vapply(is_marked, all, NA)]
  if (length(marks) > 0) {
    tests <- unlist(Map(rows_as_code, names(marks), marks, keep = FALSE))
    audit_warning(
      "marked", "{count_of(sum(Reduce(`|`, is_marked[names(marks)])), 'answer is', 'answers are')}
                 marked as previews, practice, unfinished or rejected in {name_some(names(marks))},
                 and counted like all others.",
      "Leave out those rows. If they do count, remove the column that marks them.",
      suggest("To leave them out", rows = paste(tests, collapse = " & "))
    )
  }
}

marking_values <- function(x, key, is_survey) {
  is_flag <- is_named_as(key, "left_out_flag")
  is_done <- is_named_as(key, "done_flag")
  # Qualtrics may export its status as a number: 1 is a preview, 2 a test, and 8 spam.
  is_coded <- key == "status" && is_survey
  if (!any(is_flag, is_done, is_coded, is.character(x), is.factor(x))) {
    return(NULL)
  }
  values <- index_values(x)$values
  text <- if (length(values) <= 12) as_labels(values) else character()
  words <- "preview|survey (preview|test)|spam|rejected|returned|timed.out|incomplete|unfinished"
  values[which(
    grepl(paste0("(?i)^(", words, "|practice|training|warm.?up)$"), text, perl = TRUE) |
      text_to_flags(text) %in% c(TRUE, FALSE)[c(is_flag, is_done)] |
      (is_coded & text %in% c(1, 2, 8, 9))
  )]
}

# Names the first labels that differ only in letter case, punctuation outside a number, or the form
# of a character, as a no-break space and a full-width letter do.
describe_lookalikes <- function(labels, noun) {
  labels <- unique(labels[!is.na(labels)])
  odd <- grep("[^ -~]", labels, perl = TRUE, useBytes = TRUE)
  keys <- replace(labels, odd, utf8::utf8_normalize(as.character(labels[odd]), map_compat = TRUE))
  keys <- tolower(sub("^([0-9]+)[.]0$", "\\1", keys, perl = TRUE))
  in_number <- "(?:(?:^|[0-9])[ ._,-]+|[ _]-)(?=[0-9])(*SKIP)(*FAIL)"
  keys <- gsub(paste0(in_number, "|[ ._,-]"), "", keys, perl = TRUE)
  alike <- gsub("\u00a0", "<no-break space>", labels[keys == keys[anyDuplicated(keys)]])
  if (length(alike) > 0) fill_in("Kept {name_some(alike)} as different {noun}.")
}

diagnose_lookalikes <- function(conditions) {
  alike <- describe_lookalikes(conditions, "conditions")
  if (!is.null(alike)) new_diagnostic("lookalike", alike, "If they are one, spell them alike.")
}

# `answers` are the scores or choices that were given.
diagnose_gold <- function(others, answers, selections) {
  gold <- others[["gold"]]
  if (is.null(selections$gold) && is_plain_column(gold) && anyNA(gold) && any(gold %in% answers)) {
    new_diagnostic(
      "gold", "The column \"gold\" was not declared, so its rows are scored like all others.",
      "If it holds no right answers of gold questions, give `gold = NULL`.",
      calls = suggest("If it holds right answers", gold = "gold")
    )
  }
}

# A score that compares two sides turns its sign with them, so the mean of both orders says nothing.
diagnose_sides <- function(others, score, roles) {
  pairs <- pair_side_names(setdiff(names(Filter(is_plain_column, others)), unlist(roles)))
  is_swapped <- function(pair) {
    sides <- lapply(others[pair], function(x) as_labels(utils::head(x, audited_votes)))
    is_turned <- paste(sides[[1]], sides[[2]]) %in% paste(sides[[2]], sides[[1]])
    is_worded(sides[[1]]) && any(is_turned & sides[[1]] != sides[[2]], na.rm = TRUE)
  }
  pair <- Find(is_swapped, asplit(pairs, 1))
  if (!is.null(pair)) {
    step <- rlang::exec(sprintf, !!!names_as_code(c(pair, roles$score)), fmt = paste(
      "transform(score = ifelse(%2$s < %1$s, %3$s, -%3$s),",
      "condition = paste(pmin(%1$s, %2$s), \"over\", pmax(%1$s, %2$s)), %1$s = NULL, %2$s = NULL)"
    ))
    stimulus <- paste0("c(", columns_as_code(roles$content %||% roles$stimulus), ", condition)")
    lead <- paste("If scores above 0 favour", name_some(pair[2]))
    recipe <- suggest(lead, score = "score", stimulus = stimulus, steps = step, chooses = FALSE)
    audit_warning(
      "sides", "The scores seem to compare {name_some(pair)}, which change sides from vote to vote.
                Opposite orders then cancel in a mean.",
      "Read graded comparisons with `read_choices(grade = )`, or turn all scores to one order.",
      if (min(score) < 0) recipe
    )
  }
}
