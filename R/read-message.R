# The one message about votes that were read.

announce_reading <- function(reading) {
  design <- reading$design
  has_subjects <- !is_anonymous(reading$votes)
  n_repeats <- if (has_subjects) count_repeats(design$whole) else 0
  raise_remarks("read", heading = paste0("Read ", size_of_votes(reading$votes, design), "."), c(
    reading$notes,
    if (n_repeats > 0) {
      fill_in("Found {count_of(n_repeats, 'repeated vote')}, by one subject on one stimulus.")
    },
    if (has_subjects) describe_lookalikes(design$subjects, "subjects"),
    describe_lookalikes(design$stimuli, "stimuli"),
    describe_lookalikes(design$whole$traits$content, "contents")
  ))
}
