# Tables without a row for each choice. A `form` has the columns of its `choice`, and a `kind`:
#
#   batch    several pairs in a row; `families` names the columns that pair up
#   form     a column of sides for each pair
#   wins     how often each side won
#   ranks    a rank or a score for each side
#   grades   a column of grades for each question

# NULL for a row for each choice. `chosen` has the columns that the user gave each role.
find_choice_form <- function(columns, chosen, answers = NULL, has_grades = FALSE) {
  size <- length(chosen$choice)
  if (size > 1) {
    kinds <- c(
      grades = has_grades & length(chosen$first) != size,
      wins = size == 2 & identical(answers, "wins"),
      form = is.null(chosen$first) & (size > 2 | holds_sides(unlist(columns[chosen$choice]))),
      ranks = size == 2 & (isTRUE(answers[1] %in% side_measures) | length(chosen$first) != 2),
      batch = length(chosen$first) == size
    )
    families <- chosen[lengths(chosen) == size]
    form <- list(kind = names(which(kinds))[1], choice = chosen$choice, families = families)
    return(if (any(kinds)) form)
  }
  free <- Filter(is_plain_column, columns[!names(columns) %in% unlist(chosen)])
  if (size == 0 && !"choice" %in% names(columns)) guess_choice_form(free, is.null(chosen$first))
}

guess_choice_form <- function(columns, lacks_sides) {
  names <- names(columns)
  families <- lapply(numbered_families(names), function(at) stats::setNames(names[at], names(at)))
  names(families) <- gsub("[_. ]?#", "", names(families))
  pairs <- asplit(pair_side_names(names, or_answers = TRUE), 1)
  both <- function(test) vapply(pairs, function(pair) all(vapply(columns[pair], test, NA)), NA)
  is_number <- both(function(x) any(!is.na(text_to_numbers(as_labels(utils::head(x, 100))))))
  named <- function(words) Find(function(pair) all(mentions(pair, words)), pairs[is_number])
  wins <- named(c("wins", "count", "votes"))
  ranks <- named(c("rank", "score", "rating"))
  if (length(find_answer_columns(setdiff(names, c(unlist(families), wins, ranks)))) > 0) {
    return(NULL)
  }
  has_sides <- !lacks_sides || sum(!both(holds_sides)) > length(c(wins, ranks)) / 2
  forms <- list(
    wins = if (has_sides && !are_flags(unlist(columns[wins]))) list(choice = c(wins)),
    batch = if (lacks_sides) guess_choice_batch(families),
    ranks = if (has_sides) list(choice = c(ranks)),
    form = if (!has_sides) list(choice = guess_choice_questions(columns))
  )
  kind <- names(Filter(function(form) length(form$choice) > 0, forms))[1]
  if (!is.na(kind)) c(list(kind = kind), forms[[kind]])
}

guess_choice_batch <- function(families) {
  answer <- find_answer_columns(names(families))
  if (length(answer) == 1) {
    families <- Filter(function(x) identical(names(x), names(families[[answer]])), families)
    choice <- families[[answer]]
    # "systema1" and "systemb1" have no mark before their side.
    stems <- sub("[abAB]$", "", names(families))
    is_sided <- stems %in% stems[duplicated(stems)] &
      grepl("[a-z][ab]$|[A-Z][AB]$", names(families))
    names(families)[is_sided] <- sub("(.)$", "_\\1", names(families)[is_sided])
    if (nrow(pair_side_names(names(families))) > 0) list(choice = choice, families = families)
  }
}

guess_choice_questions <- function(columns) {
  names <- names(Filter(holds_sides, columns[!is_detail_name(names(columns))]))
  is_related <- in_numbered_family(names)
  if (length(names) > 1) names[is_related | !any(is_related)]
}

holds_sides <- function(x) {
  codes <- setdiff(as_labels(unique(x)), c(NA, "NA"))
  meanings <- if (length(codes) <= 7) meaning_of_codes(codes, TRUE, list(choice = "choice"))
  !anyNA(meanings) && any(meanings != "tie")
}

# The `columns` with a row for each choice, the roles that are `known` by now, the `answers` that
# still apply, the old `rows` and a `note`.
unfold_choice_form <- function(columns, form, answers, origin) {
  families <- form$families %||% list()
  rest <- columns[!names(columns) %in% c(form$choice, if (form$kind == "batch") unlist(families))]
  in_turn <- function(names) as.vector(do.call(rbind, lapply(columns[names], as_labels)))
  rows <- rep(seq_along(columns[[1]]), each = length(form$choice))
  made <- switch(form$kind,
    batch = list(new = lapply(families, in_turn), rows = rows, answers = answers),
    form = unfold_questions(in_turn(form$choice), form$choice, rows, rest, answers, origin),
    grades = list(rows = rows, answers = answers, new = list(
      choice = in_turn(form$choice), question = rep_len(form$choice, length(rows))
    )),
    wins = unfold_tallies(columns, form$choice, origin),
    ranks = compare_ranks(columns[form$choice], answers, origin)
  )
  said <- c(
    batch = "the answers to several pairs in a row", wins = "how often each side won",
    ranks = paste("a number for each side, of which the", answers[1], "wins"),
    form = "answers to pairs of the same two conditions, each always on its side",
    grades = "the grades of several questions"
  )
  made$note <- paste0("Took ", name_some(form$choice, 3), " for ", said[[form$kind]], ".")
  made$known <- intersect(c(choice_roles, "gold"), names(made$new))
  rest <- rest[!names(rest) %in% made$used]
  made$columns <- named_columns(c(made$new, lapply(rest, vctrs::vec_slice, made$rows)))
  made
}

# A form does not say what was played, so the two answers name the conditions.
unfold_questions <- function(text, questions, rows, rest, answers, origin) {
  codes <- setdiff(text, c(NA, "NA"))
  meanings <- meaning_of_codes(codes, TRUE, list(choice = "choice"))
  given <- match_codes(codes, names(answers))
  meanings[!is.na(given)] <- answers[given[!is.na(given)]]
  side <- function(side) {
    words <- unique(sub("^(.)$", "\\U\\1", bare_words(codes[meanings %in% side]), perl = TRUE))
    rep(if (length(words) == 1) words else side, length(text))
  }
  new <- list(
    subject = if (is.null(guess_column(rest, "subject", origin))) rows,
    first = side("first"), second = side("second"), choice = text,
    content = rep_len(questions, length(text))
  )
  known <- !is.na(meanings) | !is.na(given)
  list(new = Filter(length, new), rows = rows, answers = stats::setNames(meanings, codes)[known])
}

numbers_of_sides <- function(columns, origin) {
  Map(function(x, name) as_scores(x, name, list(), origin), columns, names(columns))
}

unfold_tallies <- function(columns, wins, origin) {
  ties <- utils::head(names(columns)[grepl("^n?(tie|draw)s?$", name_keys(names(columns)))], 1)
  counts <- do.call(rbind, numbers_of_sides(columns[c(wins, ties)], origin))
  is_halved <- is.na(counts[1, ]) != is.na(counts[2, ])
  counts <- zero_if_unknown(counts)
  odd <- which(is_halved | colSums(counts < 0 | counts != round(counts) | is.infinite(counts)) > 0)
  refuse_if(
    length(odd) > 0 || sum(counts) > most_wins, "wins",
    "Wins must be whole numbers from 0, and at most {format_count(most_wins)} in all.",
    x = if (length(odd) > 0) "See {origin$place(odd)}.",
    i = "Give counts, not shares, and 0 for none.", call = origin$call
  )
  rows <- rep(col(counts), counts)
  new <- list(choice = choice_outcomes[rep(row(counts), counts)])
  if (is.null(guess_column(columns, "subject", origin))) new$subject <- rep(NA, length(rows))
  list(new = new, rows = rows, used = ties)
}

compare_ranks <- function(ranks, answers, origin) {
  if (!isTRUE(answers[1] %in% side_measures)) {
    choice <- columns_as_code(names(ranks))
    raise_ambiguous(
      "{name_some(names(ranks))} hold a number for each side, but nothing says which is better.",
      "Give {.arg answers} as \"lower\" or \"higher\", or as \"wins\" if they count wins.", origin,
      flat_map(c("lower", "higher"), function(better) {
        suggest(paste("If the", better, "wins"), choice = choice, answers = deparse1(better))
      })
    )
  }
  ranks <- numbers_of_sides(ranks, origin)
  lead <- sign(ranks[[1]] - ranks[[2]]) * if (answers == "lower") -1 else 1
  list(new = list(choice = choice_outcomes[match(lead, c(1, -1, 0))]), rows = seq_along(lead))
}
