# Diagnostics that conditions differ in more than what they are compared for: in their contents, in
# their subjects, or in their mixture of another factor. Each compares the differences of some
# `pairs` with those of another analysis.

# A bias of this many standard errors lowers the coverage of a 95% confidence interval to 92%.
notable_bias <- 0.5
# Values that fall at random and fill half a grid give at most 70% of its cells the same count.
least_plan <- c(filled = 0.5, regular = 0.8)

# The pair that `other` scores move most, among those that `count`, if it moves notably.
new_imbalance <- function(kind, pairs, other, text, call, count = TRUE) {
  other <- differences_of(other, pairs)
  moved <- abs(other - pairs$estimate) / pairs$error * count
  row <- which.max(moved)
  if (isTRUE(moved[row] > notable_bias)) {
    facts <- list(estimate = pairs$estimate[row], other = other[row])
    both <- sprintf("is %.3g; adjusted, it is about %.3g.", facts$estimate, facts$other)
    new_diagnostic(kind, paste(text, pairs$name(row), both), calls = call, facts = facts)
  }
}

# How the mean scores of the conditions move once a class of the stimuli is a random effect.
shift_by_class <- function(found, class) {
  stimuli <- stimuli_of(found$fit)
  condition <- found$question$classes$condition
  used <- which(!is.na(condition) & stimuli$n > 0)
  score <- stimuli$estimate[used] - stimuli$estimate[used[1]]
  number <- number_values(condition[used])
  shift <- fit_random_intercepts(score, number, class[used]) - mean_by(score, number)
  shift[match(seq_along(found$labels), unique(condition[used]))]
}

diagnose_unequal_contents <- function(found, pairs) {
  stimuli <- list(
    content = stimuli_of(found$fit)[["content"]], condition = found$question$classes$condition
  )
  if (!adjusts(found$fit) && found$question$contents == "new" && has_unequal_contents(stimuli)) {
    shift <- shift_by_class(found, number_classes(stimuli$content))
    new_imbalance(
      "unequal_contents", pairs, found$estimate + shift,
      "The conditions were not rated on the same contents, and this fit does not adjust for that.",
      "`update(fit, method = \"calibrated\")` adjusts for the contents."
    )
  }
}

# A standard method takes the biases as it finds them, or not at all. That matters where conditions
# had different subjects, and a difference leaves its confidence interval after adjustment.
diagnose_unequal_subjects <- function(found, pairs) {
  index <- found$question$index
  condition <- found$question$classes$of_vote
  # A fit that could weigh its subjects has removed their biases, and differs by its weights.
  is_weighed <- has_component(found$fit, "inconsistency") && !overall_of(found$fit)$saturated
  if (adjusts(found$fit) || is_weighed || is_anonymous(votes_of(found$fit))) {
    return(NULL)
  }
  cell <- cross_groups(index$subject, condition)
  if (is_crossed(index$subject, condition) && is_constant_in(tabulate(cell)[cell], condition)) {
    return(NULL)
  }
  other <- estimate_with(found, NULL)$estimate
  new_imbalance(
    "unequal_subjects", pairs, other,
    "The conditions were not rated by the same subjects, and this fit does not allow for that.",
    "`update(fit, method = \"calibrated\")` adjusts for the subjects.",
    count = abs(differences_of(other, pairs) - pairs$estimate) > margin_of_error(pairs, pairs$level)
  )
}

# A codec that lacks the lowest bitrate looks better than it is.
diagnose_mixtures <- function(found, pairs) {
  stimuli <- stimuli_of(found$fit)
  used <- which(!is.na(found$question$classes$condition) & stimuli$n > 0)
  condition <- found$question$classes$condition[used]
  content <- if (!is.null(stimuli[["content"]])) number_classes(stimuli$content)[used]
  if (!is.null(content) && !anyDuplicated(cross_groups(condition, content))) {
    return(NULL)
  }
  columns <- constant_columns(votes_of(found$fit), "stimulus")
  columns <- columns[!names(columns) %in% all.vars(settings_of(found$fit)$covariates)]
  flat_map(names(columns), function(name) {
    level <- number_classes(columns[[name]])
    goes_with_content <- !is.null(content) && is_constant_in(level[used], content)
    n_contents <- max(length(unique(content)), 1)
    mixed <- if (!goes_with_content) find_unequal_mixtures(condition, level[used], n_contents)
    if (length(mixed) > 0) {
      new_imbalance(
        "unequal_mixtures", pairs, found$estimate + shift_by_class(found, level),
        paste0("The conditions hold different mixtures of ", name_some(name), "."),
        paste0(
          "Compare like with like: `by = ", columns_as_code(c(names(found$keys), name)),
          "`, or fit only the values that all have."
        ),
        count = pairs$first %in% mixed & pairs$second %in% mixed
      )
    }
  })
}

# The conditions that have several levels and share one, unless all have them in equal proportions.
find_unequal_mixtures <- function(condition, level, n_contents) {
  cell <- group_ids(list(condition, level))
  first <- !duplicated(cell)
  cells <- list(condition = condition[first], level = level[first], n = tabulate(cell)[cell[first]])
  mixed <- unique(cells$condition[cells$level %in% cells$level[duplicated(cells$level)]])
  cells <- lapply(cells, `[`, cells$condition %in% mixed)
  if (!anyDuplicated(cells$condition) || !seem_planned(cells, n_contents)) {
    return(NULL)
  }
  share <- cells$n / stats::ave(cells$n, cells$condition, FUN = sum)
  in_all <- tabulate(cells$level)[cells$level] == length(mixed)
  if (!all(in_all & share == share[match(cells$level, cells$level)])) mixed
}

# A column that was measured, such as a metric, is an outcome of the condition, and adjusting for it
# would remove a real effect. One that was planned fills a grid with equal numbers of stimuli.
seem_planned <- function(cells, n_contents) {
  # Each level is in one condition for certain, so only the others count.
  others <- length(cells$n) / length(unique(cells$level)) - 1
  filled <- others / (length(unique(cells$condition)) - 1)
  commonest <- which.max(tabulate(cells$n))
  is_regular <- cells$n == commonest | n_contents > 1 & cells$n %% n_contents == 0
  filled >= least_plan[["filled"]] && mean(is_regular) >= least_plan[["regular"]]
}
