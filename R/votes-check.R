# What must hold of all votes. These run before every fit, so valid votes take a few quick passes.

# For an argument that may also be `NULL`.
check_setting <- function(x, is_right, wanted, call) {
  if (!is.null(x) && !is_right) raise_bad_argument(x, wanted, deparse(substitute(x)), call)
}

check_scale <- function(scale, call) {
  is_scale <- is.numeric(scale) && length(scale) == 2 && all(is.finite(scale), diff(scale) > 0)
  check_setting(scale, is_scale, "the lowest and the highest score, such as c(1, 5)", call)
  if (is_scale) as.double(scale)
}

check_some_votes <- function(any_votes, origin) {
  if (!any_votes) {
    remedy <- "Give at least one row with a subject, a stimulus and a score."
    refuse(origin, "no_votes", "There are no votes.", remedy)
  }
}

check_scores <- function(score, scale, origin) {
  lowest <- min(score, Inf, na.rm = TRUE)
  highest <- max(score, -Inf, na.rm = TRUE)
  refuse_if(
    lowest == -Inf || highest == Inf, "score", "Scores must be finite.",
    x = "The score is infinite in {origin$place(which(is.infinite(score)))}.",
    i = "Correct the score, or make it {.code NA} where there is no vote.", call = origin$call
  )
  is_exceeded <- !is.null(scale) && (lowest < scale[1] || highest > scale[2])
  outside <- if (is_exceeded) which(score < scale[1] | score > scale[2])
  if (length(outside) > 0) {
    remedy <- if (origin$fun == "read_votes") "declare it in `na`." else "make it `NA`."
    refuse(
      origin, "scale", "Scores must lie on the scale from {scale[1]} to {scale[2]}.",
      paste("If such a value stands for no vote,", remedy, "If the scale is wrong, give another."),
      found = "Found {name_some(unique(score[outside]))} in {origin$place(outside)}.",
      suggestions = suggest("To do without a scale", scale = "NULL")
    )
  }
  invisible(score)
}

check_labels <- function(votes, origin) {
  for (role in c("subject", "stimulus")) {
    rows <- if (anyNA(votes[[role]])) which(is.na(votes[[role]]) & !is.na(votes$score))
    refuse_if(
      length(rows) > 0, "label", "Every vote needs a {role}.",
      x = "The {role} is missing in {origin$place(rows)}.",
      i = "Fill in the label, or remove the vote.", call = origin$call
    )
  }
}

# Content, condition and being a reference are traits of a stimulus: one value holds for all of
# its votes, those that leave it out included.
settle_traits <- function(votes, roles, origin) {
  traits <- intersect(stimulus_traits, names(roles))
  first <- if (length(traits) > 0) data.table::chmatch(votes$stimulus, votes$stimulus)
  for (trait in Filter(function(name) !identical(votes[[name]], votes[[name]][first]), traits)) {
    known <- which(!is.na(votes[[trait]]))
    settled <- votes[[trait]][known][match(first, first[known])]
    clashes <- which(votes[[trait]] != settled)
    if (length(clashes) > 0) {
      raise_trait_clash(trait, unique(votes$stimulus[clashes]), votes, roles, origin)
    }
    votes[[trait]] <- settled
  }
  votes
}

raise_trait_clash <- function(trait, stimuli, votes, roles, origin) {
  values <- unique(stats::na.omit(votes[[trait]][votes$stimulus == stimuli[1]]))
  parts <- union(roles$stimulus, roles[[trait]])
  unrelated <- paste("If", name_some(roles[[trait]]), "does not describe the stimulus")
  refuse(
    origin, "conflict", "A stimulus can have only one value of {.field {trait}}.",
    "Correct the column, or make it a part of the stimulus.",
    found = c(
      as_bullets(paste0(name_some(stimuli[1]), " has ", name_some(values), ".")),
      if (length(stimuli) > 1) "The same goes for {name_some(stimuli[-1], 3)}."
    ),
    stimuli = stimuli, suggestions = c(
      suggest_role("If these are different stimuli", "stimulus", parts),
      suggest(unrelated, stats::setNames("NULL", trait))
    )
  )
}
