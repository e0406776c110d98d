# The scale of votes that do not declare one.

# A scale is evident if the votes lie on it and come within `slack` of its bottom and of its top.
# The commonest scales are taken on less. `whole` ones have no votes between their points.
usual_scales <- data.frame(
  low = c(0, 1, 1, 1, 1, 1, 0, 0, 0, -2, -3, 0, -50, -100),
  high = c(1, 5, 5, 7, 9, 10, 5, 10, 100, 2, 3, 1, 50, 100),
  whole = c(TRUE, TRUE, FALSE, TRUE, TRUE, TRUE, rep(FALSE, 8)),
  low_slack = c(0, 2, 0.2, 0, 0, 0, 0.25, 0.5, 50, 0, 0, 0.05, 5, 90),
  high_slack = c(0, 0, 0.2, 0, 0, 0, 0.25, 0.5, 25, 0, 0, 0.05, 5, 50)
)

# The two ends, or NULL.
evident_scale <- function(votes) {
  # A difference can be as large as chance makes it, so its range says nothing.
  if (!is.null(attr(votes, "differenced", exact = TRUE))) {
    return(NULL)
  }
  score <- .subset2(votes, "score")
  below <- min(score) - usual_scales$low
  above <- usual_scales$high - max(score)
  fits <- below >= 0 & below <= usual_scales$low_slack &
    above >= 0 & above <= usual_scales$high_slack
  if (any(fits & usual_scales$whole) && any(score != trunc(score))) {
    fits <- fits & !usual_scales$whole
  }
  if (any(fits)) c(usual_scales$low[fits][1], usual_scales$high[fits][1])
}

with_known_scale <- function(votes, call) {
  if (!is.null(scale_of(votes))) {
    return(votes)
  }
  scale <- evident_scale(votes)
  if (is.null(scale)) {
    refuse(
      call, "scale",
      "The {.val bounded} method needs the two ends of the scale, and they are not evident.",
      "Declare them, as in {.code as_votes(votes, scale = c(1, 5))}.",
      found = "The votes run from {signif(min(votes$score), 4)} to {signif(max(votes$score), 4)}."
    )
  }
  raise_message("scale", c(
    "The scale is taken to run from {scale[1]} to {scale[2]}.",
    i = "Declare it with {.code scale = } in {.fn as_votes} or {.fn read_votes}."
  ))
  attr(votes, "scale") <- scale
  votes
}

# No scale has more steps than a slider has pixels.
most_steps <- 1000

# Into how many equal steps the votes divide the scale; infinite if they lie anywhere.
count_steps <- function(score, scale) {
  places <- sort(unique(c(0, 1, (unique(score) - scale[1]) / diff(scale))))
  steps <- round(1 / min(diff(places)))
  on_steps <- steps <= most_steps && all(abs(places * steps - round(places * steps)) < 1e-6)
  if (on_steps) steps else Inf
}
