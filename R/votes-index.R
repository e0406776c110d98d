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
  votes <- coerce_votes(votes, call)
  number_votes(votes, threads)
}

trait_names <- function(votes) {
  wanted <- c("content", "condition")
  wanted[wanted %in% names(votes)]
}

has_plain_columns <- function(votes) {
  if (!inherits(votes, "opinionscores_votes")) {
    return(FALSE)
  }
  score <- .subset2(votes, "score")
  is_plain <- function(x, type) {
    typeof(x) == type && is.null(attributes(x)) && length(x) == length(score)
  }
  for (name in c("subject", "stimulus", trait_names(votes))) {
    if (!is_plain(.subset2(votes, name), "character")) {
      return(FALSE)
    }
  }
  length(score) > 0 && is_plain(score, "double")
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

is_sound <- function(index) {
  scale <- scale_of(index$votes)
  if (is.null(scale)) {
    scale <- c(-1, 1) * .Machine$double.xmax
  }
  for (name in names(index$traits)) {
    if (!core_is_trait(.subset2(index$votes, name), index$traits[[name]], index$stimulus)) {
      return(FALSE)
    }
  }
  core_all_within(index$score, scale[1], scale[2]) &&
    are_distinct_labels(index$subjects) && are_distinct_labels(index$stimuli)
}

# The same text in two encodings has two addresses, and would have been numbered twice.
are_distinct_labels <- function(labels) {
  !anyNA(labels) && all(nzchar(labels)) && !anyDuplicated(labels)
}

# Each stimulus's content or condition as a number from 1, with the labels as an attribute.
number_trait <- function(values) {
  labels <- unique(values[!is.na(values)])
  structure(match(values, labels), labels = labels)
}

# `purpose` completes "The votes need a column ...".
require_trait <- function(traits, name, purpose, call = rlang::caller_env()) {
  values <- traits[[name]]
  if (all(is.na(values))) {
    raise_error(
      "column",
      c(
        "The votes need a column {.field {name}} {purpose}.",
        i = "Name it with {.code {name} = } in {.fn as_votes} or {.fn read_votes}."
      ),
      call = call
    )
  }
  values
}

require_all_contents <- function(traits, stimuli, purpose, call = rlang::caller_env()) {
  content <- require_trait(traits, "content", purpose, call)
  if (anyNA(content)) {
    raise_error(
      "label",
      c(
        "Every stimulus needs a content {purpose}.",
        x = "It is missing for {name_some(unique(stimuli[is.na(content)]))}.",
        i = "Fill it in, or remove these stimuli."
      ),
      call = call
    )
  }
  content
}
