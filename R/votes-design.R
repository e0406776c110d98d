# Who voted on what, as numbers, and the evidence that the scores give about it.

trait_names <- function(votes) {
  wanted <- c("content", "condition")
  wanted[wanted %in% names(votes)]
}

number_votes <- function(votes, threads) {
  subject <- .subset2(votes, "subject")
  stimulus <- .subset2(votes, "stimulus")
  numbers <- core_number_labels(subject, stimulus, threads)
  first <- numbers[[4]]
  list(
    subject = numbers[[1]], stimulus = numbers[[2]], score = .subset2(votes, "score"),
    subjects = subject[numbers[[3]]], stimuli = stimulus[first],
    traits = lapply(.subset(votes, trait_names(votes)), `[`, first),
    first = first, votes = votes, threads = threads
  )
}

# The audit weighs no more votes than this. They are plenty to show a misreading.
audited_votes <- 10000

# `whole` has every vote's numbers. `rows` picks a sample of whole stimuli, with their `subject` and
# `stimulus` (both from 1), and their scores as `given` and in units of the largest, as `score`.
sample_design <- function(votes) {
  whole <- number_votes(votes, 1L)
  rows <- seq_along(whole$score)
  sizes <- c(stimulus = length(whole$stimuli), subject = length(whole$subjects))
  for (role in names(sizes)) {
    share <- max(ceiling(sizes[[role]] * audited_votes / length(rows)), 20) / sizes[[role]]
    if (share < 1) {
      # Steps of the golden ratio fall in with no period of a design.
      is_taken <- (seq_len(sizes[[role]]) * (sqrt(5) - 1) / 2) %% 1 < share
      rows <- rows[is_taken[whole[[role]][rows] + 1L]]
    }
  }
  rows <- if (length(rows) > 0) utils::head(rows, 10 * audited_votes) else 1L
  given <- whole$score[rows]
  list(
    whole = whole, rows = rows, subjects = whole$subjects, stimuli = whole$stimuli,
    subject = number_values(whole$subject[rows]), stimulus = number_values(whole$stimulus[rows]),
    given = given, score = given / max(abs(given), .Machine$double.xmin)
  )
}

count_repeats <- function(index) {
  cells <- as.double(length(index$subjects)) * length(index$stimuli)
  pair <- index$subject + length(index$subjects) * as.double(index$stimulus) + 1
  # Counting is quicker than hashing, where it takes no more memory than the votes do.
  is_dense <- cells <= 4 * length(pair)
  length(pair) - if (is_dense) sum(tabulate(pair, cells) > 0) else vctrs::vec_unique_count(pair)
}

# Whether `x` has one value in each group.
follows <- function(x, group) {
  all(x == x[match(group, group)])
}

centre_by <- function(x, group) {
  x - mean_by(x, group)[group]
}

# The analysis of variance of `groups`, nested `within` larger ones: the `share` of the variance
# that they explain (adjusted R squared), its p-value, and the residual `df`, less any `spent`.
one_way_anova <- function(score, groups, within = rep(1L, length(score)), spent = 0) {
  df_groups <- max(groups) - max(within)
  df <- length(score) - max(groups) - spent
  before <- sum(centre_by(score, within)^2)
  if (df_groups < 1 || df < 1 || before < .Machine$double.eps) {
    return(list(share = 0, p = 1, df = df))
  }
  after <- sum(centre_by(score, groups)^2)
  list(
    share = 1 - (after / df) / (before / (df + df_groups)), df = df,
    p = stats::pf((before - after) / df_groups / (after / df), df_groups, df, lower.tail = FALSE)
  )
}

# How far subjects agree on the stimuli, apart from their biases where their votes can show these.
measure_agreement <- function(design) {
  shows_bias <- length(design$score) >= 3 * max(design$subject)
  score <- if (shows_bias) centre_by(design$score, design$subject) else design$score
  one_way_anova(score, design$stimulus, spent = shows_bias * (max(design$subject) - 1))
}

size_of_votes <- function(votes, design) {
  if (is_anonymous(votes)) {
    stimuli <- count_of(length(design$stimuli), "stimulus", "stimuli")
    return(paste(count_of(nrow(votes), "anonymous vote"), "on", stimuli))
  }
  describe_size(nrow(votes), length(design$subjects), length(design$stimuli))
}

# Shares of the variance. Sessions and interactions explain less than `some_of` it; the stimuli
# of a usual test explain more than `much_of` it; nothing incidental explains `most_of` it.
some_of <- 0.05
much_of <- 0.3
most_of <- 0.5

# Many columns of many sound tests are tried, so chance must be remote.
is_clear <- function(effect, least_share) {
  effect$p < 0.001 && effect$share > least_share
}

describe_choices <- function(choices) {
  n_subjects <- if (anyNA(choices$subject)) NA else length(unique(choices$subject))
  n_contents <- length(unique(choices[["content"]]))
  paste0(
    count_of(nrow(choices), "choice"), " by ", count_subjects(n_subjects), " among ",
    count_of(length(unique(c(choices$first, choices$second))), "condition"),
    if (n_contents > 0) paste(" in", count_of(n_contents, "content"))
  )
}
