# Whether the rows of a wide table are stimuli or subjects. Each clue is a pair of flags, for the
# one and for the other, and the first clue that points only one way decides.

find_direction <- function(table, found, chosen, request) {
  directions <- c("stimulus_rows", "subject_rows")
  if (request$layout %in% directions) {
    return(request$layout)
  }
  side <- setdiff(which(table$is_used), found$columns)
  names <- table$names[side]
  # Whether most labels in some column beside the votes, or in some row above them, pass `test`.
  mostly <- function(labels, test) {
    any(vapply(labels, function(x) mean(test(utils::head(x, 200))) > 0.5, NA))
  }
  labels <- Filter(is.character, table$columns[side[!table$scored[side]]])
  rows_are <- function(test) mostly(labels, test)
  columns_are <- function(test) mostly(asplit(table$header[, found$columns, drop = FALSE], 1), test)
  # "Viewers" after the labels says how many there were.
  is_count <- table$scored[side] & endsWith(tolower(names), "s") & seq_along(side) > 1
  names_subjects <- any(is_role_name(names[!is_count], "subject"))
  is_form <- any(is_named_as(names, "of_form")) ||
    columns_are(function(labels) grepl("^Answer[.]|[?] *\\[.+\\]$", labels))
  are_numbered <- mean(grepl("^[0-9]*$", table$tags[found$columns])) > 0.5
  clues <- list(
    vapply(chosen[c("stimulus", "subject")], function(x) any(!x %in% names(table$heads)), NA),
    directions %in% corner_direction(names),
    c(columns_are(look_like_subjects), columns_are(look_like_stimuli)),
    c(rows_are(is_media_name), FALSE),
    c(FALSE, marks_header_rows(table$header[, side, drop = FALSE])),
    c(rows_are(look_like_stimuli) & !names_subjects, rows_are(look_like_subjects)),
    c(any(is_role_name(names, c("stimulus", "content"))), names_subjects),
    c(any(is_role_name(names, "condition")), FALSE),
    c(columns_are(look_like_initials), rows_are(look_like_initials)),
    c(FALSE, is_form),
    c(any(is_named_as(names, "mos")), any(is_named_as(found$summary_rows, "mos"))),
    c(FALSE, !is.null(request$part) & length(table$rows) == 1),
    c(are_numbered & !any(vapply(labels, are_timestamps, NA)), FALSE)
  )
  decisive <- Find(function(clue) sum(clue) == 1, clues)
  if (is.null(decisive)) {
    used <- utils::head(which(table$is_used), 8)
    is_crossed <- has_crossed_labels(utils::head(wide_text(table, used), 1000))
    ranks <- if (is_crossed) c("sure", "guess") else c("guess", "sure")
    raise_unclear_layout(request$origin, ranks[1], ranks[2])
  }
  directions[decisive]
}

look_like_stimuli <- function(labels) {
  settings <- "(qp|crf)_?[0-9]+|[0-9]+_?([km]bps|fps)|[0-9]{3,}[kp]|[hx][.]?26[456]|hevc|av1|vp9"
  is_media_name(labels) | is_numbered_as(labels, c("stimulus", "content", "condition")) |
    grepl(paste0("(?i)(?<![a-z0-9])(", settings, ")(?![a-z0-9])"), labels, perl = TRUE)
}

look_like_subjects <- function(labels) {
  is_numbered_as(labels, "subject") | grepl("^[^@ ]+@[^@ ]+[.][a-z]+$", labels)
}

# "S1" is more often a subject than a stimulus.
look_like_initials <- function(labels) {
  grepl("(?i)^(s|p|u|sub|obs)[ _-]?[0-9]+$", labels, perl = TRUE)
}

# "SRC" above "HRC" names two rows of the header, and not the column below.
marks_header_rows <- function(corner) {
  is_in <- function(role) colSums(test_cells(corner, is_role_name, role)) > 0
  any(is_in("content") & is_in("condition"))
}
