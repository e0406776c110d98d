jod <- 1 / stats::qnorm(0.75)

# Choices with a known truth, for the tests and for bench/choices.R.
#
# `truth` has the quality of each condition in JOD, as the whole population chooses: tastes, with
# standard deviation `taste`, and the contents' own effects, with `content_sd`, use up a part of the
# noise that defines a JOD. A subject's taste holds in all contents. `pairs` has a row for each pair
# of conditions that is shown, in random order. `habit` is "attentive", "random", "first" or
# "contrary" for each subject; the contrary go by `other_truth`.
draw_choices <- function(truth, subjects = 10, contents = 1, repeats = 1, taste = 0, content_sd = 0,
                         lean = 0, threshold = 0, habit = "attentive", other_truth = -truth,
                         pairs = t(utils::combn(length(truth), 2))) {
  n <- length(truth)
  rows <- expand.grid(
    pair = rep(seq_len(nrow(pairs)), repeats), content = seq_len(contents),
    subject = seq_len(subjects)
  )
  side <- sample(2, nrow(rows), replace = TRUE)
  shown <- list(pairs[cbind(rows$pair, side)], pairs[cbind(rows$pair, 3 - side)])
  habit <- rep_len(habit, subjects)
  own <- cbind(truth, other_truth)[, 1 + (habit == "contrary"), drop = FALSE] +
    stats::rnorm(n * subjects, 0, taste)
  effect <- matrix(stats::rnorm(n * contents, 0, content_sd), n)
  seen <- lapply(shown, function(x) own[cbind(x, rows$subject)] + effect[cbind(x, rows$content)])
  noise <- stats::rnorm(nrow(rows), 0, sqrt(jod^2 - 2 * taste^2 - 2 * content_sd^2))
  habit <- habit[rows$subject]
  felt <- ifelse(habit == "random", 0, seen[[1]] - seen[[2]] + lean) + noise
  felt[habit == "first"] <- Inf
  data.frame(
    subject = sprintf("s%02d", seq_len(subjects))[rows$subject],
    first = paste0("c", seq_len(n))[shown[[1]]], second = paste0("c", seq_len(n))[shown[[2]]],
    choice = c("second", "tie", "first")[1 + (felt > -threshold) + (felt > threshold)],
    content = paste0("scene", seq_len(contents))[rows$content]
  )
}

# The centred truth for each row of a table of quality or of conditions.
truth_of <- function(table, truth) {
  (truth - mean(truth))[as.integer(sub("c", "", table$condition))]
}

# Rows of one pair: so many wins of `first`, of `second`, and ties, dealt out among the subjects.
tally_choices <- function(first, second, counts, subjects = 5) {
  choice <- rep(c("first", "second", "tie")[seq_along(counts)], counts)
  subject <- paste0("s", rep_len(seq_len(subjects), length(choice)))
  data.frame(subject, first, second, choice)
}

quiet_choices <- function(...) {
  suppressMessages(as_choices(...))
}

# Choices as text that is easy to write down: "a > b", "a < b" or "a = b".
spell_choices <- function(choices) {
  paste(choices$first, c(first = ">", second = "<", tie = "=")[choices$choice], choices$second)
}

# All that a user can read from a fit of choices.
all_choice_tables <- function(fit) {
  list(
    quality = quality(fit), subjects = subjects(fit), conditions = conditions(fit),
    stimuli = compare_quality(fit), systems = compare_quality(fit, "condition"),
    tidy = tidy(fit, conf.int = TRUE), glance = glance(fit), augment = augment(fit),
    notes = summary(fit)$notes
  )
}

# Grades for every pair of `truth`, by each subject on each content. `second` is the chance that the
# later condition comes second, and `kept` the share of the trials that were run.
draw_grades <- function(truth, subjects = 12, contents = 8, taste = 0, content_sd = 0, lean = 0,
                        lean_sd = 0, second = 0.5, kept = 1, whole = FALSE) {
  pairs <- utils::combn(length(truth), 2)
  rows <- expand.grid(s = seq_len(subjects), c = seq_len(contents), pair = seq_len(ncol(pairs)))
  rows <- rows[stats::runif(nrow(rows)) <= kept, ]
  turned <- stats::runif(nrow(rows)) > second
  a <- pairs[cbind(1 + turned, rows$pair)]
  b <- pairs[cbind(2 - turned, rows$pair)]
  of_subject <- matrix(stats::rnorm(subjects * length(truth), 0, taste), subjects)
  of_content <- matrix(stats::rnorm(contents * length(truth), 0, content_sd), contents)
  worth <- function(k) truth[k] + of_subject[cbind(rows$s, k)] + of_content[cbind(rows$c, k)]
  grade <- worth(b) - worth(a) - stats::rnorm(subjects, lean, lean_sd)[rows$s] +
    stats::rnorm(nrow(rows), 0, 0.8)
  test <- data.frame(
    subject = sprintf("s%02d", rows$s), first = paste0("q", a), second = paste0("q", b),
    content = paste0("c", rows$c), grade = if (whole) pmin(3, pmax(-3, round(grade))) else grade
  )
  suppressMessages(as_choices(test, grade = "grade"))
}
