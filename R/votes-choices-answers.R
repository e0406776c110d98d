# What the answers mean. Labels and words explain themselves. A number never does: 1 is the first
# stimulus in one lab and the second in the next, and the wrong guess turns a ranking upside down.

choice_outcomes <- c("first", "second", "tie")

tie_words <- c(
  "tie", "tied", "draw", "equal", "equally", "same", "both", "neither", "no preference",
  "no difference", "np", "bothbad", "tie bothbad", "both bad", "both good", "about same",
  "about equal", "similar", "undecided", "cannot tell", "can t tell"
)
# Words that may stand beside a side without changing it: "model_a", "The left one is much better".
idle_words <- c(
  "is", "was", "are", "the", "i", "one", "much", "slightly", "side", "model", "system", "sample",
  "option", "image", "video", "audio", "clip", "stimulus", "condition", "response", "arrow",
  "sounds", "looks"
)

check_some_choices <- function(any_choices, origin) {
  if (!any_choices) {
    raise_error(
      "no_choices",
      c("There are no choices.", i = "Give at least one row with two stimuli and an answer."),
      call = origin$call
    )
  }
}

check_choice_answers <- function(answers, call) {
  is_map <- is.atomic(answers) && rlang::is_dictionaryish(answers) &&
    all(answers %in% c(choice_outcomes, NA))
  if (!is.null(answers) && !identical(answers, "label") && !is_map) {
    raise_error(
      "argument",
      c(
        "{.arg answers} must name each code once, with {.or {.val {choice_outcomes}}} for it.",
        i = "For example: {.code answers = c(\"1\" = \"first\", \"0\" = \"second\")}."
      ),
      call = call
    )
  }
  answers
}

# Each row's `choice`, NA where it has no answer, and a `note` on what was taken for what. `shown`
# holds the labels in `first` and `second`.
read_answers <- function(columns, roles, shown, answers, origin) {
  if (is.null(roles$choice)) {
    return(list(choice = rep("first", length(shown$first))))
  }
  text <- combine_labels(columns[roles$choice], origin)
  is_own <- is.null(answers) && roles$choice == "choice"
  if (is_own && !anyNA(data.table::chmatch(text, choice_outcomes))) {
    return(list(choice = text))
  }
  codes <- unique(text[!is.na(text)])
  given <- match_codes(codes, names(answers))
  code <- match(text, codes)
  open <- !is.na(code) & is.na(given[code])
  worded <- meaning_of_codes(codes, is.na(given), roles)
  by_word <- worded[code]
  by_label <- meaning_of_labels(text, shown)
  by_label[is.na(by_label) & by_word %in% "tie"] <- "tie"
  labelled <- identical(answers, "label") ||
    holds_labels(text[open], by_label[open], by_word[open], roles, origin)
  choice <- if (labelled) by_label else by_word
  if (anyNA(choice[open])) {
    raise_unknown_answers(text, open & is.na(choice), labelled, answers, roles, origin)
  }
  choice[!open] <- as.character(answers)[given[code[!open]]]
  if (any(open) && mentions(roles$choice, loser_words)) {
    raise_warning("direction", c(
      "{.field {roles$choice}} was taken to name the better stimulus, but its name suggests the
       worse.",
      i = "If it is the worse, the scores are upside down: give {.arg answers} that say so."
    ))
  }
  guessed <- !labelled & is.na(given) & worded != codes
  list(choice = choice, note = if (any(guessed)) describe_answers(codes[guessed], worded[guessed]))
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

# Sides go by the names of the columns: with `first = system_B`, the answer "B" is the first.
outcomes_by_side <- function(roles) {
  is_swapped <- identical(side_of_name(c(roles$first[1], roles$second[1])), 2:1)
  if (is_swapped) c("second", "first") else c("first", "second")
}

meaning_of_codes <- function(codes, open, roles) {
  outcomes <- outcomes_by_side(roles)
  flags <- text_to_flags(codes)
  halves <- text_to_numbers(codes) %in% 0.5
  side <- side_of_name(roles$choice)
  says_side <- !is.na(side) && mentions(roles$choice, winner_words) &&
    !mentions(roles$choice, loser_words)
  if (says_side && all(!is.na(flags) | halves | tolower(codes) %in% tie_words | !open)) {
    return(ifelse(is.na(flags), "tie", outcomes[ifelse(flags, side, 3 - side)]))
  }
  words <- lapply(side_name_words(codes), setdiff, c(idle_words, winner_words))
  bare <- vapply(words, paste, "", collapse = " ")
  meaning <- outcomes[row(side_words)[match(bare, side_words)]]
  meaning[!is.na(text_to_numbers(codes))] <- NA
  meaning[bare %in% tie_words | trimws(codes) == "="] <- "tie"
  by_column <- match(codes, c(roles$first[1], roles$second[1]))
  meaning[!is.na(by_column)] <- choice_outcomes[by_column[!is.na(by_column)]]
  meaning
}

# Whether the answers are labels. If systems are called A and B, or 1 and 2, an answer could be
# either a label or a side.
holds_labels <- function(text, by_label, by_word, roles, origin) {
  if (length(text) == 0 || anyNA(by_label)) {
    return(sum(is.na(by_label)) < min(sum(is.na(by_word)), length(text) / 4))
  }
  answers <- unique(text[by_label != "tie"])
  in_header <- tolower(answers) %in% unlist(side_name_words(c(roles$first, roles$second)))
  could_be_sides <- if (anyNA(by_word)) {
    length(answers) <= 2 && all(answers %in% 0:2)
  } else {
    all(in_header) && any(by_word != by_label)
  }
  if (could_be_sides && length(answers) > 0) {
    raise_error(
      "ambiguous",
      c(
        "In {.field {roles$choice}}, {name_some(sort(answers))} could be labels or sides.",
        i = offer_call("If they are labels", origin, answers = "\"label\""),
        i = offer_call("If they are sides", origin, answers = answers_as_code(answers))
      ),
      call = origin$call
    )
  }
  TRUE
}

answers_as_code <- function(codes, answers = NULL) {
  codes <- utils::head(codes[order(text_to_numbers(codes), codes)], 7)
  known <- if (!is.null(names(answers))) answers
  meanings <- c(encodeString(known, quote = "\""), rep("<meaning>", length(codes)))
  pairs <- paste(encodeString(c(names(known), codes), quote = "\""), "=", meanings)
  paste0("c(", paste(pairs, collapse = ", "), ")")
}

raise_unknown_answers <- function(text, unknown, labelled, answers, roles, origin) {
  codes <- unique(text[unknown])
  raise_error(
    "answer",
    c(
      if (labelled) {
        "An answer must be one of the two labels of its row, or a tie."
      } else if (!anyNA(text_to_numbers(codes)) || !anyNA(text_to_flags(codes))) {
        "Nothing says which stimulus each code stands for."
      } else {
        "An answer must name a side, a label or a tie."
      },
      x = "Column {.val {roles$choice}} has {name_some(codes)} in {origin$place(which(unknown))}.",
      i = offer_call(
        "Say whether each means \"first\", \"second\", \"tie\" or NA for no answer", origin,
        answers = answers_as_code(codes, answers)
      )
    ),
    codes = codes, call = origin$call
  )
}

describe_answers <- function(codes, meanings) {
  rows <- order(match(meanings, choice_outcomes))
  read <- paste(encodeString(codes, quote = "\""), "as", meanings)[rows]
  paste0("Read ", paste(utils::head(read, 8), collapse = ", "), ".")
}
