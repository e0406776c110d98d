required_roles <- c("subject", "stimulus", "score")
stimulus_traits <- c("content", "condition", "is_reference")
vote_roles <- c(required_roles, stimulus_traits)
# `gold` is never found by its name: a column that is merely called so must not remove votes.
optional_roles <- c(stimulus_traits, "gold")
declared_roles <- c(vote_roles, "gold")

# What is known of the votes as a whole. Each is an attribute, absent where the usual holds. Some
# are true of certain scores only, which `profile` describes: see votes-direction.R.
facts_of_scores <- c("better", "differenced", "removed_bias")
vote_facts <- c(
  "scale", "anonymous", "gold", "steps", facts_of_scores, "profile", "extremes", "unsure",
  "panel", "diagnostics"
)
fact_classes <- c("opinionscores_votes", "opinionscores_facts")

# Only votes have a scale, since any other table may hold means or z-scores by now.
facts_of <- function(x, subjects = if (is.data.frame(x)) .subset2(x, "subject")) {
  held <- setdiff(vote_facts, if (!inherits(x, "opinionscores_votes")) "scale")
  facts <- if (is.data.frame(x)) attributes(x)
  facts <- as.list(facts[names(facts) %in% held])
  if (is.numeric(facts$panel) && !is.null(subjects)) {
    labels <- sort_subjects(subjects)
    is_same <- identical(attr(facts$panel, "checksum"), checksum(labels))
    facts <- map_subjects(facts, function(places) labels[if (is_same) places else NA * places])
  }
  facts
}

# No attribute holds a label of a subject, which would outlast the removal of their rows. What was
# subtracted goes by the subjects' places in sorted order, and holds while these are the same.
with_facts <- function(votes, facts) {
  if (is.character(facts$panel)) {
    labels <- sort_subjects(.subset2(votes, "subject"))
    facts <- forget_absent(map_subjects(facts, function(known) match(known, labels)))
    attr(facts$panel, "checksum") <- checksum(labels)
  }
  for (name in c(vote_facts, "stated_for")) {
    attr(votes, name) <- facts[[name]]
  }
  votes
}

sort_subjects <- function(subjects) {
  sort(as_labels(unique(subjects)), method = "radix")
}

# Unlike a library's hash, it stays the same in every later version.
checksum <- function(labels) {
  bytes <- as.double(charToRaw(enc2utf8(paste(labels, collapse = "\n"))))
  sum(bytes * floor(2^24 * (sqrt(seq_along(bytes) + pi) %% 1)))
}

map_subjects <- function(facts, change) {
  facts$panel <- change(as.vector(facts$panel))
  if (!is.null(facts$removed_bias)) facts$removed_bias$subject <- change(facts$removed_bias$subject)
  if (!is.null(facts$differenced$offsets)) {
    facts$differenced$offsets$subject <- change(facts$differenced$offsets$subject)
  }
  facts
}

# The mean of a reference still has the error of all who rated it. For those who are gone, the sum
# of squares in each content is enough.
forget_absent <- function(facts) {
  facts$panel <- facts$panel[!is.na(facts$panel)]
  removed <- facts$removed_bias
  facts$removed_bias <- if (!is.null(removed)) lapply(removed, `[`, !is.na(removed$subject))
  offsets <- facts$differenced$offsets
  gone <- which(is.na(offsets$subject))
  if (length(gone) > 0) {
    offsets$offset[gone] <- 0
    offsets$part[gone] <- sqrt(stats::ave(offsets$part[gone]^2, offsets$content[gone]))
    facts$differenced$offsets <- offsets
  }
  facts
}

scale_of <- function(x) {
  if (inherits(x, "opinionscores_votes")) attr(x, "scale", exact = TRUE)
}

better_of <- function(x) {
  attr(x, "better", exact = TRUE) %||% "higher"
}

# For votes or choices, the right answer of each row that is a gold question and NA for the others;
# or `NULL` if none were declared.
gold_of <- function(x) {
  if (isTRUE(attr(x, "gold", exact = TRUE))) .subset2(x, "gold")
}

# What was declared gold stays so, unless the user says otherwise.
keep_gold <- function(selections, x) {
  c(selections, if (!is.null(gold_of(x)) && is.null(selections$gold)) list(gold = "gold"))
}

is_anonymous <- function(x) {
  isTRUE(attr(x, "anonymous", exact = TRUE))
}
