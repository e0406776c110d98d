# The one message about votes that were read.

announce_reading <- function(reading) {
  votes <- reading$votes
  design <- reading$design
  n_repeats <- if (is_anonymous(votes)) 0 else count_repeats(design$whole)
  notes <- c(
    reading$notes,
    if (n_repeats > 0) {
      paste0("Found ", count_of(n_repeats, "repeated vote"), ", by one subject on one stimulus.")
    },
    if (!is_anonymous(votes)) describe_lookalikes(design$subjects, "subjects"),
    describe_lookalikes(design$stimuli, "stimuli"), describe_marked(votes)
  )
  raise_remarks("read", notes, paste0("Read ", size_of_votes(votes, design), "."))
}

describe_lookalikes <- function(labels, noun) {
  keys <- tolower(sub("^([0-9]+)[.]0$", "\\1", labels, perl = TRUE))
  first <- anyDuplicated(keys)
  if (first > 0) {
    paste0("Kept ", name_some(labels[keys == keys[first]]), " as different ", noun, ".")
  }
}

# Votes of training, and the work that Mechanical Turk's requester rejected.
describe_marked <- function(votes) {
  pattern <- "^((is)?(training|practice|dummy)|assignmentstatus)$"
  name <- names(votes)[grepl(pattern, name_keys(names(votes)))][1]
  flags <- if (!is.na(name)) votes[[name]]
  n <- sum(if (is.character(flags)) flags == "Rejected" else flags == 1, na.rm = TRUE)
  if (n > 0) {
    paste0("Kept ", count_of(n, "vote"), " marked in ", name_some(name), "; `rows` can drop them.")
  }
}
