# Which rows and columns of a wide table hold votes, as against details, summaries and footers.

# Which rows hold votes, the positions of such `columns`, and the names of the other rows.
find_votes <- function(table, chosen, request) {
  is_summary <- named_summaries(table)
  described <- describes_rows(table) | table$names %in% unlist(chosen[names(chosen) != "score"])
  is_open <- !described & !is_summary
  columns <- which(table$names %in% (chosen$score %||% table$names[table$scored & is_open]))
  check_vote_columns(columns, table, request$origin)
  side <- setdiff(which(!table$scored | described | seq_along(described) == 1), columns)
  labels <- wide_text(table, side)
  words <- replace(labels, table$kinds[, side] != text_cell, "")
  names <- trimws(do.call(paste, c(list(character(nrow(words))), matrix_columns(words))))
  is_vote <- !is_footer_row(table, columns, labels, names)
  check_some_votes(any(is_vote), request$origin)
  rows <- which(is_vote)
  # A few dozen rows show what a column is, and a few dozen columns what a row is.
  enough <- function(across) max(40, 5e4 / length(across))
  if (is.null(chosen$score) && request$layout != "counts") {
    # With the footer gone, a column may turn out to be empty, or to hold votes after all.
    scored <- if (all(is_vote)) table$scored else score_columns(table$kinds[rows, , drop = FALSE])
    columns <- which(scored & is_open)
    values <- table$values[utils::head(rows, enough(columns)), , drop = FALSE]
    tags <- table$tags[columns]
    columns <- columns[!are_derived(values[, columns, drop = FALSE], tags, table$names[columns])]
    columns <- drop_beyond_mean(values, columns, which(scored & is_summary), table$tags)
    check_vote_columns(columns, table, request$origin)
  }
  some <- columns[unique(round(seq(1, length(columns), length.out = enough(rows))))]
  is_vote[rows] <- !are_derived(t(table$values[rows, some, drop = FALSE]), NULL, names[rows])
  check_some_votes(any(is_vote), request$origin)
  list(is_vote = is_vote, columns = columns, is_open = is_open, summary_rows = names[!is_vote])
}

# A column of means shows where the votes end, unless what follows it has a mean as well.
drop_beyond_mean <- function(values, columns, summaries, tags) {
  summaries <- utils::head(summaries, 20)
  have_mean <- function(voters) {
    mean <- rowMeans(values[, voters, drop = FALSE], na.rm = TRUE)
    Filter(function(summary) agrees_with(values[, summary], mean), summaries)
  }
  is_related <- in_numbered_family(tags[columns])
  for (summary in summaries[summaries < max(columns, 0)]) {
    before <- columns < summary
    is_end <- sum(before) > sum(!before) && summary %in% have_mean(columns[before])
    if (is_end && length(c(have_mean(columns), have_mean(columns[!before]))) == 0) {
      return(columns[before | is_related])
    }
  }
  columns
}

check_vote_columns <- function(columns, table, origin) {
  if (length(columns) == 0) {
    refuse(origin, "no_votes", "Can't find a column of votes.", c(
      "The columns are {name_some(table$names, 20)}.",
      "Say which hold votes with {.arg score}, or what their words mean with {.arg answers}."
    ))
  }
}

named_summaries <- function(table) {
  # "MOS" may also stand over all the columns of votes.
  is_summary <- is_summary_name(table$names) | is_summary_name(table$tags)
  is_single <- !in_numbered_family(table$tags)
  is_below <- is_single & colSums(test_cells(table$header, is_summary_name)) > 0
  scored <- table$scored
  is_summary[scored] <- is_summary[scored] | mentions_summary(table$tags[scored])
  (is_single & is_summary) | (is_below & sum(is_below) < sum(scored) / 2)
}

# Columns of numbers whose name says that they describe the row.
describes_rows <- function(table) {
  names <- sub("[.][0-9]+$", "", table$names)
  is_label <- is_role_name(names, setdiff(vote_roles, "score")) &
    !names %in% names[duplicated(names)]
  # A column of votes may be called "reference". "SRC" and "source" are contents.
  is_label <- is_label & !(is_named_as(names, "reference") & !startsWith(tolower(names), "s"))
  # "Subjects" may be a heading that spans the columns of votes.
  is_heading <- c(table$tags[-1] == "" & table$scored[-1], FALSE) & seq_along(names) > 1 &
    is_role_name(names, "subject")
  is_detail <- is_detail_name(names) | !is.na(corner_direction(names))
  (is_label & !is_heading) | is_detail | is_under_empty_corner(table)
}

# R and pandas write the labels of rows under an empty corner.
is_under_empty_corner <- function(table) {
  first <- Position(function(x) any(is_filled(x)), table$columns)
  is_unnamed <- colSums(table$header != "") == 0
  seq_along(is_unnamed) == first & is_unnamed & mean(is_unnamed[table$scored]) <= 0.5
}

# `labels` has the cells beside the votes, and `names` their words for each row.
is_footer_row <- function(table, columns, labels, names) {
  kinds <- table$kinds[, columns, drop = FALSE]
  n_scores <- rowSums(kinds == score_cell)
  usual <- which(colMeans(labels[n_scores > 0, , drop = FALSE] != "") >= 0.5)
  n_labels <- rowSums(labels[, usual, drop = FALSE] != "")
  says_summary <- test_cells(labels, is_summary_name)
  is_summary <- rowSums(says_summary[, utils::head(usual, 2), drop = FALSE]) > 0 |
    (rowSums(says_summary) > 0 & n_labels < max(length(usual), 1))
  is_detail <- is_detail_name(names)
  n_words <- rowSums(kinds == text_cell)
  is_worded <- n_words > 0 & n_scores == 0 & (n_labels == 0 | n_words < length(columns) / 2)
  is_apart <- cumsum(c(FALSE, diff(table$rows) > 1))
  is_sound <- !is_summary & !is_detail & n_scores > 0 & (n_labels > 0 | length(usual) == 0)
  if (!any(is_sound)) {
    return(is_summary)
  }
  first <- min(which(is_sound))
  last <- max(which(is_sound))
  position <- seq_along(names)
  is_noted <- is_apart > is_apart[last] | is_worded | (names != "" & n_labels == 0) |
    (n_scores == 0 & rowSums(table$kinds != empty_cell) == 1)
  is_summary | (is_detail & (position < first | position > last)) |
    (position > last & cumsum(position > last & (is_noted | is_summary)) > 0)
}
