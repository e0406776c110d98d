# Where several factors make the conditions, a report leads with their effects and their curves.

# A factor with more levels than this has too many pairs to read.
most_compared_levels <- 12

gather_factors <- function(fit, question, ranking, conf.level) {
  by <- question$by
  if (length(by) < 2) {
    return(NULL)
  }
  size <- vapply(.subset(ranking, by), function(x) length(unique(x)), 0)
  is_amount <- vapply(.subset(ranking, by), is.numeric, NA)
  along <- by[order(!is_amount, -size)][1]
  lines <- setdiff(by[order(is_amount)], along)
  found <- heed(quiet = TRUE, ask_about_conditions(
    fit, rlang::quo(!!by), question$contents, question$subjects
  ))$value
  compared <- intersect(c(lines, along), by[size > 1 & size <= most_compared_levels])
  margins <- do.call(rbind, lapply(compared, compare_levels, found, conf.level))
  effects <- ask(anova, fit, question)
  list(
    effects = effects, margins = margins, along = along, lines = lines,
    answer = c(
      unlist(lapply(setdiff(compared, along), state_levels, margins, by, ranking, conf.level)),
      state_effects(effects, conf.level)
    )
  )
}

# The levels of one factor in pairs, the better first. A difference is the mean over the cells of
# the other factors that both levels have, so unlike ladders do not distort it.
compare_levels <- function(factor, found, conf.level) {
  level <- as_labels(found$keys[[factor]])
  cell <- group_ids(found$keys[names(found$keys) != factor])
  pairs <- utils::combn(unique(level), 2)
  contrasts <- t(apply(pairs, 2, function(pair) {
    side <- ((level == pair[1]) - (level == pair[2])) * !is.na(found$estimate)
    shared <- intersect(cell[side > 0], cell[side < 0])
    side * (cell %in% shared) / max(1, length(shared))
  }))
  cells <- rowSums(contrasts > 0)
  estimate <- replace(drop(contrasts %*% zero_if_unknown(found$estimate)), cells == 0, NA)
  turned <- which(merit(estimate, votes_of(found$fit)) < 0)
  pairs[, turned] <- pairs[2:1, turned]
  estimate[turned] <- -estimate[turned]
  errors <- found$errors(as_sparse(contrasts))
  new_table(c(
    list(factor = rep(factor, length(cells)), first = pairs[1, ], second = pairs[2, ]),
    t_interval(estimate, errors$error, errors$df, conf.level),
    list(
      p.value = stats::p.adjust(core_two_sided_p(estimate / errors$error, errors$df), "holm"),
      cells = as.integer(cells)
    )
  ))
}

state_levels <- function(factor, margins, by, ranking, conf.level, most = 3) {
  rows <- margins[margins$factor == factor & !is.na(margins$estimate), ]
  others <- setdiff(by, factor)
  n_cells <- vctrs::vec_unique_count(new_table(.subset(ranking, others)))
  warn_if(
    max(0, rows$cells) < n_cells / 2, "few_cells",
    "Two levels of {.field {factor}} share at most {max(0, rows$cells)} of the {n_cells} values of
     {.field {others}}, and are compared only there.",
    i = "If these are measured bitrates, give the nominal ones, or use {.fn compare_rates}."
  )
  if (nrow(rows) == 0) {
    return(paste0("The levels of ", factor, " share no cell, so they are not compared."))
  }
  rows$differs <- rows$p.value < 1 - conf.level
  largest <- vctrs::vec_chop(utils::head(rows[order(-abs(rows$estimate)), ], most))
  gaps <- vapply(largest, FUN.VALUE = "", function(gap) {
    paste0(
      name_some(gap$first), if (isTRUE(gap$differs)) " is better than " else " leads ",
      name_some(gap$second), " by ", state_gap(gap, ranking),
      if (!isTRUE(gap$differs)) ", not significantly",
      if (gap$cells < n_cells) paste0(", in the ", gap$cells, " of ", n_cells, " cells with both")
    )
  })
  paste0(
    "In ", factor, ", averaged over ", paste(others, collapse = " and "), ": ",
    paste(gaps, collapse = "; "), ".",
    if (nrow(rows) > most) paste0(" These are the largest of ", nrow(rows), " differences.")
  )
}

state_effects <- function(effects, conf.level) {
  significant <- effects$p.value < 1 - conf.level
  listed <- function(words, chosen) {
    if (any(chosen)) paste0(words, ": ", toString(effects$term[chosen]), ".")
  }
  c(
    listed("Significant effects", significant %in% TRUE),
    listed("Not significant", significant %in% FALSE), listed("Not testable", is.na(significant)),
    if (any(significant & grepl(":", effects$term, fixed = TRUE), na.rm = TRUE)) {
      "With an interaction, an average hides differences that the curves show."
    }
  )
}
