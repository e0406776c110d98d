required_roles <- c("subject", "stimulus", "score")
stimulus_traits <- c("content", "condition", "is_reference")
vote_roles <- c(required_roles, stimulus_traits)
# `gold` is never found by its name: a column that is merely called so must not remove votes.
optional_roles <- c(stimulus_traits, "gold")
declared_roles <- c(vote_roles, "gold")

# What is known of the votes as a whole. Each is an attribute, absent where the usual holds. Some
# are true of certain scores only, which `profile` describes: see votes-direction.R.
metadata_of_scores <- c("better", "differenced", "removed_bias")
vote_metadata <- c(
  "scale", "anonymous", "gold", "steps", metadata_of_scores, "profile", "extremes", "unsure",
  "panel", "diagnostics"
)
metadata_classes <- c("opinionscores_votes", "opinionscores_facts")

# Only votes have a scale, since any other table may hold means or z-scores by now.
metadata_of <- function(x, subjects = if (is.data.frame(x)) .subset2(x, "subject")) {
  held <- setdiff(vote_metadata, if (!inherits(x, "opinionscores_votes")) "scale")
  metadata <- if (is.data.frame(x)) attributes(x)
  metadata <- as.list(metadata[names(metadata) %in% held])
  if (is.numeric(metadata$panel) && !is.null(subjects)) {
    labels <- sort_subjects(subjects)
    is_same <- identical(attr(metadata$panel, "checksum"), attr(labels, "checksum"))
    metadata <- map_subjects(metadata, function(at) labels[if (is_same) at else NA * at])
  }
  metadata
}

# No attribute holds a label of a subject, which would outlast the removal of their rows. What was
# subtracted goes by the subjects' places in sorted order, and holds while these are the same.
with_metadata <- function(votes, metadata) {
  metadata <- keep_asked(metadata, .subset2(votes, "question"))
  if (is.character(metadata$panel)) {
    labels <- sort_subjects(.subset2(votes, "subject"))
    metadata <- forget_absent(map_subjects(metadata, function(known) match(known, labels)))
    attr(metadata$panel, "checksum") <- attr(labels, "checksum")
  }
  for (name in c(vote_metadata, "stated_for")) {
    attr(votes, name) <- metadata[[name]]
  }
  votes
}

# What was subtracted within questions holds for each alone, so that of the absent ones is dropped.
keep_asked <- function(metadata, questions) {
  keep <- function(record) {
    is_asked <- if (!is.null(record$question)) record$question %in% as_labels(unique(questions))
    if (any(is_asked)) lapply(record, `[`, is_asked) else record
  }
  metadata$removed_bias <- keep(metadata$removed_bias)
  metadata$differenced <- if (!is.null(metadata$differenced)) lapply(metadata$differenced, keep)
  metadata
}

sort_subjects <- function(subjects) {
  labels <- sort(as_labels(unique(subjects)), method = "radix")
  structure(labels, checksum = checksums(paste(labels, collapse = "\n")))
}

# A number for each text. Unlike a library's hash, it stays the same in every later version.
checksums <- function(texts) {
  texts <- paste0(enc2utf8(texts), recycle0 = TRUE)
  sizes <- nchar(texts, "bytes")
  weights <- floor(2^24 * (sqrt(sequence(sizes) + pi) %% 1))
  bytes <- as.double(charToRaw(paste(texts, collapse = "")))
  replace(numeric(length(texts)), sizes > 0, rowsum(bytes * weights, rep(seq_along(texts), sizes)))
}

map_subjects <- function(metadata, change) {
  metadata$panel <- change(as.vector(metadata$panel))
  if (!is.null(metadata$removed_bias)) {
    metadata$removed_bias$subject <- change(metadata$removed_bias$subject)
  }
  if (!is.null(metadata$differenced$offsets)) {
    metadata$differenced$offsets$subject <- change(metadata$differenced$offsets$subject)
  }
  metadata
}

# The mean of a reference still has the error of all who rated it. For those who are gone, the sum
# of squares in each content is enough.
forget_absent <- function(metadata) {
  metadata$panel <- metadata$panel[!is.na(metadata$panel)]
  removed <- metadata$removed_bias
  metadata$removed_bias <- if (!is.null(removed)) lapply(removed, `[`, !is.na(removed$subject))
  offsets <- metadata$differenced$offsets
  gone <- which(is.na(offsets$subject))
  if (length(gone) > 0) {
    offsets$offset[gone] <- 0
    reference <- paste(offsets$content, offsets$question)[gone]
    offsets$part[gone] <- sqrt(stats::ave(offsets$part[gone]^2, reference))
    metadata$differenced$offsets <- offsets
  }
  metadata
}

scale_of <- function(x) {
  if (inherits(x, "opinionscores_votes")) attr(x, "scale", exact = TRUE)
}

better_of <- function(x) {
  attr(x, "better", exact = TRUE) %||% "higher"
}

opposite_of <- function(direction) {
  setdiff(c("higher", "lower"), direction)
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
