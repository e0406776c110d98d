# Answers as scores: numbers, the words of the ITU scales, and the user's own words.

acr_words <- c("bad", "poor", "fair", "good", "excellent")

# Quality and impairment (BT.500, P.910), degradation, comparison and listening effort (P.800).
itu_answers <- c(
  stats::setNames(1:5, acr_words),
  "very annoying" = 1, "annoying" = 2, "slightly annoying" = 3,
  "perceptible but not annoying" = 4, "imperceptible" = 5,
  "audible but not annoying" = 4, "inaudible" = 5,
  "much worse" = -3, "worse" = -2, "slightly worse" = -1, "about the same" = 0, "the same" = 0,
  "slightly better" = 1, "better" = 2, "much better" = 3,
  "no meaning understood with any feasible effort" = 1, "considerable effort required" = 2,
  "moderate effort required" = 3, "attention necessary no appreciable effort required" = 4,
  "no appreciable effort required" = 4, "complete relaxation possible no effort required" = 5,
  "no effort required" = 5
)

missing_words <- c(
  "", "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "nan", "-nan", "null", "none", "nil",
  "missing", "\\n", "-", "--", "---", "\u2013", "\u2014", ".", "?"
)

check_answers <- function(answers, call) {
  words <- answer_keys(rlang::names2(answers))
  is_sound <- is.numeric(answers) &&
    all(length(words) > 0, !is.infinite(answers), nzchar(words), !duplicated(words))
  check_setting(answers, is_sound, "numbers named by answers, such as c(no = 0, yes = 1)", call)
}

answer_keys <- function(text) {
  tolower(trimws(utf8::utf8_normalize(valid_text(text), map_quote = TRUE)))
}

# The score that each text spells, or `NA`.
cell_scores <- function(cells, answers = NULL) {
  map_distinct(as.vector(cells), function(text) {
    scores <- text_to_numbers(text)
    other <- which(is.na(scores) & text != "")
    words <- sub("\u2212", "-", text[other], fixed = TRUE)
    scores[other] <- text_to_numbers(sub("^([-+]?[0-9]*),(?=[0-9])", "\\1.", words, perl = TRUE))
    is_worded <- is.na(scores[other]) & grepl(" |^[^0-9]*$|^[^0-9]*.[^0-9]*$", words, perl = TRUE)
    if (any(is_worded)) scores[other[is_worded]] <- worded_scores(tolower(trimws(words[is_worded])))
    given <- if (!is.null(answers)) match(answer_keys(text), answer_keys(names(answers)))
    replace(scores, which(!is.na(given)), answers[given[!is.na(given)]])
  })
}

# "good", and the answers of forms: "4 - good", "good (4)", "good - mostly natural".
worded_scores <- function(text) {
  plain <- sub("^degradation (is )?|[.]$", "", gsub("[,;]", "", text), perl = TRUE)
  plain[plain == "same" & any(endsWith(plain, "better") | endsWith(plain, "worse"))] <- "the same"
  plain <- sub("(?: [-\u2013\u2014] |: | \\()[^0-9]+$", "", plain, perl = TRUE)
  scores <- unname(itu_answers[match(plain, names(itu_answers))])
  number <- "([-+]?[0-9]{1,2})"
  words <- "\\p{L}[\\p{L} ,;]*"
  acr <- paste0("(?:", paste(acr_words, collapse = "|"), ")")
  known <- paste0("(?:", paste(names(itu_answers), collapse = "|"), ")")
  forms <- c(
    paste0("^", number, "(?: [-\u2013] |: | ?= ?| ?\\()", words, "\\)?$"),
    paste0("^", number, "[-.: ]*", known, "(?:(?: [-\u2013] |: | \\()[^0-9]+)?$"),
    paste0("^", acr, " ?[-:=(] ?([0-9])\\)?$"),
    paste0("^", known, "(?: [-\u2013] [^0-9]+)? (?:[-:=] |\\()([-+]?[0-9])\\)?$")
  )
  for (form in forms) {
    fits <- grepl(form, text, perl = TRUE)
    scores[fits] <- as.double(sub(form, "\\1", text[fits], perl = TRUE))
  }
  scores
}

# Whether each text that spells no score says that there is no vote.
says_no_vote <- function(text, request) {
  declared <- c(request[["na"]], names(request$answers))
  is.na(text) | tolower(trimws(text)) %in% c(missing_words, tolower(declared))
}

na_codes <- function(request) {
  codes <- request[["na"]]
  if (is.character(codes)) stats::na.omit(cell_scores(codes)) else codes
}

# Scores from a column, `NA` where there is no vote. `others` are the columns beside it.
as_scores <- function(x, name, request, origin, others = list()) {
  check_plain_column(x, name, origin)
  x <- without_missing_codes(x)
  if (is.numeric(x) && is.null(request$answers)) {
    scores <- as.double(x)
  } else {
    distinct <- index_values(if (is.numeric(x)) as_labels(x) else as.character(x))
    text <- valid_text(distinct$values)
    scores <- cell_scores(text, request$answers)
    is_unread <- is.na(scores)
    is_unread[is_unread] <- !says_no_vote(text[is_unread], request)
    scores[tolower(text) %in% tolower(request[["na"]])] <- NA
    if (any(is_unread)) {
      raise_unread_scores(text, scores, is_unread, distinct$index, request, origin, others)
    }
    scores <- scores[distinct$index]
  }
  codes <- na_codes(request)
  if (length(codes) > 0) replace(scores, scores %in% codes, NA) else scores
}

# `text`, `scores` and `is_unread` are for each distinct value, and `index` says where these stand.
raise_unread_scores <- function(text, scores, is_unread, index, request, origin, others) {
  values <- text[is_unread]
  check_no_json_answers(values, origin)
  unread <- which(is_unread[index])
  is_cell <- is_unread[index] | !is.na(scores[index])
  are_remarks <- length(values) <= 5 && length(unread) <= max(sum(is_cell) / 4, 1) &&
    !any(could_be_answer(values)) && !anyNA(text_to_numbers(chartr(",", ".", text[!is.na(scores)])))
  others <- lapply(Filter(is_plain_column, others), `[`, is_cell)
  refuse(
    origin, "score",
    "Scores must be numbers, and {count_of(length(unread), 'cell is', 'cells are')} not.",
    "Correct them, or give each word its score in {.arg answers}, with {.code NA} for no vote.",
    found = "Found {name_some(strtrim(values, 40))} in {origin$place(unread)}.",
    suggestions = c(
      if (are_remarks && origin$fun == "read_votes") {
        suggest("If that stands for no vote", na = deparse1(c(request[["na"]], values)))
      },
      suggest_rows_without(others, is_unread[index][is_cell])
    )
  )
}

# "4 or 5", "four" and "very good" are somebody's opinion, and must not be suggested as no vote.
could_be_answer <- function(text) {
  words <- c(
    names(itu_answers), "same", "ok", "okay", "fine", "average", "neutral", "medium", "moderate",
    "great", "perfect", "best", "worst", "terrible", "awful", "high", "low", "(un)?natural",
    "(dis)?agree", "yes", "true", "false", "zero", "one", "two", "three", "four", "five", "six",
    "seven", "eight", "nine", "ten"
  )
  pattern <- paste0("(?i)[0-9]|^no$|\\b(", paste(words, collapse = "|"), ")\\b")
  is_brief <- lengths(strsplit(text, " ", fixed = TRUE)) <= 5 & !startsWith(text, "#")
  is_slip <- colSums(utils::adist(acr_words[-1], substr(tolower(text), 1, 20)) <= 1) > 0
  is_brief & (grepl(pattern, text, perl = TRUE) | is_slip | startsWith(text, "="))
}

# The names of the numbers in cells such as {"sharp": 3}.
keys_in_cells <- function(cells) {
  cells <- if (is.character(cells)) valid_text(utils::head(cells, 1000)) else character()
  cells <- cells[grepl("^[{].*[}]$", cells)]
  unique(unlist(regmatches(cells, gregexpr("\\w+(?=[\"']: ?-?[0-9])", cells, perl = TRUE))))
}

# A log may name the stimulus only in the row before its answer.
check_no_json_answers <- function(cells, origin) {
  keys <- keys_in_cells(cells)
  roles <- lapply(origin$roles, columns_as_code)
  recipe <- function(key) {
    pattern <- deparse1(paste0("\\b", key, ".: ?(-?[0-9.]+)"))
    suggest(paste("For", name_some(key)), score = "score", steps = c(
      sprintf("tidyr::fill(%s)", roles$stimulus),
      sprintf("tidyr::extract(%s, \"score\", %s)", roles$score, pattern)
    ))
  }
  if (length(keys) > 0) {
    refuse(
      origin, "score", "The answers are JSON, with numbers for {name_some(keys)}.", see_recipes,
      suggestions = if (length(roles) > 0) flat_map(utils::head(keys, 2), recipe)
    )
  }
}
