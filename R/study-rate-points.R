# The points of the curves of quality against rate, and their scores without parts of the panel.

# A row for each usable stimulus. `chosen` has the quosures `rate`, `by`, `resolution` and `within`,
# and the attribute `roles` has the names of those that chose a column.
rate_points <- function(source, chosen, data, call) {
  scores <- source$scores
  votes <- source$rows
  if (!is.null(data)) {
    added <- align_stimuli(data, scores$stimulus, "data", call)
    added <- added[!names(added) %in% intersect(names(votes), vote_roles)]
    votes[names(added)] <- lapply(added, `[`, match(votes$stimulus, scores$stimulus))
  }
  columns <- lapply(stats::setNames(nm = names(chosen)), function(arg) {
    found <- columns_of_each(votes, chosen[[arg]], "stimulus", arg, call)
    refuse_if(
      length(found) > 1 || (length(found) == 0 && arg %in% c("rate", "by")), "column",
      "{.arg {arg}} must name one column.", x = "It names {length(found)}.", call = call
    )
    found
  })
  columns <- columns[lengths(columns) > 0]
  first <- !duplicated(votes$stimulus)
  content <- require_trait(votes, "content", "to tell the curves apart", call)
  points <- c(list(content = as_labels(content[first])), lapply(columns, `[[`, 1))
  columns <- vapply(columns, names, "")

  used <- !(votes[["is_reference"]] %||% logical(length(first)))[first] %in% TRUE
  inform_if(!all(used), "references", "References lie on no curve: left out {sum(!used)}.")
  for (role in c("by", setdiff(names(points), "by"))) {
    what <- paste("a value of", name_some(c(columns, content = "content")[[role]]))
    used <- used & leave_out(
      scores$stimulus, used & is.na(as_labels(points[[role]])), what,
      "Fill it in, unless these stimuli belong on no curve."
    )
  }
  used <- leave_out_unscored(scores, used)
  check_rates(points$rate[used], scores$stimulus[used], columns[["rate"]], call)
  points[setdiff(c("resolution", "within"), names(points))] <- list(rep("", length(used)))
  points <- c(
    list(stimulus = scores$stimulus, score = scores$estimate, error = scores$std.error), points
  )
  points <- lapply(points, `[`, used)
  points$rate <- as.double(points$rate)
  points$curve <- group_ids(points[c("content", "by", "within")])
  check_curves(points, if (is_choice_fit(source$fit)) stimuli_of(source$fit)$group[used], call)
  new_table(points, roles = columns)
}

# The time to fit a curve grows with the cube of its points.
most_curve_points <- 1000

# For choices, `group` numbers the sets of points that share a scale.
check_curves <- function(points, group, call) {
  apart <- varies_within(group, match(points$content, points$content))
  refuse_if(
    any(apart), "choices",
    "No chain of choices joins all stimuli of {name_some(unique(points$content[apart]))}.",
    i = "Curves on separate scales cannot be compared. Add pairs across the codecs and rates.",
    call = call
  )
  size <- tabulate(points$curve)
  refuse_if(
    max(size) > most_curve_points, "too_large",
    "A curve of {name_some(points$content[match(which.max(size), points$curve)])} has
     {count_of(max(size), 'stimulus', 'stimuli')}; the limit is {most_curve_points}.",
    i = "A curve is one source under one codec. Check the column {.field content}.", call = call
  )
}

check_rates <- function(rate, stimuli, name, call) {
  refuse_if(
    length(rate) == 0, "too_few", "No stimulus is left for a curve.",
    i = "The warnings say what they lack.", call = call
  )
  refuse_if(
    !is.numeric(rate), "column", "The rates in {.field {name}} are not numbers.",
    i = "Remove any unit, and convert them.", call = call
  )
  unusable <- !is.finite(rate) | rate <= 0
  refuse_if(
    any(unusable), "rate", "Rates must be positive and finite, since their logarithm is taken.",
    x = "{.field {name}} is {rate[unusable][1]} for {count_stimuli(stimuli[unusable])}.",
    i = "Correct it, or make it NA to leave a stimulus out.", call = call
  )
}

# Each part of the panel costs a fit. With this many, Student's t is within 2% of the normal.
most_panel_parts <- 60

# A row for each of `stimuli` and a column for each part of the kept subjects: the scores of a fit
# without that part, which has the same method and excludes no one else.
scores_without_parts <- function(fit, stimuli) {
  if (is.null(fit)) {
    return(matrix(0, length(stimuli), 0))
  }
  panel <- panel_of(fit)
  kept <- sort(panel$subject[!panel$excluded], method = "radix")
  # Squares times an irrational number shuffle the subjects without R's random numbers. Dealing in
  # turn could follow a pattern of the design.
  parts <- min(length(kept), most_panel_parts)
  part <- (order((seq_along(kept)^2 * sqrt(2)) %% 1) %% parts + 1)[match(panel$subject, kept)]
  index <- index_of_fit(fit)
  rows <- match(stimuli, stimuli_of(fit)$stimulus)
  scores <- lapply(seq_len(if (parts > 1) parts else 0), function(left_out) {
    scores_without(fit, panel$excluded | part %in% left_out, index)[rows]
  })
  matrix(as.double(unlist(scores)), length(stimuli))
}
