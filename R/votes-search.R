# A column for the one role that no name gives away, judged by its values. It is only suggested.

most_guesses <- 8

suggest_missing_roles <- function(columns, roles) {
  role <- setdiff(required_roles, names(roles))
  if (length(role) != 1) {
    return(NULL)
  }
  taken <- c(unlist(roles[intersect(required_roles, names(roles))]), "read_from")
  free <- utils::head(Filter(is_plain_column, columns[!names(columns) %in% taken]), 40)
  fits <- function(name) could_play(as_labels(utils::head(free[[name]], audited_votes)), name, role)
  found <- utils::head(Filter(fits, names(free)), most_guesses)
  c(
    if (role == "score" && length(found) > 1) {
      suggest_role("If each is a question", "questions", found, rank = "guess")
    },
    flat_map(found, function(name) {
      suggest_role("By the look of the columns", role, name, rank = "guess")
    }),
    if (role == "subject") suggest("If no one knows whose a vote is", anonymous = "TRUE")
  )
}

could_play <- function(x, name, role) {
  values <- unique(x[!is.na(x)])
  asides <- c(
    "time", "date", "timestamp", "duration", "rt", "age", "order", "progress", "status",
    "trial type", "trial index", "node", "slider start"
  )
  fits <- if (role == "score") {
    scores <- cell_scores(values)
    # More whole numbers than a slider has, or one for each row, count or identify something.
    is_serial <- all(scores %% 1 == 0, na.rm = TRUE) &
      length(values) > min(201, max(0.9 * length(x), 20))
    isTRUE(mean(!is.na(scores)) > 0.8) & !is_serial
  } else {
    is_measured <- any(text_to_numbers(values) %% 1 != 0, na.rm = TRUE)
    !is_measured & mean(is.na(x)) < 0.5 & length(values) < length(x)
  }
  all(fits, length(values) > 1, !has_word(name, asides), !is_summary_name(name))
}
