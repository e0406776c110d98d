# subjects(by = ): each group of subjects against the others. `columns` has a value for each subject
# of the fit. src/core/contrasts/subjects.cpp has the tests.
compare_groups <- function(fit, columns, conf.level, call = rlang::caller_env()) {
  group <- number_groups(fit, columns, call)
  kept <- !is.na(group) & !panel_of(fit)$excluded
  groups <- seq_len(max(group, na.rm = TRUE))
  level <- levels_of_preference(stimuli_of(fit))
  index <- index_of_fit(fit)
  # The core tells rounding from noise by size, so it gets residuals in units of the votes' range.
  unit <- max(diff(range(index$score)), .Machine$double.xmin)
  residual <- (index$score - stimuli_of(fit)$estimate[index$stimulus + 1L]) / unit
  used <- kept[index$subject + 1L] & !is.na(residual)
  votes <- list(
    subject = index$subject[used] + 1L, stimulus = index$stimulus[used] + 1L,
    residual = residual[used], group = group, level = as.integer(level)
  )
  found <- lapply(groups, core_contrast_group, votes = votes)
  figure <- function(name) unlist(lapply(found, `[[`, name))
  size <- tabulate(group[kept], length(groups))
  # Two groups make one comparison, seen from either side.
  adjust <- function(p) if (sum(size > 0) == 2) p else stats::p.adjust(p, "holm")

  better <- better_of(votes_of(fit))
  bias <- t_interval(
    unit * figure("bias"), unit * figure("bias_error"), figure("bias_df"), conf.level
  )
  figures <- list(
    n.subjects = size, bias = bias$estimate, bias.low = bias$conf.low, bias.high = bias$conf.high,
    bias.p.value = adjust(core_two_sided_p(bias$estimate / bias$std.error, figure("bias_df"))),
    preference = unit * figure("preference"),
    preference.p.value = adjust(stats::pf(
      figure("preference_f"), figure("preference_df"), figure("error_df"),
      lower.tail = FALSE
    )),
    favourite = attr(level, "labels")[figure(if (better == "lower") "lowest" else "highest")]
  )
  labels <- lapply(columns, `[`, match(groups, group))
  warn_of_untested_groups(name_combinations(labels), figures, length(attr(level, "labels")))
  new_table(
    append_columns(figures, labels, "by", call)[c(names(labels), group_figures)],
    "opinionscores_groups",
    by = names(labels), conf.level = conf.level, better = better
  )
}

group_figures <- c(
  "n.subjects", "bias", "bias.low", "bias.high", "bias.p.value", "preference", "preference.p.value",
  "favourite"
)

# More groups than this are hardly groups, and each costs a pass over all pairs of subjects.
most_groups <- 100

# Each subject's group, in order of first appearance, or NA.
number_groups <- function(fit, columns, call) {
  group <- if (length(columns) > 0) number_conditions(columns)$condition else 1L
  count <- max(group, 0L, na.rm = TRUE)
  if (count < 2 || count > most_groups) {
    raise_error(
      "column",
      c(
        "{.arg by} must split the subjects into 2 to {most_groups} groups, not {count}.",
        i = "{offer_steady_columns(votes_of(fit), 'subject')}"
      ),
      call = call
    )
  }
  if (anyNA(group)) {
    raise_message("no_group", "Left out for want of a group:
                   {count_and_name(panel_of(fit)$subject[is.na(group)], 'subject')}.")
  }
  group
}

levels_of_preference <- function(stimuli) {
  condition <- number_trait(stimuli[["condition"]])
  if (length(attr(condition, "labels")) > 1) condition else number_trait(stimuli$stimulus)
}

warn_of_untested_groups <- function(labels, figures, n_levels) {
  untested <- is.na(figures$bias.p.value) | (n_levels > 1 & is.na(figures$preference.p.value))
  if (any(untested)) {
    raise_warning("no_interval", c(
      "A test is NA for {count_and_name(labels[untested], 'group')}.",
      i = "It takes three kept subjects in the group and three outside it, who rated the same
           stimuli and do not all vote alike."
    ))
  }
}
