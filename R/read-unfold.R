# The third step of reading: the votes that a plan describes. Nothing is guessed here.

follow_plan <- function(plan, request) {
  table <- plan$table
  others <- setdiff(names(table$columns), c(unlist(plan$roles), "read_from"))
  table$columns[others] <- lapply(table$columns[others], guess_type)
  name_rows <- plan$place %||% function(rows) name_places(rows, "row")
  origin <- with_place(request$origin, function(votes) name_rows(table$rows[votes]))
  if (!is.null(plan$slots)) {
    table <- unfold_slots(table, plan, request)
    origin$place <- table$place
    request$answers <- NULL
    if (plan$counted) request$anonymous <- TRUE
  } else if (isTRUE(plan$score_column > 0)) {
    origin$in_cells <- function(at) name_cells(table$rows[at], plan$score_column, plan$roles$score)
  }
  reading <- assemble_votes(table$columns, plan$roles, request, origin, scale = plan$scale)
  reading$notes <- c(plan$notes, table$notes, reading$notes)
  reading$diagnostics <- c(reading$diagnostics, plan$diagnostics)
  reading
}

# The `columns` of the votes in a wide table, in the order of the file, and the `place` of each.
unfold_slots <- function(table, plan, request) {
  n_slots <- length(plan$slots)
  place <- place_slots(seq_len(n_slots), plan)
  score <- score_slots(plan, request)
  voted <- which(!is.na(score))
  n_empty <- length(score) - length(voted)
  if (plan$counted) {
    check_counts(score, place, request$origin)
    voted <- rep(voted, score[voted])
  }
  row <- rep(seq_along(table$rows), each = n_slots)[voted]
  list(
    columns = c(
      list(.score = score[voted])[!plan$counted], lapply(table$columns, `[`, row),
      lapply(plan$by_slot, `[`, voted - (row - 1L) * n_slots)
    ),
    place = function(votes) place(voted[votes]),
    notes = if (n_empty > 0) paste0("No vote in ", count_of(n_empty, "cell"), ".")
  )
}

# Names cells of some `slots`, which are counted row by row.
place_slots <- function(slots, plan) {
  function(cell) {
    column <- plan$score_column[slots][(cell - 1L) %% length(slots) + 1L]
    name_cells(plan$table$rows[(cell - 1L) %/% length(slots) + 1L], column, plan$tags[column])
  }
}

# Columns of numbers and of text are read apart, so that no number is turned into text.
score_slots <- function(plan, request) {
  read <- function(slots) {
    cells <- do.call(rbind, unname(plan$slots[slots]))
    dim(cells) <- NULL
    words <- request[if (plan$counted) "na" else c("na", "answers")]
    as_scores(cells, "", words, with_place(request$origin, place_slots(slots, plan)))
  }
  groups <- split(seq_along(plan$slots), vapply(plan$slots, is.character, NA))
  if (length(groups) == 1) {
    return(read(groups[[1]]))
  }
  score <- matrix(0, length(plan$slots), length(plan$table$rows))
  for (slots in groups) {
    score[slots, ] <- read(slots)
  }
  as.vector(score)
}

check_counts <- function(counts, place, origin) {
  odd <- which(counts < 0 | counts != round(counts))
  refuse_if(
    length(odd) > 0, "parse", "Counts must be whole numbers, and are not in {place(odd)}.",
    i = "Give how many subjects chose each score, or a column of totals beside their shares.",
    call = origin$call
  )
  check_limit(sum(counts, na.rm = TRUE), "counted_votes", "counted votes", origin)
}
