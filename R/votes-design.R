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

# `whole` has every vote's numbers. `rows` picks a sample of whole stimuli, to which `subject`,
# `stimulus` (both from 1) and `score` (in units of the largest) belong.
sample_design <- function(votes) {
  whole <- number_votes(votes, 1L)
  rows <- seq_along(whole$score)
  for (role in c("stimulus", "subject")) {
    labels <- length(whole[[c(stimulus = "stimuli", subject = "subjects")[[role]]]])
    wanted <- max(ceiling(labels * audited_votes / length(rows)), 20)
    if (wanted < labels) {
      # Steps of the golden ratio fall in with no period of a design.
      is_taken <- (seq_len(labels) * (sqrt(5) - 1) / 2) %% 1 < wanted / labels
      numbers <- if (length(rows) < length(whole$score)) whole[[role]][rows] else whole[[role]]
      rows <- rows[which(is_taken[numbers + 1L])]
    }
  }
  rows <- if (length(rows) > 0) utils::head(rows, 10 * audited_votes) else 1L
  score <- whole$score[rows]
  list(
    whole = whole, rows = rows, subjects = whole$subjects, stimuli = whole$stimuli,
    subject = number_values(whole$subject[rows]), stimulus = number_values(whole$stimulus[rows]),
    score = score / max(abs(score), .Machine$double.xmin)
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

# One-way analysis of variance of the groups `fine` within the groups `coarse`: the `share` of the
# variance that they explain beyond chance, its p-value, and the degrees of freedom left.
measure_gap <- function(score, coarse, fine, spent = 0) {
  df_gap <- max(fine) - max(coarse)
  df <- length(score) - max(fine) - spent
  before <- sum(centre_by(score, coarse)^2)
  if (df_gap < 1 || df < 1 || before < .Machine$double.eps) {
    return(list(share = 0, p = 1, df = df))
  }
  after <- sum(centre_by(score, fine)^2)
  list(
    share = 1 - (after / df) / (before / (df + df_gap)), df = df,
    p = stats::pf((before - after) / df_gap / (after / df), df_gap, df, lower.tail = FALSE)
  )
}

# How far the votes in each group agree.
measure_agreement <- function(design, group) {
  measure_gap(design$score, rep(1L, length(group)), group)
}

# How far subjects agree on the stimuli, apart from their biases where their votes can show these.
measure_consensus <- function(design) {
  n <- length(design$score)
  if (n < 3 * max(design$subject)) {
    return(measure_agreement(design, design$stimulus))
  }
  unbiased <- centre_by(design$score, design$subject)
  measure_gap(unbiased, rep(1L, n), design$stimulus, spent = max(design$subject) - 1)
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
is_clear <- function(gap, least_share) {
  gap$p < 0.001 && gap$share > least_share
}

describe_choices <- function(choices) {
  paste0(
    count_of(nrow(choices), "choice"), " by ", count_choosers(unique(choices$subject)), " among ",
    count_of(length(unique(c(choices$first, choices$second))), "condition"),
    if ("content" %in% names(choices)) {
      paste(" in", count_of(length(unique(choices$content)), "content"))
    }
  )
}

count_choosers <- function(subjects) {
  if (anyNA(subjects)) "unknown subjects" else count_of(length(subjects), "subject")
}
