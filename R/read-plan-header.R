# Where the header of a grid ends and its votes begin.

# The first filled rows of a grid, which are enough to tell its shape.
grid_top <- function(grid, request) {
  rows <- which(rowSums(grid$top != "") > 0)
  rows <- utils::head(rows, max(min(1100, 5e4 / ncol(grid$top)), 60, request$header + 60))
  cells <- grid$top[rows, , drop = FALSE]
  list(rows = rows, cells = cells, kinds = cell_kinds(cells, request))
}

# The first row of `top` that names the columns of a long table, or `NA`.
find_long_header <- function(top, request) {
  named <- unlist(lapply(request$selections, names_in_code))
  filled <- rowSums(top$cells != "")
  # A line of details above the table, such as "Subject,Listener 3", is narrower than the table.
  rows <- which(filled > stats::median(filled) / 2 & rowSums(top$kinds == text_cell) > 1)
  names_columns <- function(row) {
    words <- top$cells[row, top$kinds[row, ] == text_cell]
    roles <- !is.na(rank_names(words))
    has_score <- any(roles[, "score"] | words %in% named)
    has_labels <- any(roles[, "subject"]) && sum(colSums(roles) > 0) > 1
    sum(rowSums(roles) > 0 | words %in% named) > 1 && (has_score || has_labels) &&
      heads_scores(top, row)
  }
  Find(names_columns, rows[rows <= 50]) %||% NA
}

# Whether `row` has words above the scores, and no table of votes before it.
heads_scores <- function(top, row) {
  is_score <- top$kinds == score_cell
  below <- colSums(is_score[-seq_len(row), , drop = FALSE]) > 0
  before <- seq_len(row - 1)
  filled <- rowSums(top$cells != "")
  is_late <- sum(rowSums(is_score)[before] > 0 & filled[before] >= max(filled[row], 3)) > 2
  !is_late && !isTRUE(mean(is_score[row, below]) > 0.5)
}

# How many rows of `top` stand above the votes: titles, details and headers.
count_head_rows <- function(top, request) {
  n_given <- sum(top$rows <= max(request$header, 0))
  scored <- score_columns(top$kinds)
  if (!is.null(request$header) && n_given == 0) {
    return(0L)
  }
  count <- if (any(scored)) count_worded_rows(top, scored, n_given) else length(top$rows)
  if (count == length(top$rows)) {
    # Without any score nothing marks the header, and the first row is the best guess.
    check_some_votes(count > 1, request$origin)
    return(max(n_given, 1))
  }
  has_names <- any(rowSums(top$cells[seq_len(count), scored, drop = FALSE] != "") > sum(scored) / 2)
  count + (n_given == 0 && !has_names && numbers_columns(top, count + 1, scored, request))
}

# The first `n_given` rows count in any case.
count_worded_rows <- function(top, scored, n_given) {
  rows <- seq_len(min(nrow(top$cells), 50 + n_given))
  is_head <- is_head_row(top, rows, scored) | rows <= n_given
  # Details such as "Subjects,24" look like votes, but a wider header follows them.
  filled <- rowSums(top$cells[rows, , drop = FALSE] != "")
  widest_before <- cummax(c(0, ifelse(is_head, 0, filled)))[rows]
  has_votes_below <- rev(cumsum(rev(!is_head))) > 0
  count <- max(which(is_head & filled > widest_before & widest_before <= 2 & has_votes_below), 0)
  count + sum(cumprod(is_head[rows > count]))
}

is_head_row <- function(top, rows, scored) {
  cells <- top$cells[rows, , drop = FALSE]
  kinds <- top$kinds[rows, , drop = FALSE]
  n_scores <- rowSums(kinds[, scored, drop = FALSE] == score_cell)
  n_words <- rowSums(kinds[, scored, drop = FALSE] == text_cell)
  is_title <- n_scores == 0 & rowSums(kinds == text_cell) > 0 &
    rowSums(cells != "") <= max(ncol(cells) / 2, 1)
  is_worded <- n_words > n_scores | (n_words == n_scores & n_words > 1)
  is_labelled <- rowSums(top$cells[, !scored, drop = FALSE] != "") > 0
  lacks_label <- !is_labelled[rows] & mean(is_labelled) >= 0.5
  is_numbered <- (has_column_name(top, rows) | lacks_label) &
    apply(cells[, scored, drop = FALSE], 1, could_number_columns)
  # Once every column has a name of its own, a row with a score holds votes.
  names_all <- n_words == sum(scored) & sum(scored) > 1 &
    apply(cells[, scored, drop = FALSE], 1, anyDuplicated) == 0
  is_title | ((is_worded | is_numbered) & (n_scores == 0 | cumsum(names_all) == 0))
}

has_column_name <- function(top, rows) {
  cells <- top$cells[rows, , drop = FALSE]
  is_name <- top$kinds[rows, , drop = FALSE] == text_cell
  is_name[is_name] <- map_distinct(cells[is_name], function(words) {
    is_role <- is_role_name(words, c("subject", "stimulus", "content", "condition"))
    (is_role & !is_named_as(words, "reference")) | is_detail_name(words) | is_summary_name(words) |
      !is.na(corner_direction(words))
  })
  # A word such as "video" may also label votes, but then it comes again further down.
  for (column in which(colSums(is_name) > 0)) {
    labels <- top$cells[, column]
    is_name[cells[, column] %in% labels[duplicated(labels)], column] <- FALSE
  }
  rowSums(is_name) > 0
}

# Numbers that name columns differ, or at least mostly rise, where votes go up and down.
could_number_columns <- function(cells) {
  numbers <- cell_scores(cells)
  numbers <- numbers[!is.na(numbers)]
  if (length(numbers) == 0) {
    return(any(cells != ""))
  }
  all(numbers == round(numbers)) && (!anyDuplicated(numbers) || mean(diff(numbers) > 0) > 0.6)
}

# Whether a row of numbers, with nothing else to mark it as a header, numbers the columns.
numbers_columns <- function(top, row, scored, request) {
  has_corner <- scored[1] && top$cells[row, 1] == ""
  scored[1] <- scored[1] && !has_corner
  numbers <- cell_scores(top$cells[row, scored])
  is_whole <- isTRUE(all(numbers == round(numbers)))
  if (!all(row < nrow(top$cells), length(numbers) > 2, is_whole, !anyDuplicated(numbers))) {
    return(FALSE)
  }
  n_beyond <- sum(numbers > max(cell_scores(top$cells[-seq_len(row), scored]), -Inf, na.rm = TRUE))
  counts <- all(diff(numbers) == 1, numbers[1] %in% 0:1)
  is_sure <- any(
    n_beyond > max(2, length(numbers) / 2), all(diff(numbers) > 0, length(numbers) > 7),
    counts & (has_corner | (max(numbers) > 5 & n_beyond > 0))
  )
  if (counts && !is_sure) {
    row <- top$rows[row]
    raise_ambiguous(
      "Row {row} could hold votes, or number the columns.", "Say which with {.arg header}.",
      request$origin,
      c(suggest("If it holds votes", header = "0"), suggest("If not", header = paste(row)))
    )
  }
  is_sure
}

# A corner such as "clip \ subject" names the rows first.
corner_direction <- function(cells) {
  direction <- rep(NA_character_, length(cells))
  split <- grep("^[^/\\\\]+[/\\\\][^/\\\\]+$", cells)
  first <- sub("[/\\\\].*", "", cells[split])
  second <- sub(".*[/\\\\]", "", cells[split])
  names_both <- function(who, what) {
    is_role_name(who, "subject") & is_role_name(what, c("stimulus", "condition"))
  }
  direction[split[names_both(first, second)]] <- "subject_rows"
  direction[split[names_both(second, first)]] <- "stimulus_rows"
  direction
}
