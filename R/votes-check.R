# What must hold of all votes. These run before every fit, so valid votes take a few quick passes.

check_scale <- function(scale, call) {
  if (is.null(scale)) {
    return(NULL)
  }
  if (!is.numeric(scale) || length(scale) != 2 || !all(is.finite(scale)) || scale[1] >= scale[2]) {
    raise_bad_argument(scale, "the lowest and the highest score, such as c(1, 5)", "scale", call)
  }
  as.double(scale)
}

check_some_votes <- function(any_votes, origin) {
  if (!any_votes) {
    raise_error(
      "no_votes",
      c("There are no votes.", i = "Give at least one row with a subject, a stimulus and a score."),
      call = origin$call
    )
  }
}

check_scores <- function(score, scale, origin) {
  lowest <- min(score, Inf, na.rm = TRUE)
  highest <- max(score, -Inf, na.rm = TRUE)
  if (lowest == -Inf || highest == Inf) {
    raise_error(
      "score",
      c(
        "Scores must be finite.",
        x = "The score is infinite in {origin$place(which(is.infinite(score)))}.",
        i = "Mend the score, or make it {.code NA} where there is no vote."
      ),
      call = origin$call
    )
  }
  if (!is.null(scale) && (lowest < scale[1] || highest > scale[2])) {
    raise_off_scale(score, which(score < scale[1] | score > scale[2]), scale, origin)
  }
}

raise_off_scale <- function(score, outside, scale, origin) {
  remedy <- if (origin$fun == "read_votes") "declare it in {.arg na}" else "make it {.code NA}"
  raise_error(
    "scale",
    c(
      "Scores must lie on the scale from {scale[1]} to {scale[2]}.",
      x = "Found {name_some(unique(score[outside]))} in {origin$place(outside)}.",
      i = paste0("If such a value stands for no vote, ", remedy, "."),
      i = "If the scale is wrong, give another."
    ),
    suggestions = suggest("To do without a scale", scale = "NULL"), call = origin$call
  )
}

check_labels <- function(votes, origin) {
  for (role in c("subject", "stimulus")) {
    rows <- if (anyNA(votes[[role]])) which(is.na(votes[[role]]) & !is.na(votes$score))
    if (length(rows) > 0) {
      raise_error(
        "label",
        c(
          "Every vote needs a {role}.",
          x = "The {role} is missing in {origin$place(rows)}.",
          i = "Fill in the label, or remove the vote."
        ),
        call = origin$call
      )
    }
  }
}

# Content, condition and being a reference are traits of a stimulus: one value holds for all of
# its votes, those that leave it out included.
settle_traits <- function(votes, roles, origin) {
  traits <- stimulus_traits[stimulus_traits %in% names(roles)]
  stimulus <- .subset2(votes, "stimulus")
  first <- if (length(traits) > 0) first_rows(stimulus)
  for (trait in traits) {
    values <- .subset2(votes, trait)
    if (identical(values, values[first])) {
      next
    }
    known <- which(!is.na(values))
    settled <- values[known][match(first, first[known])]
    clashes <- which(values != settled)
    if (length(clashes) > 0) {
      raise_trait_clash(trait, unique(stimulus[clashes]), votes, roles, origin)
    }
    votes[[trait]] <- settled
  }
  votes
}

# The first row with each row's label.
first_rows <- function(labels) {
  numbers <- core_index_text(labels)
  numbers[[2]][numbers[[1]]]
}

raise_trait_clash <- function(trait, stimuli, votes, roles, origin) {
  values <- unique(stats::na.omit(votes[[trait]][votes$stimulus == stimuli[1]]))
  parts <- union(roles$stimulus, roles[[trait]])
  unrelated <- paste("If", name_some(roles[[trait]]), "does not describe the stimulus")
  raise_error(
    "conflict",
    c(
      "A stimulus can have only one value of {.field {trait}}.",
      x = as_bullets(paste0(name_some(stimuli[1]), " has ", name_some(values), ".")),
      x = if (length(stimuli) > 1) "The same goes for {name_some(stimuli[-1], 3)}.",
      i = "Mend the column, or make it a part of the stimulus."
    ),
    suggestions = c(
      suggest_role("If these are different stimuli", "stimulus", parts),
      suggest(unrelated, stats::setNames("NULL", trait))
    ),
    stimuli = stimuli, call = origin$call
  )
}
