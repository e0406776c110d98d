# The files of choices that have no row for each: a matrix of wins, and sureal's paired datasets.
# Each gives the `columns` of choices, and `notes`.

# NULL if the grid is no matrix of wins.
unfold_wins <- function(grid, request) {
  if (is.null(grid$top) || length(request$selections) > 0 || ncol(grid$top) < 2) {
    return(NULL)
  }
  table <- grid_table(grid, 0, request$origin)
  if (abs(length(table$rows) - length(table$columns)) > 1) {
    return(NULL)
  }
  wins <- frame_wins(unname(do.call(cbind, spell_columns(table, TRUE)$columns)))
  if (!is.null(wins)) {
    list(columns = wins_to_columns(wins, request$origin), notes = describe_wins(wins))
  }
}

# The numbers within a matrix of cells, named by its first row, its first column, both or neither.
frame_wins <- function(cells) {
  down <- cells[-1, 1]
  # write.table() leaves out the corner.
  across <- Find(
    function(labels) identical(sort(labels), sort(down)) && !anyDuplicated(c("", labels)),
    list(cells[1, -1], cells[1, -ncol(cells)])
  )
  body <- if (!is.null(across)) {
    # A corner such as "loser/winner" names the rows, and then the columns.
    corner <- if (identical(across, cells[1, -1])) strsplit(cells[1, 1], "[/\\\\|]")[[1]]
    labels <- stats::setNames(list(down, across), c(corner, "", "")[1:2])
    structure(cells[-1, -1, drop = FALSE], dimnames = labels)
  } else if (nrow(cells) > ncol(cells)) {
    structure(cells[-1, , drop = FALSE], dimnames = list(NULL, cells[1, ]))
  } else if (nrow(cells) < ncol(cells)) {
    structure(cells[, -1, drop = FALSE], dimnames = list(cells[, 1], NULL))
  } else {
    cells
  }
  # Wins are whole or halves, so a comma before three digits sets off thousands, unless 0 has one.
  is_grouped <- grepl("^[1-9][0-9]{0,2}(,[0-9]{3})+$", body)
  has_decimals <- any(grepl("^0,[0-9]{3}$", body))
  spelt <- ifelse(is_grouped & !has_decimals, gsub(",", "", body), chartr(",", ".", body))
  wins <- array(text_to_numbers(spelt), dim(body), dimnames(body))
  is_blank <- tolower(body) %in% c("", "na", "nan", "-", "x")
  # Without labels on both sides, only an empty diagonal tells it from a small table of codes.
  is_wins <- nrow(body) > 1 && all(!is.na(wins) | is_blank) &&
    (!is.null(across) || all(diag(wins) %in% c(0, NA)))
  if (is_wins) wins
}

# A key of `os` is a subject and the place of another record, from 0. Its value is 1 if this
# record's stimulus won, 0 if it lost and 0.5 for a tie.
unfold_sureal_pairs <- function(data, origin) {
  refuse_if(
    !is.list(data) || is.null(data[["dis_videos"]]), "parse",
    "The file holds nested lists that are no dataset of sureal.",
    i = "Make a data frame with a row for each choice, and give it to `as_choices()`.",
    call = origin$call
  )
  videos <- records_in(data, "dis_videos", origin)
  os <- lapply(videos, `[[`, "os")
  own <- rep(seq_along(os), lengths(os))
  check_some_choices(length(own) > 0, origin)
  keys <- unlist(lapply(os, rlang::names2))
  subject <- tidy_text(sub("\t[^\t]*$", "", keys))
  other <- text_to_numbers(sub("^.*\t|^[^\t]*$", "", keys)) + 1
  won <- text_to_numbers(values_to_cells(do.call(c, lapply(os, function(x) unname(as.list(x))))))
  faulty <- !other %in% seq_along(os) | !won %in% c(0, 0.5, 1)
  refuse_if(
    any(faulty), "parse", "`os` holds no choices in {name_places(unique(own[faulty]), 'record')}.",
    i = "A key must be a subject and the place of another record, and its value 1, 0 or 0.5.
         Read scores with `read_votes()`.", call = origin$call
  )
  # The order of presentation is not known, so each pair is put in the order of the records.
  first <- pmin(own, other)
  second <- pmax(own, other)
  won <- ifelse(own == first, won, 1 - won)
  # A choice may stand in the records of both its stimuli.
  once <- !duplicated(group_ids(list(subject, first, second, won)))
  stimuli <- describe_videos(videos, records_in(data, "ref_videos", origin), origin)
  across <- any(stimuli$content[first] != stimuli$content[second])
  columns <- list(
    subject = subject, first = stimuli$stimulus[first], second = stimuli$stimulus[second],
    choice = choice_outcomes[match(won, c(1, 0, 0.5))],
    content = if (!across) stimuli$content[first]
  )
  list(
    columns = lapply(Filter(length, columns), `[`, once),
    notes = c(
      "Read a paired dataset of sureal.",
      if (across) "Stimuli of different contents were compared, so all share one scale."
    )
  )
}
