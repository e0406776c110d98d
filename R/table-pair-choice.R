# Which pairs to compare, as the positions of their `first` and `second` scores.

# `scores` come from estimate().
choose_pairs <- function(scores, pairs, baseline, call = rlang::caller_env()) {
  if (is.null(pairs) && !is.null(scores$linked)) {
    return(choose_linked_pairs(scores$linked, baseline, call))
  }
  labels <- scores$labels
  locate <- function(wanted, arg) locate_labels(as_labels(wanted), labels, arg, call)
  if (is.data.frame(pairs) || is.matrix(pairs)) {
    wanted <- "two columns of labels, and come without `baseline`"
    check_argument(pairs, ncol(pairs) == 2 && is.null(baseline), wanted, call = call)
    check_pair_count(nrow(pairs), scores$kind, call)
    chosen <- stats::setNames(lapply(as.data.frame(pairs), locate, "pairs"), c("first", "second"))
    same <- which(chosen$first == chosen$second)
    refuse_if(
      length(same) > 0, "argument",
      "{.arg pairs} compares a label with itself in row {name_some(same)}.",
      i = "Remove that row.", call = call
    )
    return(chosen)
  }
  rows <- if (is.null(pairs)) seq_along(labels) else unique(locate(pairs, "pairs"))
  if (is.null(baseline)) {
    check_pair_count(choose(length(rows), 2), scores$kind, call)
    return(all_pairs(rows))
  }
  check_label(baseline, call = call)
  base <- locate(baseline, "baseline")
  rows <- rows[rows != base]
  check_pair_count(length(rows), scores$kind, call)
  list(first = rows, second = rep(base, length(rows)))
}

# The pairs that share a scale, as positions among the stimuli. `baseline` may name a condition.
choose_linked_pairs <- function(stimuli, baseline, call) {
  scored <- which(stimuli$group > 0)
  if (is.null(baseline)) {
    members <- unname(split(scored, stimuli$group[scored]))
    check_pair_count(sum(choose(lengths(members), 2)), "stimulus", call)
    return(as.list(data.table::rbindlist(lapply(members, all_pairs))))
  }
  check_label(baseline, call = call)
  label <- as_labels(baseline)
  locate_labels(label, unique(c(stimuli$condition, stimuli$stimulus)), "baseline", call)
  bases <- which(stimuli$stimulus == label | stimuli$condition == label)
  base <- bases[match(stimuli$group[scored], stimuli$group[bases])]
  others <- which(base != scored)
  check_pair_count(length(others), "stimulus", call)
  list(first = scored[others], second = base[others])
}

check_pair_count <- function(n, kind, call) {
  refuse_if(
    n == 0, "argument",
    "There is no pair to compare.",
    i = "A comparison needs a second {kind}.",
    call = call
  )
  check_pair_limit(n, call, c(
    i = "Narrow it with {.arg pairs} or {.arg baseline}.",
    i = if (kind == "stimulus") "To compare systems, use {.code by = \"condition\"}."
  ))
}
