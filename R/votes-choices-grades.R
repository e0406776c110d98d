# Graded comparisons. A grade says how much better the second stimulus is, and its sign is the
# choice.

# `NULL` unless grades were declared: a column that is merely called so may hold anything.
grade_of <- function(x) {
  if (isTRUE(attr(x, "graded", exact = TRUE))) .subset2(x, "grade")
}

# The column of grades is found and unfolded as that of choices is.
grade_as_choice <- function(columns, selections, origin) {
  if (!is.null(selections$choice)) {
    raise_error("argument", "Give {.arg choice} or {.arg grade}, not both.", call = origin$call)
  }
  if (length(choose_choice_roles(columns, selections["grade"], origin)$grade) == 0) {
    raise_error("column", "{.arg grade} selects no column.", call = origin$call)
  }
  rlang::set_names(selections, sub("^grade$", "choice", names(selections)))
}

as_grades <- function(columns, name, answers, origin) {
  values <- columns[[name]]
  if (is.numeric(values) && is.null(answers) && !any(is.infinite(values))) {
    return(as.double(values))
  }
  text <- combine_labels(columns[name], origin)
  codes <- unique(text[!is.na(text)])
  grades <- text_to_numbers(sub("\u2212", "-", codes, fixed = TRUE))
  worded <- is.na(grades)
  grades[worded] <- grade_words[gsub("[ _]+", " ", tolower(trimws(codes[worded])))]
  given <- match_codes(codes, names(answers))
  grades[!is.na(given)] <- as.double(answers)[given[!is.na(given)]]
  unknown <- codes[!is.finite(grades) & is.na(given)]
  if (length(unknown) > 0) {
    raise_error(
      "answer",
      c(
        "A grade must be a number, or words such as {.val slightly better}.",
        x = "Column {.val {name}} has {name_some(unknown)} in
             {origin$place(which(text %in% unknown))}.",
        i = "Give the grade of each in {.arg answers}, or NA for no answer, as in
             {.code answers = c(A = -1, equal = 0, B = 1)}."
      ),
      codes = unknown, call = origin$call
    )
  }
  grades[match(text, codes)]
}

choice_of_grade <- function(grade) {
  choice_outcomes[match(sign(grade), c(-1, 1, 0))]
}

# What read_answers() gives, with the `grade`. The right answer of a `gold` question is a side.
read_grades <- function(columns, roles, answers, origin) {
  grade <- as_grades(columns, roles$choice, answers, origin)
  gold <- if (length(roles$gold) > 0) combine_labels(columns[roles$gold], origin)
  if (!all(gold %in% c(choice_outcomes, NA))) {
    gold <- choice_of_grade(as_grades(columns, roles$gold, answers, origin))
  }
  list(choice = choice_of_grade(grade), grade = grade, gold = gold)
}

describe_grading <- function(roles) {
  paste0(
    "A grade above 0 is taken to say that the stimulus in ", name_some(roles$second),
    " is better than that in ", name_some(roles$first),
    ". If yours run the other way, change their sign."
  )
}

diagnose_grades <- function(choices) {
  grade <- grade_of(choices)
  if (is.null(grade)) {
    return(diagnose_unused_grades(choices))
  }
  # By chance, one side gets all of ten decided grades in one test of 500.
  if (sum(grade != 0) >= 10 && (all(grade >= 0) || all(grade <= 0))) {
    new_diagnostic(
      "grade",
      paste0("All grades lie from ", min(grade), " to ", max(grade), ", so one side never wins."),
      "A grade of 0 must mean no difference. Centre a scale such as 1 to 7 by subtracting 4."
    )
  }
}

# As after a round trip through a file.
diagnose_unused_grades <- function(choices) {
  grade <- .subset2(choices, "grade")
  if (is.numeric(grade) && identical(choice_of_grade(grade), choices$choice)) {
    new_diagnostic(
      "unused_column", "The column grade is not used: only the side of each answer counts.",
      "To use its size too, give it as `grade`.", calls = suggest("With grades", grade = "grade")
    )
  }
}

# The choices that earlier grades gave are worked out anew.
without_old_choices <- function(columns) {
  is_old <- all(columns[["choice"]] %in% choice_outcomes)
  columns[!(is_old & names(columns) == "choice")]
}
