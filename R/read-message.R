# The one message about votes that were read.

announce_reading <- function(reading) {
  votes <- reading$votes
  design <- reading$design
  n_repeats <- if (is_anonymous(votes)) 0 else count_repeats(design$whole)
  repeats <- count_of(n_repeats, "repeated vote")
  notes <- c(
    reading$notes,
    if (n_repeats > 0) fill_in("Found {repeats}, by one subject on one stimulus."),
    if (!is_anonymous(votes)) describe_lookalikes(design$subjects, "subjects"),
    describe_lookalikes(design$stimuli, "stimuli")
  )
  raise_remarks("read", notes, paste0("Read ", size_of_votes(votes, design), "."))
}
