# Which columns of choices play which role: those that the user chose, then those with a usual name.

required_choice_roles <- c("subject", "first", "second", "choice")
choice_roles <- c(required_choice_roles, "content")

# The words for the two sides: a column for each way to name them.
side_words <- rbind(
  first = c("first", "left", "a", "1", "1st", "one", "l", "top", "upper", "former"),
  second = c("second", "right", "b", "2", "2nd", "two", "r", "bottom", "lower", "latter")
)
winner_words <- c(
  "winner", "win", "wins", "won", "better", "best", "chosen", "chose", "choose", "selected",
  "select", "preferred", "prefer", "prefers", "picked"
)
loser_words <- c(
  "loser", "loses", "lost", "worse", "worst", "rejected", "unchosen", "not", "less", "distorted",
  "degraded", "impaired"
)
answer_words <- c(
  "choice", "selection", "preference", "answer", "response", "vote", "result", "outcome",
  "decision", "judgement", "judgment", "pick", "verdict"
)
# "correct_answer" holds what a subject should have said.
solution_words <- c("correct", "expected", "gold", "true", "truth", "predicted")

choose_choice_roles <- function(columns, selections, origin) {
  Map(selections, names(selections), f = function(selection, role) {
    is_none <- is.null(rlang::quo_squash(selection))
    if (is_none) character() else choose_columns(columns, selection, role, origin, wide = TRUE)
  })
}

# `settled` columns belong to choices, whose other columns were passed over once already.
find_choice_roles <- function(columns, selections, origin, settled = FALSE) {
  roles <- choose_choice_roles(columns, selections, origin)
  own <- setdiff(intersect(choice_roles, names(columns)), c(names(roles), unlist(roles)))
  roles[own] <- own
  is_whole <- all(required_choice_roles %in% names(roles))
  if (!(is_whole && (settled || all(names(columns) %in% unlist(roles))))) {
    roles <- guess_choice_roles(Filter(is_plain_column, columns), roles, origin)
  }
  check_choice_roles(columns, roles, origin)
  roles <- roles[lengths(roles) > 0]
  roles[intersect(c(choice_roles, "gold", "trial"), names(roles))]
}

guess_choice_roles <- function(columns, roles, origin) {
  free <- function() columns[!names(columns) %in% unlist(roles)]
  if (is.null(roles$first) && is.null(roles$second)) {
    roles[c("first", "second")] <- guess_sides(free(), origin)
  }
  if (is.null(roles$choice) && !names_the_winner(roles)) {
    roles$choice <- guess_answer_column(names(free()), origin)
  }
  for (role in setdiff(c("subject", "content"), names(roles))) {
    roles[[role]] <- guess_column(free(), role, origin)
  }
  roles
}

# The words of each name, with a number apart from the letters that it touches.
side_name_words <- function(names) {
  name_words(gsub("([[:alpha:]])([12])(?![0-9])", "\\1 \\2 ", names, perl = TRUE))
}

mentions <- function(names, wanted) {
  vapply(side_name_words(names), function(words) any(words %in% wanted), NA)
}

# 1 or 2 for a name with a word for one side only, and otherwise NA.
side_of_name <- function(names) {
  vapply(side_name_words(names), function(words) {
    sides <- unique(row(side_words)[side_words %in% words])
    if (length(sides) == 1) sides else NA_integer_
  }, 0L)
}

# The pairs of names that differ only in their side: a row for each, with the first side first.
pair_side_names <- function(names, or_answers = FALSE) {
  words <- side_name_words(names)
  spelt <- vapply(words, paste, "", collapse = " ")
  other_side <- function(own) {
    way <- match(own, side_words["first", ])
    last <- max(0, which(!is.na(way)))
    own[last] <- side_words["second", way[last]]
    if (last == 0) NA_character_ else paste(own, collapse = " ")
  }
  partner <- match(vapply(words, other_side, ""), spelt)
  is_pair <- !is.na(partner) & (or_answers | !mentions(names, c(winner_words, answer_words)))
  cbind(names[is_pair], names[partner[is_pair]])
}

guess_sides <- function(columns, origin) {
  pairs <- pair_side_names(names(columns))
  if (nrow(pairs) == 0) {
    outcome <- lapply(list(winner_words, loser_words), function(words) {
      names(columns)[mentions(names(columns), words)]
    })
    outcome[[1]] <- setdiff(outcome[[1]], outcome[[2]])
    return(if (all(lengths(outcome) == 1)) outcome)
  }
  if (nrow(pairs) > 1) {
    suggest_sides <- function(rows, lead = "Choose one") {
      sides <- c(first = 1, second = 2)
      suggest(lead, vapply(sides, function(side) columns_as_code(pairs[rows, side]), ""))
    }
    raise_ambiguous(
      "More than one pair of columns could name the stimuli: {name_some(c(t(pairs)), 10)}.",
      "Say which with {.arg first} and {.arg second}.", origin,
      c(
        flat_map(seq_len(min(nrow(pairs), 3)), suggest_sides),
        suggest_sides(seq_len(nrow(pairs)), "Or combine them")
      )
    )
  }
  as.list(pairs)
}

names_the_winner <- function(roles) {
  length(roles$first) > 0 && length(roles$second) > 0 &&
    all(mentions(roles$first, winner_words) & !mentions(roles$first, loser_words)) &&
    all(mentions(roles$second, loser_words))
}

find_answer_columns <- function(names) {
  names <- names[!mentions(names, solution_words)]
  # "response_time" and "choice_id" are about an answer, and are none.
  known <- c(winner_words, answer_words, side_words, "is", "was", "the", "user", "side", "label")
  is_plain <- vapply(side_name_words(names), function(words) all(words %in% known), NA)
  is_named <- mentions(names, winner_words) | vapply(side_name_words(names), function(words) {
    any(utils::tail(words, 1) %in% answer_words)
  }, NA)
  found <- names[is_plain & mentions(names, c(winner_words, answer_words))]
  if (length(found) > 0) found else names[is_named]
}

guess_answer_column <- function(names, origin) {
  found <- find_answer_columns(names)
  if (length(found) > 1) {
    raise_ambiguous_column("choice", found, origin)
  }
  if (length(found) == 1) found
}

check_choice_roles <- function(columns, roles, origin) {
  stop_with <- function(problem) refuse_columns(problem, columns, origin)
  known <- names(roles)[lengths(roles) > 0 | names(roles) == "subject"]
  lacking <- setdiff(required_choice_roles, c(known, if (names_the_winner(roles)) "choice"))
  if (length(roles$gold) > 1) {
    stop_with("{.arg gold} must select one column.")
  } else if (length(lacking) > 0) {
    refuse_columns(
      "Can't find a column for {.arg {lacking}}.", columns, origin,
      remedy = "Say which to take with {.arg {lacking}}.",
      suggestions = if (identical(lacking, "subject")) {
        suggest("If no one knows who chose", subject = "NULL")
      } else if ("choice" %in% lacking) {
        suggest_grades(columns[!names(columns) %in% unlist(roles)])
      }
    )
  } else if (length(roles$choice) > 1) {
    stop_with("Several columns in {.arg choice} need as many in {.arg first} and {.arg second}.")
  } else if (length(roles$first) != length(roles$second) || identical(roles$first, roles$second)) {
    stop_with("{.arg first} and {.arg second} must select different columns, and equally many.")
  }
}

# The comparison scale of ITU-T P.800 and ITU-R BT.500.
grade_words <- c(
  "much worse" = -3, "worse" = -2, "slightly worse" = -1, "about the same" = 0, "the same" = 0,
  "same" = 0, "slightly better" = 1, "better" = 2, "much better" = 3
)

# For a table without choices: its columns that run from below 0 to above, or hold the ITU's words.
suggest_grades <- function(columns) {
  could_be <- function(x) {
    codes <- setdiff(as_labels(unique(x)), c(NA, "NA"))
    grades <- text_to_numbers(codes)
    grades[is.na(grades)] <- grade_words[tolower(codes[is.na(grades)])]
    !anyNA(grades) && any(grades < 0) && any(grades > 0)
  }
  flat_map(names(Filter(could_be, Filter(is_plain_column, columns))), function(name) {
    suggest_role("If it says how much better the second is", "grade", name)
  })
}

# The roles that are never found by name, and that these choices have.
declared_of <- function(choices) {
  marks <- c(gold = "gold", grade = "graded", trial = "in_trials")
  intersect(names(marks)[marks %in% names(attributes(choices))], names(choices))
}
