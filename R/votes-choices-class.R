# The class of choices, and their index.

is_choices <- function(x) {
  inherits(x, "opinionscores_choices")
}

new_choices <- function(columns, declared = NULL) {
  tibble::new_tibble(
    columns,
    gold = if ("gold" %in% declared) TRUE, graded = if ("grade" %in% declared) TRUE,
    in_trials = if ("trial" %in% declared) TRUE, nrow = length(columns$choice),
    class = "opinionscores_choices"
  )
}

#' @export
tbl_sum.opinionscores_choices <- function(x, ...) {
  if (!all(required_choice_roles %in% names(x))) {
    return(NextMethod())
  }
  c(Choices = describe_choices(x), NextMethod()[-1])
}

# The choices as the core takes them. `subject`, `first`, `second` and `outcome` number each
# choice's from 1, in order of first appearance; the stimuli of one content are numbered together.
# `subjects` and `stimuli` hold the labels, and `traits` each stimulus's content and condition.
# `content` numbers each choice's, if it has one. The `known` stimuli of a fit spare joining labels.
index_choices <- function(choices, known = NULL) {
  subjects <- index_values(choices$subject)
  contents <- if ("content" %in% names(choices)) index_values(choices$content)
  conditions <- index_values(as.vector(rbind(choices$first, choices$second)))
  content <- rep(contents$index %||% rep(1L, nrow(choices)), each = 2)
  stimulus <- cross_groups(content, conditions$index)
  shown <- vctrs::vec_unique_loc(stimulus)
  sorted <- order(content[shown])
  sides <- matrix(order(sorted)[stimulus], 2)
  traits <- Filter(length, list(
    content = contents$values[content[shown[sorted]]],
    condition = conditions$values[conditions$index[shown[sorted]]]
  ))
  by_trial <- length(subjects$values) == 1 && "trial" %in% declared_of(choices)
  Filter(length, list(
    subject = subjects$index, first = sides[1, ], second = sides[2, ], content = contents$index,
    outcome = data.table::chmatch(choices$choice, choice_outcomes), grade = grade_of(choices),
    subjects = subjects$values, traits = traits,
    stimuli = if (identical(known[names(traits)], traits)) known$stimulus else join_labels(traits),
    # What the standard errors take as the sample. A subject's trials are a part of the subject.
    sample = if (by_trial) number_values(choices$trial) else subjects$index
  ))
}
