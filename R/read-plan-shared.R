# What the plans of all layouts share.

empty_cell <- 0L
no_vote_cell <- 1L
score_cell <- 2L
text_cell <- 3L

# The kind of each cell of text, in the shape of `cells`.
cell_kinds <- function(cells, request) {
  kinds <- map_distinct(as.vector(cells), function(text) {
    kinds <- rep(text_cell, length(text))
    kinds[says_no_vote(text, request)] <- no_vote_cell
    kinds[!is.na(cell_scores(text, request$answers))] <- score_cell
    replace(kinds, text %in% c("", ","), empty_cell)
  })
  structure(kinds, dim = dim(cells))
}

# Columns with at least as many scores as words, below the first score.
score_columns <- function(kinds) {
  n_scores <- colSums(kinds == score_cell)
  n_words <- colSums(kinds == text_cell)
  for (column in which(n_scores > 0 & n_words > n_scores)) {
    kind <- kinds[, column]
    n_words[column] <- sum(kind == text_cell & cumsum(kind == score_cell) > 0)
  }
  n_scores > 0 & n_scores >= n_words
}

# With several files or sheets, a column names the one that the votes were first read from.
add_part_column <- function(table, request) {
  if (!is.null(request$part) && is.null(table$columns[["read_from"]])) {
    table$columns$read_from <- rep(request$part, length(table$rows))
  }
  table
}

# Labels from positions. The third subject of one file is not the third of another.
number_labels <- function(positions, role, request) {
  if (is.null(request$part) || role != "subject") {
    return(as.character(positions))
  }
  suffixes <- if (all(positions == 1)) character(length(positions)) else paste0("/", positions)
  paste0(request$part, suffixes)
}

describe_numbering <- function(role, request, repetitions = 1) {
  if (role == "subject" && !is.null(request$part)) {
    return("Named the subjects after their file or sheet.")
  }
  paste0(
    "Numbered the ", if (role == "subject") "subjects" else "stimuli", " by their position",
    if (repetitions > 1) paste(" in each of", repetitions, "repetitions"), "."
  )
}

name_the_votes <- "Say which columns hold votes with `score`."

describe_left_out <- function(what) {
  paste0("Not taken for votes: ", what, ".")
}

describe_requested_rows <- function(kept, before) {
  if (kept < before) paste0("Left out ", count_of(before - kept, "row"), " by `rows`.")
}

# Rows with one label are repetitions, unless another column shows them to be different things.
check_rows_differ <- function(columns, key, role, origin, suggestions = NULL) {
  label <- group_ids(columns[key])
  others <- columns[!names(columns) %in% key & anyDuplicated(label) > 0]
  differs <- function(x) anyDuplicated(x) > 0 && !follows(number_values(x), label)
  parts <- names(Filter(differs, others[!is_named_as(names(others), "repetition")]))
  if (length(parts) > 0) {
    raise_ambiguous(
      "Rows with the same {name_some(key)} differ in {name_some(parts)}.",
      "Say with {.arg {role}} what tells one from another, or choose {.arg rows}.", origin,
      c(
        suggestions, suggest_role(paste("If each is another", role), role, c(key, parts)),
        suggest_role("If they are repetitions", role, key)
      ),
      candidates = parts
    )
  }
}

suggest_long <- function(rank = "guess") {
  suggest("If each row is one vote", layout = deparse1("long"), rank = rank)
}

# `long` and `wide` are the ranks of those suggestions.
raise_unclear_layout <- function(origin, long, wide) {
  raise_ambiguous(
    "Can't tell what the rows of the table are.",
    "Say so with {.arg layout}. If each is one vote, give its columns instead, as {.arg subject},
     {.arg stimulus} and {.arg score}.", origin,
    c(
      suggest_long(long),
      suggest("If each row is a stimulus", layout = deparse1("stimulus_rows"), rank = wide),
      suggest("If each row is a subject", layout = deparse1("subject_rows"), rank = wide)
    )
  )
}

raise_choices <- function(sign, origin) {
  remedy <- "Read it with {.fn read_choices}."
  refuse(origin, "choices", "The file holds paired comparisons: {sign}.", remedy)
}

positions_as_code <- function(positions) {
  runs <- split(positions, cumsum(c(1, diff(positions) != 1)))
  code <- vapply(runs, function(run) paste(unique(range(run)), collapse = ":"), "")
  if (length(code) == 1) unname(code) else paste0("c(", paste(code, collapse = ", "), ")")
}

count_distinct <- function(cells, but = "") {
  vapply(seq_len(nrow(cells)), function(row) length(setdiff(cells[row, ], but)), 0)
}

# Whether most cells are a date and a time. Those mark a vote or a sitting, and never a stimulus.
are_timestamps <- function(cells) {
  stamp <- "^[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}[-T_, ]+[0-9]{1,2}:[0-9]{2}"
  mean(grepl(stamp, utils::head(cells, 200))) > 0.5
}

# Whether two columns pair their values as subjects and stimuli do, each pair about once.
has_crossed_labels <- function(cells) {
  counts <- apply(cells, 2, function(x) length(unique(x)))
  n <- nrow(cells)
  is_label <- apply(cells, 2, function(x) all(grepl("^[0-9]+([.]0)?$|[[:alpha:]]", x)))
  labels <- which(is_label & counts > 1 & counts <= n / 2)
  is_crossed <- function(pair) {
    times <- tabulate(group_ids(list(cells[, pair[1]], cells[, pair[2]])))
    is_full <- length(times) == prod(counts[pair]) && all(times == times[1])
    is_full || (n >= 20 && all(times == 1))
  }
  length(labels) > 1 && any(utils::combn(labels, 2, is_crossed))
}
