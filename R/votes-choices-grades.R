# Graded comparisons. A grade says how much better the second stimulus is, and its sign is the
# choice.

# `NULL` unless grades were declared: a column that is merely called so may hold anything.
grade_of <- function(x) {
  if (isTRUE(attr(x, "graded", exact = TRUE))) .subset2(x, "grade")
}

# The column of grades is found and unfolded as that of choices is.
grade_as_choice <- function(columns, selections, origin) {
  if (!is.null(selections$choice)) {
    refuse(origin, "argument", "Give {.arg choice} or {.arg grade}, not both.")
  }
  if (length(choose_choice_roles(columns, selections["grade"], origin)$grade) == 0) {
    refuse(origin, "column", "{.arg grade} selects no column.")
  }
  rlang::set_names(selections, sub("^grade$", "choice", names(selections)))
}

# Grades are read as scores are. The middle of a declared scale means no difference.
as_grades <- function(columns, name, request, origin) {
  values <- columns[[name]]
  if (is.character(values)) {
    values <- change_text(values, function(text) {
      ifelse(text %in% names(request$answers), text, chartr("_", " ", text))
    })
  }
  is_code <- is.na(request$answers)
  meanings <- list(answers = request$answers, na = names(request$answers)[is_code])
  grades <- as_scores(values, name, meanings, origin)
  check_scores(grades, request$scale, origin)
  grades - mean(request$scale %||% 0)
}

choice_of_grade <- function(grade) {
  choice_outcomes[match(sign(grade), c(-1, 1, 0))]
}

# What read_answers() gives, with the `grade`.
read_grades <- function(columns, roles, request, origin) {
  grade <- as_grades(columns, roles$choice, request, origin)
  list(choice = choice_of_grade(grade), grade = grade)
}

describe_grading <- function(roles, scale) {
  middle <- mean(scale %||% 0)
  paste0(
    "A grade above ", middle, " is taken to say that the stimulus in ", name_some(roles$second),
    " is better than that in ", name_some(roles$first), ". If yours run the other way, ",
    if (middle == 0) "change their sign." else "swap `first` and `second`."
  )
}

diagnose_grades <- function(choices, request) {
  grade <- grade_of(choices)
  if (is.null(grade)) {
    return(diagnose_unused_grades(choices))
  }
  is_stray <- is.null(request$scale) & abs(grade) > largest_grade(grade)
  strays <- sort(unique(grade[is_stray]))
  grade <- grade[!is_stray]
  no_answers <- stats::setNames(rep(NA, length(strays)), as_labels(strays))
  c(
    diagnose_if(
      any(is_stray), "code",
      "{name_some(strays)} ({count_of(sum(is_stray), 'grade')}) may stand for no answer: the other
       grades lie from {min(grade)} to {max(grade)}.", "If not, give the `scale`.",
      calls = suggest_answers("If so", c(request$answers, no_answers)), facts = list(codes = strays)
    ),
    # By chance, one side gets all of ten decided grades in one test of 500.
    diagnose_if(
      sum(grade != 0) >= 10 && (all(grade >= 0) || all(grade <= 0)), "grade",
      "All grades lie from {min(grade)} to {max(grade)}, so one side never wins.",
      "Unless 0 means no difference, give the ends of the `scale`, such as `c(1, 7)` or `c(0, 6)`."
    )
  )
}

# The end of the scale, which is symmetric: the size of a grade that a gap follows. Beyond the gap
# begins a usual code for no answer, or a few grades that are over twice as large as all others.
largest_grade <- function(grade) {
  sizes <- sort(unique(abs(grade)))
  share <- cumsum(tabulate(match(abs(grade), sizes))) / length(grade)
  following <- c(sizes[-1], 0)
  is_code <- following %in% no_vote_codes[no_vote_codes > 1] & following > 1.5 * sizes & sizes > 0
  is_far <- following > 2 * sizes & seq_along(sizes) > 2
  min(sizes[is_code & share > 0.5 | is_far & share >= 0.75], Inf)
}

# As after a round trip through a file.
diagnose_unused_grades <- function(choices) {
  grade <- .subset2(choices, "grade")
  diagnose_if(
    is.numeric(grade) && identical(choice_of_grade(grade), choices$choice), "unused_column",
    "The column grade is not used: only the side of each answer counts.",
    "To use its size too, give it as `grade`.", calls = suggest("With grades", grade = "grade")
  )
}

# The choices that earlier grades gave are worked out anew.
without_old_choices <- function(columns) {
  is_old <- all(columns[["choice"]] %in% choice_outcomes)
  columns[!(is_old & names(columns) == "choice")]
}
