# What the answers mean. Labels and words explain themselves. A number never does: 1 is the first
# stimulus in one lab and the second in the next, and the wrong guess turns a ranking upside down.

choice_outcomes <- c("first", "second", "tie")
# What a number for each side can be: its wins, or a rank of which the lower or the higher wins.
side_measures <- c("wins", "lower", "higher")

tie_words <- c(
  "tie", "tied", "draw", "equal", "equally", "same", "both", "neither", "no preference",
  "no difference", "np", "bothbad", "tie bothbad", "both bad", "both good", "about same",
  "about equal", "similar", "undecided", "cannot tell", "can t tell"
)
# A column "same_system" is no flag for ties.
tie_flag_words <- c("tie", "tied", "draw")
# Words that may stand beside a side without changing it: "model_a", "The left one is much better".
idle_words <- c(
  "is", "was", "are", "the", "i", "one", "much", "slightly", "side", "model", "system", "sample",
  "option", "image", "video", "audio", "clip", "stimulus", "condition", "response", "arrow",
  "sounds", "looks"
)

check_some_choices <- function(any_choices, origin) {
  remedy <- "Give at least one row with two stimuli and an answer."
  if (!any_choices) refuse(origin, "no_choices", "There are no choices.", remedy)
}

# The arguments that as_choices() and read_choices() share, from the `frame` of the call.
request_choices <- function(answers, scale, frame, has_grades = FALSE) {
  roles <- c(choice_roles, "gold", "grade", "trial")
  selections <- given_selections(roles, c("subject", "content", "gold"), frame)
  has_grades <- !is.null(selections$grade) || has_grades && is.null(selections$choice)
  if (has_grades) {
    answers <- if (is.logical(answers) && all(is.na(answers))) answers + 0 else answers
    check_answers(answers, frame)
  } else {
    check_choice_answers(answers, frame)
  }
  if (!is.null(scale) && !has_grades) {
    refuse(frame, "argument", "{.arg scale} is for grades: give {.arg grade} too.")
  }
  settings <- Filter(length, list(answers = answers, scale = check_scale(scale, frame)))
  c(list(selections = selections), settings)
}

check_choice_answers <- function(answers, call) {
  is_map <- is.atomic(answers) && rlang::is_dictionaryish(answers) &&
    all(answers %in% c(choice_outcomes, NA))
  is_word <- rlang::is_string(answers) && answers %in% c("label", side_measures)
  refuse_if(
    !is.null(answers) && !is_map && !is_word, "argument",
    "{.arg answers} must name each code once, with {.or {.val {choice_outcomes}}} for it.",
    i = "For example: {.code answers = c(\"1\" = \"first\", \"0\" = \"second\")}.", call = call
  )
}

# Each row's `choice`, NA where it has no answer, and a `note` on what was taken for what. `shown`
# holds the labels in `first` and `second`.
read_answers <- function(columns, roles, shown, answers, origin) {
  if (is.null(roles$choice)) {
    return(list(choice = rep("first", length(shown$first))))
  }
  text <- combine_labels(columns[roles$choice], origin)
  if (is.null(answers) && are_own_answers(text, roles)) {
    return(list(choice = text))
  }
  codes <- unique(text[!is.na(text)])
  given <- match_codes(codes, names(answers))
  code <- match(text, codes)
  open <- !is.na(code) & is.na(given[code])
  worded <- meaning_of_codes(codes, is.na(given), roles)
  by_word <- worded[code]
  by_label <- meaning_of_labels(text, shown)
  # With systems called A and B, "System A" need not be the first side.
  loose <- is.na(by_label) & by_word %in% c("first", "second")
  by_label[loose] <- meaning_of_bare_labels(text, shown, which(loose))
  by_label[is.na(by_label) & by_word %in% "tie"] <- "tie"
  labelled <- identical(answers, "label") ||
    holds_labels(text[open], by_label[open], by_word[open], any(loose[open]), roles, origin)
  choice <- if (labelled) by_label else by_word
  if (anyNA(choice[open])) {
    raise_unknown_answers(text, open & is.na(choice), labelled, answers, origin)
  }
  choice[!open] <- as.character(answers)[given[code[!open]]]
  direction <- diagnose_if(
    any(open) && mentions(roles$choice, loser_words), "direction",
    "{roles$choice} was taken to name the better stimulus, but its name says the worse.",
    "If it is the worse, the scores are upside down: give `answers` that say so."
  )
  guessed <- !labelled & is.na(given) & worded != codes
  note <- if (any(guessed)) describe_answers(codes[guessed], worded[guessed])
  list(choice = choice, note = note, diagnostics = direction)
}

are_own_answers <- function(text, roles) {
  roles$choice == "choice" && !anyNA(data.table::chmatch(text, choice_outcomes)) &&
    !are_swapped(roles)
}

# As text or as numbers, so that "1" is also 1.0.
match_codes <- function(codes, known) {
  found <- match(codes, known)
  numbers <- text_to_numbers(as.character(known))
  as_number <- match(text_to_numbers(codes), numbers, incomparables = NA)
  ifelse(is.na(found), as_number, found)
}

# Between a stimulus and itself, its label says no more than a tie.
meaning_of_labels <- function(text, shown) {
  c(NA, choice_outcomes)[1L + (text == shown$first) + 2L * (text == shown$second)]
}

meaning_of_bare_labels <- function(text, shown, rows) {
  bare <- function(x) map_distinct(x[rows], bare_words)
  meaning_of_labels(bare(text), lapply(shown[c("first", "second")], bare))
}

# Sides go by the names of the columns: with `first = system_B`, the answer "B" is the first.
are_swapped <- function(roles) {
  identical(side_of_name(c(roles$first[1], roles$second[1])), 2:1)
}

bare_words <- function(text) {
  words <- lapply(side_name_words(text), setdiff, c(idle_words, winner_words))
  vapply(words, paste, "", collapse = " ")
}

# For each name of a column, the side whose win it flags, as "is_A_selected" does; or NA.
flagged_side <- function(names) {
  replace(side_of_name(names), !mentions(names, winner_words) | mentions(names, loser_words), NA)
}

# A winner and a loser, or a flag for one side, cannot tell of a tie. Another column then does: a
# flag for ties, or the other side's flag where it equals this one. Returns `read` with these ties.
read_tie_flags <- function(read, columns, roles) {
  side <- if (!is.null(roles$choice)) flagged_side(roles$choice)
  if (anyNA(side)) {
    return(read)
  }
  flags_in <- function(name) map_distinct(as_labels(columns[[name]]), text_to_flags)
  others <- setdiff(names(Filter(is_plain_column, columns)), unlist(roles))
  is_partner <- flagged_side(others) %in% (3 - side)
  for (k in which(is_partner | bare_words(others) %in% tie_flag_words)) {
    flags <- flags_in(others[k])
    tied <- which(if (is_partner[k]) flags == flags_in(roles$choice) else flags)
    if (!all(read$choice[tied] %in% "tie")) {
      read$choice[tied] <- "tie"
      ties <- count_of(length(tied), "tie")
      read$note <- c(read$note, paste0("Read ", ties, " from ", name_some(others[k]), "."))
    }
  }
  read
}

meaning_of_codes <- function(codes, open, roles) {
  outcomes <- if (are_swapped(roles)) c("second", "first") else c("first", "second")
  flags <- text_to_flags(codes)
  halves <- text_to_numbers(codes) %in% 0.5
  side <- flagged_side(roles$choice)
  if (!is.na(side) && all(!is.na(flags) | halves | tolower(codes) %in% tie_words | !open)) {
    return(ifelse(is.na(flags), "tie", outcomes[ifelse(flags, side, 3 - side)]))
  }
  bare <- bare_words(codes)
  meaning <- outcomes[row(side_words)[match(bare, side_words)]]
  meaning[!is.na(text_to_numbers(codes))] <- NA
  meaning[bare %in% tie_words | trimws(codes) == "="] <- "tie"
  by_column <- match(codes, c(roles$first[1], roles$second[1]))
  meaning[!is.na(by_column)] <- choice_outcomes[by_column[!is.na(by_column)]]
  meaning
}

# Whether the answers are labels. If systems are called A and B, or 1 and 2, an answer could be
# either a label or a side. `is_loose` says that some are not spelt just as their labels.
holds_labels <- function(text, by_label, by_word, is_loose, roles, origin) {
  if (length(text) == 0 || anyNA(by_label)) {
    return(sum(is.na(by_label)) < min(sum(is.na(by_word)), length(text) / 4))
  }
  answers <- unique(text[by_label != "tie"])
  in_header <- tolower(answers) %in% unlist(side_name_words(c(roles$first, roles$second)))
  could_be_sides <- if (anyNA(by_word)) {
    length(answers) <= 2 && all(answers %in% 0:2)
  } else {
    (is_loose || all(in_header)) && any(by_word != by_label)
  }
  if (could_be_sides && length(answers) > 0) {
    raise_ambiguous(
      "The answers {name_some(sort(answers))} could be labels or sides.",
      "Say what each means with {.arg answers}.", origin,
      c(suggest("If they are labels", answers = deparse1("label")), suggest_sides_of(answers))
    )
  }
  TRUE
}

# Two codes are the two sides, one way or the other. Of three numbers, 0 or the middle one is a tie.
suggest_sides_of <- function(codes, answers = NULL) {
  codes <- codes[order(text_to_numbers(codes), codes)]
  ties <- if (length(codes) == 3) which(text_to_numbers(codes) %in% 0 | c(FALSE, TRUE, FALSE))
  ties <- if (length(codes) == 2) 0 else if (!anyNA(text_to_numbers(codes))) ties
  flat_map(ties, function(tie) {
    flat_map(list(1:2, 2:1), function(sides) {
      meanings <- rep("tie", length(codes))
      meanings[seq_along(codes) != tie] <- choice_outcomes[sides]
      suggest_answers(
        paste("If", name_some(codes[meanings == "first"]), "means the first"),
        c(if (!is.null(names(answers))) answers, stats::setNames(meanings, codes))
      )
    })
  })
}

suggest_answers <- function(lead, answers) {
  suggest(lead, answers = gsub("`", "\"", deparse1(answers), fixed = TRUE))
}

raise_unknown_answers <- function(text, unknown, labelled, answers, origin) {
  codes <- unique(text[unknown])
  problem <- if (labelled) {
    "An answer must be one of the two labels of its row, or a tie."
  } else if (!anyNA(text_to_numbers(codes)) || !anyNA(text_to_flags(codes))) {
    "Nothing says which stimulus each code stands for."
  } else {
    "An answer must name a side, a label or a tie."
  }
  refuse(
    origin, "answer", problem,
    "Say in {.arg answers} whether each means \"first\", \"second\", \"tie\" or NA for no answer, as
     in {.code answers = c(\"1\" = \"first\", \"0\" = \"second\")}.",
    found = "Found {name_some(codes)} in {origin$place(which(unknown))}.",
    suggestions = if (!labelled) suggest_sides_of(codes, answers), codes = codes
  )
}

describe_answers <- function(codes, meanings) {
  rows <- order(match(meanings, choice_outcomes))
  read <- paste(quote_labels(codes), "as", meanings)[rows]
  paste0("Read ", paste(utils::head(read, 8), collapse = ", "), ".")
}
