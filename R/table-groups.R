# subjects(by = ): each group of subjects against the others, in the mixed model of conditions with
# a factor between subjects. `columns` has a value for each subject of the fit.
compare_groups <- function(fit, columns, conf.level, call = rlang::caller_env()) {
  group <- number_groups(fit, columns, call)
  groups <- seq_len(max(group, na.rm = TRUE))
  size <- tabulate(group[!panel_of(fit)$excluded], length(groups))
  level <- number_trait(stimuli_of(fit)[["condition"]])
  if (length(attr(level, "labels")) < 2) {
    level <- number_trait(stimuli_of(fit)$stimulus)
  }
  index <- index_of_fit(fit)
  found <- lapply(groups, function(own) contrast_group(fit, index, level, group == own))
  raise_diagnostics(unique(flat_map(found, function(x) x$diagnostics)))
  figure <- function(name) vapply(found, function(x) as.double(x[[name]] %||% NA), 0)
  # Two groups make one comparison, seen from either side.
  adjust <- function(p) if (sum(size > 0) == 2) p else stats::p.adjust(p, "holm")

  better <- better_of(votes_of(fit))
  others <- 1 - size / sum(size)
  bias <- t_interval(others * figure("gap"), others * figure("error"), figure("df"), conf.level)
  figures <- list(
    n.subjects = size, bias = bias$estimate, bias.low = bias$conf.low, bias.high = bias$conf.high,
    bias.p.value = adjust(core_two_sided_p(bias$estimate / bias$std.error, figure("df"))),
    preference = figure("preference"),
    preference.p.value = adjust(
      stats::pf(figure("statistic"), figure("df1"), figure("df2"), lower.tail = FALSE)
    ),
    favourite = attr(level, "labels")[figure(if (better == "lower") "lowest" else "highest")]
  )
  labels <- lapply(columns, `[`, match(groups, group))
  untested <- is.na(figures$bias.p.value) |
    length(attr(level, "labels")) > 1 & is.na(figures$preference.p.value)
  warn_if(
    any(untested), "no_interval",
    "A test is NA for {count_and_name(name_combinations(labels)[untested], 'group')}.",
    i = "A test needs three kept subjects in the group and three outside it, who rated the same
         stimuli and do not all vote alike."
  )
  new_table(
    append_columns(figures, labels, "by", call)[c(names(labels), group_figures)],
    "opinionscores_groups",
    by = names(labels), conf.level = conf.level, better = better
  )
}

# The mixed model has a cell for each level on each side, and takes time as their cube.
most_group_levels <- 300

# `inside` says for each subject whether they are in the group, or NA.
contrast_group <- function(fit, index, level, inside) {
  subject <- index$subject + 1L
  kept <- !panel_of(fit)$excluded[subject]
  # On other stimuli, a group's severity would be confounded with the quality of its contents.
  rated_by <- function(side) {
    seq_along(level) %in% (index$stimulus + 1L)[kept & inside[subject] %in% side]
  }
  level[!(rated_by(TRUE) & rated_by(FALSE))] <- NA
  of_vote <- level[index$stimulus + 1L]
  counted <- kept & !duplicated(cross_groups(subject, of_vote))
  count <- function(side) {
    tabulate(of_vote[which(counted & inside[subject] == side)], length(attr(level, "labels")))
  }
  weight <- 1 / (1 / count(TRUE) + 1 / count(FALSE))
  shared <- which(pmin(count(TRUE), count(FALSE)) >= fewest_in_group)
  if (length(shared) == 0) {
    return(NULL)
  }
  if (length(shared) > most_group_levels) {
    raise_message("some_levels", "The groups are compared on the {most_group_levels} conditions or
      stimuli that most of both rated.")
    first <- order(-weight[shared], attr(level, "labels")[shared], method = "radix")
    shared <- shared[first[seq_len(most_group_levels)]]
  }
  classes <- classify_votes(
    index, list(level = match(level, shared), inside = inside), c(FALSE, TRUE)
  )
  found <- estimate(fit, list(
    index = index, classes = classes, contents = "same", subjects = "new", variance = "separate"
  ))
  # A row for each level: the group minus the others.
  sign <- ifelse(classes$keys$inside, 1, -1)
  contrasts <- t(outer(classes$keys$level, seq_along(shared), `==`) * sign)
  gap <- drop(contrasts %*% zero_if_unknown(found$estimate))
  share <- weight[shared] / sum(weight[shared])
  c(
    list(gap = sum(share * gap), diagnostics = found$diagnostics),
    found$errors(as_sparse(share %*% contrasts)),
    if (length(shared) > 1) test_preference(found, contrasts, gap, share, shared)
  )
}

test_preference <- function(found, contrasts, gap, share, levels) {
  departures <- sweep(contrasts, 2, drop(share %*% contrasts))
  test <- found$test(departures[-1, , drop = FALSE])
  if (is.na(test$statistic)) {
    return(NULL)
  }
  departure <- gap - sum(share * gap)
  unit <- spread_of(gap)
  baseline <- zero_if_unknown(found$baseline(seq_along(found$labels)))
  chance <- test$scale * rowSums((departures %*% baseline) * departures)
  clearest <- levels[order(departure * sqrt(share))]
  c(test, list(
    preference = unit * sqrt(max(0, sum(share * ((departure / unit)^2 - chance / unit^2)))),
    lowest = clearest[1], highest = clearest[length(clearest)]
  ))
}

group_figures <- c(
  "n.subjects", "bias", "bias.low", "bias.high", "bias.p.value", "preference", "preference.p.value",
  "favourite"
)

# More groups than this are hardly groups, and each costs a mixed model.
most_groups <- 100

# Each subject's group, in order of first appearance, or NA.
number_groups <- function(fit, columns, call) {
  group <- if (length(columns) > 0) number_conditions(columns)$condition else 1L
  count <- max(group, 0L, na.rm = TRUE)
  refuse_if(
    count < 2 || count > most_groups, "column",
    "{.arg by} must split the subjects into 2 to {most_groups} groups, not {count}.",
    i = "{list_constant_columns(votes_of(fit), 'subject')}",
    call = call
  )
  inform_if(
    anyNA(group), "no_group",
    "Left out, since they have no group:
     {count_and_name(panel_of(fit)$subject[is.na(group)], 'subject')}."
  )
  group
}
