# Which columns play which role: those that the user chose, then those with a usual name.

# The code by which the user chose the columns of some `roles`, in the function with this `frame`.
# `NULL` turns an `optional` role off, and for any other means "find it".
given_selections <- function(roles, optional, frame) {
  selections <- eval(rlang::call2(rlang::enquos, !!!rlang::syms(rlang::set_names(roles))), frame)
  left_out <- vapply(selections, rlang::quo_is_missing, NA)
  is_null <- vapply(selections, rlang::quo_is_null, NA)
  as.list(selections)[!left_out & (!is_null | roles %in% optional)]
}

# Anonymous votes are each by a subject of their own, which a further column stands for.
with_unknown_subjects <- function(columns, request, selections = request$selections) {
  if (isTRUE(request$anonymous)) {
    name <- if (is.null(columns[["subject"]])) ".vote" else "subject"
    columns[[name]] <- seq_len(NROW(columns[[1]]))
    selections$subject <- name
  }
  list(columns = columns, selections = selections)
}

own_roles <- function(columns, roles = vote_roles) {
  own <- roles[roles %in% names(columns)]
  as.list(stats::setNames(own, own))
}

# `settled` columns belong to votes, whose other columns were passed over once already.
find_roles <- function(columns, selections, origin, settled = FALSE) {
  own <- own_roles(columns)
  has_own <- all(required_roles %in% names(own))
  settled <- has_own && (settled || length(own) == length(columns))
  if (settled && length(selections) == 0) {
    return(own)
  }
  roles <- choose_roles(columns, selections, origin)
  if (!has_own) {
    own <- own[names(own) %in% stimulus_traits]
  }
  own <- own[!names(own) %in% c(names(roles), unlist(roles[lengths(roles) == 1]))]
  roles <- c(roles, own)
  if (!settled) {
    given <- names(roles)
    roles <- guess_lacking_role(columns, guess_roles(columns, roles, origin))
    if (!any(c("stimulus", "condition") %in% given) && is_content_in_truth(columns, roles)) {
      if (!"content" %in% given) roles$content <- roles$content %||% roles$stimulus
      roles$stimulus <- c(roles$stimulus, roles$condition)
    }
  }
  roles <- roles[lengths(roles) > 0]
  if (!all(required_roles %in% names(roles))) {
    raise_missing_column(columns, roles, origin)
  }
  roles[intersect(declared_roles, names(roles))]
}

# Only a `wide` table has several columns of scores.
choose_roles <- function(columns, selections, origin, wide = FALSE) {
  choose <- function(selection, role) {
    is_worked_out <- role == "is_reference" && is_comparison(selection)
    if (is_worked_out) character() else choose_columns(columns, selection, role, origin, wide)
  }
  Map(choose, selections, names(selections))
}

choose_columns <- function(columns, selection, role, origin, wide = FALSE) {
  chosen <- rlang::try_fetch(
    names(tidyselect::eval_select(selection, columns, allow_rename = FALSE, error_call = NULL)),
    error = function(cause) refuse_columns("Can't select {.arg {role}}.", columns, origin, cause)
  )
  too_many <- role %in% c(if (!wide) c("score", "gold"), "is_reference") && length(chosen) > 1
  if (too_many || (role %in% required_roles && length(chosen) == 0)) {
    refuse_columns("{.arg {role}} must select one column, not {length(chosen)}.", columns, origin)
  }
  chosen
}

guess_roles <- function(columns, roles, origin, wanted = vote_roles) {
  order <- c("score", "subject", "is_reference", "condition", "content", "stimulus")
  for (role in setdiff(intersect(order, wanted), names(roles))) {
    # The parts of a combined stimulus may well be its content and its condition.
    taken <- roles[lengths(roles) == 1 | names(roles) != "stimulus"]
    free <- columns[!names(columns) %in% unlist(taken)]
    roles[[role]] <- guess_column(free, role, origin)
  }
  if (is.null(roles$stimulus) && "stimulus" %in% wanted) derive_stimulus(columns, roles) else roles
}

guess_column <- function(columns, role, origin) {
  ranks <- name_ranks(names(columns), role)
  usable <- function(x) {
    is.atomic(x) && has_values(x) && (role != "is_reference" || are_flags(x))
  }
  if (role %in% stimulus_traits || sum(!is.na(ranks)) > 1) {
    ranks[!is.na(ranks)][!vapply(columns[!is.na(ranks)], usable, NA)] <- NA
  }
  if (all(is.na(ranks))) {
    return(NULL)
  }
  candidates <- columns[which(ranks == min(ranks, na.rm = TRUE))]
  if (length(candidates) > 1 && !say_the_same(candidates, role)) {
    raise_ambiguous_column(role, names(candidates), origin)
  }
  # Of a number and a name for the same thing, the name tells the reader more.
  names(candidates)[which.max(vapply(candidates, is_worded, NA))]
}

has_values <- function(x) {
  is_value <- function(x) !is.na(x) & nzchar(as.character(x))
  any(is_value(utils::head(x, 100))) || any(is_value(x))
}

say_the_same <- function(candidates, role) {
  pattern <- if (role == "score") as.character else function(x) match(x, x)
  length(unique(lapply(candidates, pattern))) == 1
}

derive_stimulus <- function(columns, roles) {
  keys <- name_keys(names(columns))
  is_webmushra <- any(webmushra_conditions %in% keys)
  if (is.null(roles$content) && length(roles$condition) > 0 && is_webmushra) {
    # webMUSHRA shows one content in each trial.
    roles$content <- names(columns)[keys == "trialid"]
  }
  if (length(roles$content) > 0 && length(roles$condition) > 0) {
    roles$stimulus <- c(roles$content, roles$condition)
  } else if (length(roles$content) == 1 && startsWith(name_keys(roles$content), "item")) {
    roles$stimulus <- roles$content
    roles$content <- NULL
  }
  roles
}

# With the other two roles known, a weaker sign is enough for the third.
guess_lacking_role <- function(columns, roles) {
  lacking <- setdiff(required_roles, names(roles))
  if (length(lacking) != 1 || !all(vapply(columns, is_plain_column, NA))) {
    return(roles)
  }
  free <- names(columns)[!names(columns) %in% unlist(roles)]
  has_numbers <- function(name) {
    mean(!is.na(text_to_numbers(as.character(utils::head(columns[[name]], 1000))))) > 0.5
  }
  found <- switch(lacking,
    score = Filter(has_numbers, free[hints_at_score(free)]),
    subject = Filter(
      function(name) are_crossed(columns[name], columns[roles$stimulus]),
      free[name_keys(free) %in% c("name", "id", "initials")]
    ),
    stimulus = Filter(
      function(name) length(free) == 0 || are_crossed(columns[name], columns[roles$subject]),
      c(roles$content, roles$condition)
    )
  )
  if (length(found) == 1) {
    roles[[lacking]] <- found
  }
  roles
}

# Whether two sets of columns pair as subjects and stimuli do: each comes again, but no pair.
are_crossed <- function(one, other) {
  repeats <- function(columns) anyDuplicated(group_ids(columns)) > 0
  repeats(one) && repeats(other) && !repeats(c(one, other))
}

are_fully_crossed <- function(x, y) {
  prod(length(unique(x)), length(unique(y))) == length(x) && are_crossed(list(x), list(y))
}

# Listening tests often call a sample the same in every system that it went through.
is_content_in_truth <- function(columns, roles) {
  is_open <- length(roles$stimulus) == 1 && length(roles$condition) == 1 &&
    length(roles$subject) > 0 && !grepl("^(stim|pvs)", name_keys(roles$stimulus))
  if (!is_open || !all(vapply(columns[unlist(roles)], is_plain_column, NA))) {
    return(FALSE)
  }
  condition <- as_labels(columns[[roles$condition]])
  mostly_mix <- function(labels) {
    distinct <- index_values(labels)
    last <- character(length(distinct$values))
    last[distinct$index] <- condition
    mixed <- unique(distinct$index[which(condition != last[distinct$index])])
    length(mixed) > 0.75 * length(last)
  }
  stimulus <- columns[[roles$stimulus]]
  # A "system" that stays the same for a subject is that of their computer.
  mostly_mix(stimulus) && any(stimulus != stimulus[1], na.rm = TRUE) &&
    mostly_mix(group_ids(columns[roles$subject]))
}

raise_ambiguous_column <- function(role, candidates, origin) {
  can_combine <- !role %in% c("score", "choice", "is_reference")
  refuse(
    origin, "ambiguous", "More than one column could be the {role}: {name_some(candidates, 10)}.",
    c(
      "Say which with {.arg {role}}.",
      if (role == "score") "For their difference, work it out first and use {.fn as_votes}."
    ),
    candidates = candidates, suggestions = c(
      suggest_each(role, utils::head(candidates, 6)),
      if (can_combine) suggest_role("To combine them", role, candidates, rank = "last")
    )
  )
}

raise_missing_column <- function(columns, roles, origin) {
  lacking <- setdiff(required_roles, names(roles))
  is_log <- length(unlist(lapply(columns, keys_in_cells))) > 0
  refuse_columns(
    "Can't find a column for the {lacking}.", columns, origin,
    lacking = lacking, suggestions = suggest_missing_roles(columns, roles), remedy = c(
      "Say which to take with {.arg {lacking}}.",
      if (is_log) c("The table seems to be a log, with answers as JSON in its cells.", see_recipes)
    )
  )
}

# `NULL` if every column is called after its role. A name with a dot in front is ours.
describe_roles <- function(roles) {
  is_plain <- function(name, role) identical(tolower(name), role) || any(startsWith(name, "."))
  roles <- roles[!vapply(names(roles), function(role) is_plain(roles[[role]], role), NA)]
  columns <- vapply(roles, function(x) paste(encodeString(x, quote = "\""), collapse = " + "), "")
  if (length(roles) > 0) paste0("Took ", paste(columns, "for", names(roles), collapse = ", "), ".")
}
