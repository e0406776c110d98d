# Columns with known roles become choices. No role is guessed here.

# The `choices`, and `notes` for the message. `roles` names the columns that play each known role.
assemble_choices <- function(columns, roles, request, origin) {
  labelled <- setdiff(names(roles), c("choice", "gold"))
  made <- lapply(roles[labelled], function(names) combine_labels(columns[names], origin))
  read <- if (request$has_grades) {
    read_grades(columns, roles, request, origin)
  } else {
    read_tie_flags(read_answers(columns, roles, made, request$answers, origin), columns, roles)
  }
  answered <- if (anyNA(read$choice)) !is.na(read$choice) else TRUE
  check_some_choices(any(answered), origin)
  if (is.null(made$subject) || (anyNA(made$subject) && all(is.na(made$subject)))) {
    made$subject <- rep(NA_character_, length(read$choice))
    labelled <- setdiff(labelled, "subject")
  }
  made$gold <- read_gold_answers(columns, roles, made, request, origin)
  for (role in labelled) {
    # A gold question need not belong to a content of the test.
    is_needed <- if (role == "content") answered & is.na(made$gold %||% NA) else answered
    check_choice_labels(made[[role]], is_needed, role, origin)
  }
  made[c("choice", "grade")] <- read[c("choice", "grade")]
  made <- Filter(length, made)
  others <- columns[!names(columns) %in% unlist(roles[lengths(roles) == 1])]
  others <- if (request$has_grades) without_old_choices(others) else others
  reserved <- names(others) %in% c(choice_roles, names(made))
  names(others) <- make.unique(paste0(names(others), ifelse(reserved, "_original", "")))
  made <- made[intersect(c(choice_roles, "gold", "grade", "trial"), names(made))]
  choices <- new_choices(c(made, others), names(made))
  dropped <- !all(answered)
  list(
    choices = if (dropped) choices[answered, ] else choices, dropped = dropped,
    diagnostics = read$diagnostics,
    notes = c(
      read$note,
      if (dropped) paste0("Dropped ", count_of(sum(!answered), "row"), " without an answer.")
    )
  )
}

# The right answers are written as the answers are, or as "first", "second" and "tie". That of a
# graded question is a side too.
read_gold_answers <- function(columns, roles, shown, request, origin) {
  if (length(roles$gold) == 0) {
    return(NULL)
  }
  gold <- combine_labels(columns[roles$gold], origin)
  if (all(gold %in% c(choice_outcomes, NA)) && !are_swapped(roles)) {
    return(gold)
  }
  prefix_conditions(paste0("In the `gold` column ", name_some(roles$gold), ": "), {
    if (isTRUE(request$has_grades)) {
      return(choice_of_grade(as_grades(columns, roles$gold, request, origin)))
    }
    # Beside the answers, a few right ones are read the same way: as labels or as sides.
    roles$choice <- roles$choice %||% roles$gold
    both <- lapply(columns[roles$choice], function(answers) c(gold, as_labels(answers)))
    place <- origin$place
    origin$place <- function(rows) place(unique((rows - 1) %% length(gold) + 1))
    read <- read_answers(both, roles, lapply(shown, rep, 2), request$answers, origin)
    read$choice[seq_along(gold)]
  })
}

check_choice_labels <- function(labels, answered, role, origin) {
  rows <- if (anyNA(labels)) which(is.na(labels) & answered)
  refuse_if(
    length(rows) > 0, "label", "Every choice needs a label in {.field {role}}.",
    x = "It is missing in {origin$place(rows)}.", i = "Fill in the label, or remove the choice.",
    call = origin$call
  )
}
