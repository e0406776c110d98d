# What the audit found stays with votes or choices, and reaches every fit of them. Only the kinds
# are kept, since a text may name subjects. A fit audits again, so what was mended is gone.

# For a diagnostic that cannot be worked out again from the table as it now is.
earlier_findings <- c(
  pooled = "answers to different questions may be pooled",
  header = "the same people may count as different subjects",
  not_votes = "some of the scores may be no votes",
  direction = "it is not certain whether higher or lower scores are better",
  subtracted = "what was subtracted from the scores is not known for all of them",
  marked = "some rows were marked as previews, practice, unfinished or rejected"
)

# The kinds that each argument of as_votes() answers. Choosing columns answers those of reading.
answered_by <- list(
  better = "direction", scale = c("not_votes", "code"), anonymous = "slots",
  selections = c("pooled", "header", "not_votes")
)

kinds_of <- function(diagnostics) {
  unique(vapply(diagnostics, `[[`, "", "kind"))
}

# The `lasting` diagnostics of a reading come of the file, or of steps that left no other trace.
# `earlier` is the record of the table that was converted, which the audit replaces if it ran.
record_diagnostics <- function(x, reading, earlier = NULL, request = list()) {
  answered <- unlist(answered_by[names(Filter(length, request))])
  lasting <- union(reading$lasting, setdiff(earlier$lasting, answered))
  kept <- if (is.null(reading$design)) setdiff(earlier$kinds, answered)
  kinds <- unique(c(kinds_of(reading$diagnostics), lasting, kept))
  size <- if (length(kept) > 0) earlier$size else if (length(kinds) > 0) measure_size(x)
  record <- list(kinds = kinds, lasting = lasting, size = size)
  attr(x, "diagnostics") <- if (length(kinds) > 0) record
  x
}

measure_size <- function(x) {
  labels <- .subset(x, intersect(c("subject", "stimulus", "first", "second", "content"), names(x)))
  scores <- .subset2(x, if (isTRUE(attr(x, "graded", exact = TRUE))) "grade" else "score")
  c(nrow(x), vapply(labels, vctrs::vec_unique_count, 0), sum(scores))
}

# `audit(arguments)` makes a reading of `x`. Its warnings have been raised, so these are remarks.
recall_diagnostics <- function(x, audit, origin) {
  record <- attr(x, "diagnostics", exact = TRUE)
  if (is.null(record)) {
    return(NULL)
  }
  attempt <- function(arguments) {
    reading <- audit(arguments)
    reading$diagnostics <- Filter(function(x) x$kind %in% record$kinds, reading$diagnostics)
    reading
  }
  found <- with_suggestions(attempt, list(), origin)$diagnostics
  # Dropping the column that showed a fault does not mend it.
  unmended <- if (identical(record$size, measure_size(x))) record$kinds else record$lasting
  as_remarks(c(found, flat_map(setdiff(unmended, kinds_of(found)), function(kind) {
    finding <- earlier_findings[kind]
    finding[is.na(finding)] <- "they may not be what they were taken for"
    audit_warning(
      kind, "A warning on these data still stands: {finding}.",
      "Read or convert them again to see it in full, with the remedy."
    )
  })))
}
