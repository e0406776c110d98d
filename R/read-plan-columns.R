# Columns of numbers in a wide table that neither their name nor their values rule out as votes.

# The columns of votes, once it is known what the rows are.
settle_vote_columns <- function(table, columns, layout, request) {
  if (!is.null(request$selections$score)) {
    return(columns)
  }
  tags <- table$tags
  if (layout == "stimulus_rows") {
    columns <- columns[!is_named_as(tags[columns], "reference")]
    check_vote_columns(columns, table, request$origin)
  }
  is_related <- in_numbered_family(tags[columns]) | is_media_name(tags[columns]) |
    tags[columns] == ""
  if (sum(is_related) >= 3 && mean(is_related) > 0.5) {
    columns <- drop_strangers(table, columns, is_related, request$origin)
  }
  if (layout == "stimulus_rows") {
    columns <- drop_named_details(table, columns, request$origin)
    check_not_numbered_stimuli(table, columns, request$origin)
    check_one_scale(table, columns, request$origin)
  }
  # A subject who wrote words for most votes is still a subject, and the words are faults.
  stems <- gsub("[0-9]+", "#", tags)
  family <- stems[columns][in_numbered_family(tags[columns])]
  worded <- setdiff(which(stems %in% family), columns)
  sort(c(columns, worded[colSums(table$kinds[, worded, drop = FALSE] == text_cell) > 0]))
}

# A column with a plain name beside numbered ones is a detail if it stands apart from them.
# Otherwise nothing tells a detail from one more subject.
drop_strangers <- function(table, columns, is_related, origin) {
  tags <- table$tags[columns]
  is_heading <- c(tags[-1] == "" & diff(columns) == 1, FALSE) &
    grepl("(?i)subj|view|listen|observ|user|rat|vot|scor|result|lab|group", tags, perl = TRUE)
  is_stranger <- !is_related & !is_heading & !is_named_as(tags, "reference") &
    (!grepl("[0-9]", tags) | all(is_media_name(tags[is_related])))
  stretch <- cumsum(c(1, diff(columns) > 1))
  is_apart <- is_stranger & !stretch %in% stretch[is_related]
  if (any(is_stranger & !is_apart)) {
    raise_unclear_columns(table, columns[!is_apart], columns[is_stranger & !is_apart], origin)
  }
  columns[!is_apart]
}

# Among names of people, "Noise level" is a detail of the stimulus, and "Scene cuts" may be one.
drop_named_details <- function(table, columns, origin) {
  tags <- table$tags[columns]
  phrases <- spaced_names(replace(tags, grepl("[0-9]", tags), ""))
  known <- c(detail_words, unlist(usual_names[c("stimulus", "content", "condition")]))
  is_unclear <- vapply(strsplit(phrases, " "), function(x) length(x) > 1 && any(x %in% known), NA)
  if (mean(is_unclear) >= 0.5 || any(tags == "")) {
    return(columns)
  }
  last_words <- sub(".* ", "", phrases)
  is_detail <- is_unclear & last_words %in% c(setting_words, "type", "category", "index", "time")
  if (any(is_unclear & !is_detail)) {
    raise_unclear_columns(table, columns[!is_detail], columns[is_unclear & !is_detail], origin)
  }
  columns[!is_detail]
}

# Without a header, the numbers of the content and the condition look like two more subjects.
check_not_numbered_stimuli <- function(table, columns, origin) {
  if (length(columns) < 4 || length(table$rows) < 8 || any(table$tags[columns[1:2]] != "")) {
    return(invisible())
  }
  pair <- lapply(columns[1:2], function(column) table$values[, column])
  is_design <- !anyNA(pair, recursive = TRUE) && are_fully_crossed(pair[[1]], pair[[2]]) &&
    !all(vapply(pair, is.unsorted, NA))
  if (is_design) {
    raise_unclear_columns(table, columns, columns[1:2], origin)
  }
}

# That they hold votes is suggested first only where they rise and fall with the others.
raise_unclear_columns <- function(table, columns, unclear, origin) {
  mean <- rowMeans(table$values[, setdiff(columns, unclear), drop = FALSE], na.rm = TRUE)
  agreement <- suppressWarnings(stats::cor(table$values[, unclear], mean, use = "pairwise"))
  are_votes <- length(mean) < 8 || isTRUE(all(agreement > 2 / sqrt(length(mean))))
  raise_ambiguous(
    "Can't tell whether there are votes in {name_some(table$names[unclear])}.",
    name_the_votes, origin,
    c(
      suggest("If not", score = positions_as_code(setdiff(columns, unclear))),
      suggest("If so", score = positions_as_code(columns), rank = if (are_votes) "sure" else "last")
    ),
    candidates = table$names[unclear]
  )
}

# Columns of measurements, such as the outputs of quality models, each have a range of their own.
check_one_scale <- function(table, columns, origin) {
  values <- utils::head(table$values[, utils::head(columns, 100), drop = FALSE], 1000)
  values <- values[, colSums(!is.na(values)) >= 10, drop = FALSE]
  if (ncol(values) < 2 || mean(values != round(values), na.rm = TRUE) < 0.5) {
    return(invisible())
  }
  ends <- apply(values, 2, stats::quantile, c(0.05, 0.95), na.rm = TRUE)
  if (mean(outer(ends[1, ], ends[2, ], `>`)) > 0.1) {
    problem <- "The columns {name_some(table$names[columns])} do not seem to share one scale."
    raise_ambiguous(problem, name_the_votes, origin, holds_no_votes = TRUE)
  }
}

# Many data sets publish only how often each score was given, which looks like five subjects. The
# `columns` of such counts and the score that each counts, or `NULL` if nothing shows them to be so.
find_counts <- function(table, found, chosen, request) {
  columns <- found$columns
  if (is.null(chosen$score)) {
    columns <- which(table$scored & found$is_open)
    is_named <- !is.na(cell_scores(table$tags[columns], request$answers))
    is_related <- if (sum(is_named) > 1) is_named else in_numbered_family(table$tags[columns])
    columns <- columns[is_related | !any(is_related)]
  }
  is_told <- request$layout == "counts"
  if (is_told || all(length(columns) %in% 3:11, request$layout == "auto")) {
    scores <- find_counted_scores(table, columns, is_told, request$answers)
    if (!is.null(scores)) list(columns = columns, .score = as.double(scores))
  }
}

# The scores that the columns are named after or numbered by, as far as a column of means agrees.
find_counted_scores <- function(table, columns, is_told, answers) {
  tags <- table$tags[columns]
  values <- table$values[, columns, drop = FALSE]
  named <- cell_scores(tags, answers)
  numbered <- text_to_numbers(sub("^\\D*?(\\B-)?(\\d+)\\D*$", "\\1\\2", tags, perl = TRUE))
  are_scores <- function(scores) !anyNA(scores) && !anyDuplicated(scores)
  readings <- Filter(are_scores, list(named, numbered, seq_along(tags), rev(seq_along(tags))))
  means <- Filter(
    function(x) length(unique(x)) > 2 && !agrees_with(x, rowMeans(values, na.rm = TRUE)),
    matrix_columns(table$values[, setdiff(which(table$scored), columns), drop = FALSE])
  )
  gives_mean <- function(scores) {
    mean <- as.vector(zero_if_unknown(values) %*% scores) / rowSums(values, na.rm = TRUE)
    any(vapply(means, agrees_with, NA, mean))
  }
  if (are_scores(named) && anyNA(text_to_numbers(tags))) {
    return(named)
  }
  Find(gives_mean, readings) %||% if (is_told) readings[[1]]
}

# The columns as counts, if they are shares and another column has the number of votes; or `NULL`.
count_shares <- function(table, columns) {
  shares <- zero_if_unknown(table$values[, columns, drop = FALSE])
  whole <- whole_of_shares(rowSums(shares))
  is_total <- has_word(table$names, c("total", "n", "num", "count", "vote", "rating"))
  for (column in if (!is.null(whole)) setdiff(which(is_total), columns)) {
    total <- table$values[, column]
    counts <- round(shares * total / whole)
    if (identical(rowSums(counts), total)) {
      return(matrix_columns(counts))
    }
  }
}
