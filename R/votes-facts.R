required_roles <- c("subject", "stimulus", "score")
stimulus_traits <- c("content", "condition", "is_reference")
vote_roles <- c(required_roles, stimulus_traits)
# `gold` is never found by its name: a column that is merely called so must not remove votes.
optional_roles <- c(stimulus_traits, "gold")
declared_roles <- c(vote_roles, "gold")

# What is known of the votes as a whole. Each fact is an attribute, absent where the usual holds.
# Some are true of certain scores only, and any tool may change those. So `stated_for` holds the
# votes that they were true of, which costs no memory until a column changes.
facts_of_scores <- c("better", "differenced", "removed_bias")
vote_facts <- c("scale", "anonymous", "gold", "steps", facts_of_scores, "stated_for")

# Only votes have a scale, since any other table may hold means or z-scores by now.
facts_of <- function(x) {
  held <- setdiff(vote_facts, if (!inherits(x, "opinionscores_votes")) "scale")
  facts <- if (is.data.frame(x)) attributes(x)
  as.list(facts[names(facts) %in% held])
}

with_facts <- function(votes, facts) {
  for (name in vote_facts) {
    attr(votes, name) <- facts[[name]]
  }
  votes
}

# For `facts` that are true of the votes as they now are.
state_facts <- function(votes, facts = facts_of(votes)) {
  facts$stated_for <- if (any(facts_of_scores %in% names(facts))) .subset(votes, required_roles)
  with_facts(votes, facts)
}

are_facts_current <- function(votes, stated_for = attr(votes, "stated_for", exact = TRUE)) {
  is.null(stated_for) || identical(stated_for, .subset(votes, required_roles))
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

# Where the scores are now in another unit or reversed, the facts go along.
follow_scores <- function(facts, votes) {
  if (are_facts_current(votes, facts$stated_for)) {
    return(facts)
  }
  slope <- do.call(change_of_unit, pair_scores(facts$stated_for, votes))
  rescale <- function(x) rapply(x, function(amount) slope * amount, "numeric", how = "replace")
  amounts <- names(facts) %in% c("differenced", "removed_bias")
  facts[amounts] <- rescale(facts[amounts])
  facts$better <- if (slope > 0) facts$better
  facts
}

# Each new score beside the mean of its subject's old ones on its stimulus. Under new labels, only
# the rows can tell which that is.
pair_scores <- function(old, new) {
  cell <- function(x) key_pairs(x, old, c("subject", "stimulus"))
  old_cell <- cell(old)
  new_cell <- cell(new)
  is_relabelled <- all(is.na(new_cell)) && length(new_cell) == length(old_cell)
  if (is_relabelled || identical(old_cell, new_cell)) {
    return(list(old = old$score, new = new$score))
  }
  cells <- unique(old_cell)
  list(old = mean_by(old$score, match(old_cell, cells))[match(new_cell, cells)], new = new$score)
}

# Scores that correlate less than this with the old ones are other scores, not the same reworked.
least_kinship <- 0.5
# Clipping, averaging and mending typos change the spread by less than this factor.
least_change_of_unit <- 1.5

# The slope of `new` on `old`, which rounding or clipping may have bent.
change_of_unit <- function(old, new) {
  known <- is.finite(old + new)
  old <- old[known] - mean(old[known])
  new <- new[known] - mean(new[known])
  correlation <- sum(old * new) / sqrt(sum(old^2) * sum(new^2))
  if (!isTRUE(abs(correlation) > least_kinship)) {
    return(1)
  }
  ratio <- sum(abs(new)) / sum(abs(old))
  is_line <- isTRUE(all.equal(abs(correlation), 1))
  sign(correlation) * if (is_line || max(ratio, 1 / ratio) > least_change_of_unit) ratio else 1
}

# What was subtracted is known by subject and content, so it is lost for new labels.
doubt_subtracted <- function(facts, votes) {
  offsets <- facts$differenced$offsets
  if (is.null(facts$stated_for) || is.null(facts$removed_bias %||% offsets)) {
    return(NULL)
  }
  strangers <- c(
    setdiff(votes$subject, facts$stated_for$subject),
    if (!is.null(offsets)) setdiff(votes[["content"]], offsets$content)
  )
  if (length(strangers) > 0) {
    step <- if (is.null(offsets)) "`remove_bias()`" else "`difference_scores()`"
    new_doubt(
      "subtracted",
      paste0(
        "What ", step, " subtracted is not known for ", name_some(strangers),
        ", so intervals leave out its error."
      ),
      paste0("Join and relabel the votes before ", step, ", not after.")
    )
  }
}
