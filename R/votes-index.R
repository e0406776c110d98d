# The votes as the core takes them: `subject` and `stimulus` number each vote's labels from 0, in
# order of first appearance; `subjects` and `stimuli` hold the labels, and `traits` each stimulus's
# content and condition. Votes that are already sound skip the slower checks of coerce_votes().
index_votes <- function(votes, threads, call = rlang::caller_env()) {
  if (!missing(votes) && has_plain_columns(votes)) {
    index <- number_votes(votes, threads)
    if (is_sound(index)) {
      return(index)
    }
  }
  number_votes(coerce_votes(votes, call), threads)
}

# Whether the attributes say what holds now. Votes that were reversed have yet to say so.
is_stated <- function(votes) {
  metadata <- metadata_of(votes)
  !any(metadata_of_scores %in% names(metadata)) || all(
    !is.null(metadata$profile), is_metadata_current(metadata, .subset2(votes, "score")),
    metadata$better %in% "lower", is.null(metadata$unsure),
    is.null(diagnose_subtracted(metadata, votes))
  )
}

has_plain_columns <- function(votes) {
  is_plain <- function(name, type = "character") {
    x <- .subset2(votes, name)
    typeof(x) == type && is.null(attributes(x)) && length(x) == length(.subset2(votes, "score"))
  }
  inherits(votes, "opinionscores_votes") && is_plain("score", "double") && nrow(votes) > 0 &&
    all(vapply(c("subject", "stimulus", trait_names(votes)), is_plain, NA)) && is_stated(votes)
}

is_sound <- function(index) {
  scale <- scale_of(index$votes) %||% (c(-1, 1) * .Machine$double.xmax)
  is_trait <- function(name) {
    values <- index$traits[[name]]
    core_is_trait(.subset2(index$votes, name), values, index$stimulus) && all(validUTF8(values))
  }
  all(vapply(names(index$traits), is_trait, NA)) &&
    core_all_within(index$score, scale[1], scale[2]) &&
    are_distinct_labels(index$subjects) && are_distinct_labels(index$stimuli)
}

# The same text in two encodings has two addresses, and would have been numbered twice.
are_distinct_labels <- function(labels) {
  !anyNA(labels) && all(nzchar(labels)) && !anyDuplicated(labels) && all(validUTF8(labels))
}

# Each stimulus's content or condition as a number from 1, with the labels as an attribute.
number_trait <- function(values) {
  labels <- unique(values[!is.na(values)])
  structure(match(values, labels), labels = labels)
}

# `purpose` completes "The votes need a column ...".
require_trait <- function(traits, name, purpose, call = rlang::caller_env()) {
  refuse_if(
    all(is.na(traits[[name]])), "column", "The votes need a column {.field {name}} {purpose}.",
    i = "Name it with {.code {name} = } in {.fn as_votes} or {.fn read_votes}.", call = call
  )
  traits[[name]]
}

require_all_contents <- function(traits, stimuli, purpose, call = rlang::caller_env()) {
  content <- require_trait(traits, "content", purpose, call)
  refuse_if(
    anyNA(content), "label", "Every stimulus needs a content {purpose}.",
    x = "It is missing for {name_some(unique(stimuli[is.na(content)]))}.",
    i = "Fill it in, or remove these stimuli.", call = call
  )
  content
}

# `purpose` completes "Anonymous votes have no subjects ...".
require_subjects <- function(votes, purpose, call = rlang::caller_env()) {
  if (is_anonymous(votes)) {
    remedy <- "Fit them with {.code method = \"mos\"} and no screening."
    refuse(call, "anonymous", "Anonymous votes have no subjects {purpose}.", remedy)
  }
}
