# Warnings that conditions differ in more than what they are compared for: in their contents, in
# their mixture of another column, or in their subjects. Each finds the `shift` of the scores under
# another analysis, with its words. `contrast` and `name` are as in table-doubts.R.

# An estimate that is off by this many errors costs its interval about three points of its 95.
notable_bias <- 0.5
# Fewer or smaller groups of subjects than this are no labs or panels.
least_panel <- c(subjects = 3, share = 0.1)
# Values that fall at random and fill half a grid give at most 70% of its cells the same count.
least_plan <- c(filled = 0.5, regular = 0.8)
# A group avoids a condition by design if dealing at random would do so less often than this.
chance_of_gap <- 0.05

warn_of_imbalance <- function(model, result, contrast, name) {
  if (is.null(result$adjustment)) {
    return()
  }
  doubts <- c(doubt_contents(model, result), doubt_mixtures(model), doubt_panels(model, result))
  for (doubt in doubts) {
    shift <- contrast(doubt$shift)
    row <- which.max(abs(shift) / result$error)
    if (length(row) == 1 && abs(shift[row]) > notable_bias * result$error[row]) {
      estimate <- contrast(result$estimate)[row]
      raise_warning(doubt$kind, c(
        "{doubt$text}",
        x = state_both(name(row), estimate, doubt$how, estimate + shift[row]), i = "{doubt$remedy}"
      ))
    }
  }
}

new_imbalance <- function(kind, shift, how, text, remedy) {
  list(list(kind = kind, shift = shift, how = how, text = text, remedy = remedy))
}

doubt_contents <- function(model, result) {
  if (!adjusts(model$fit)) {
    new_imbalance(
      "unequal_contents", result$adjustment, "adjusted",
      "The conditions were not rated on the same contents, and this fit does not adjust for that.",
      "`update(fit, method = \"calibrated\")` adjusts for the contents."
    )
  }
}

# A codec that lacks the lowest bitrate looks better than it is.
doubt_mixtures <- function(model) {
  content <- stimuli_of(model$fit)[["content"]]
  used <- which(!is.na(model$condition) & stimuli_of(model$fit)$n > 0)
  condition <- model$condition[used]
  if (!is.null(content) && !anyDuplicated(group_ids(list(condition, model$content[used])))) {
    return(NULL)
  }
  n_contents <- max(length(unique(content[used])), 1)
  columns <- steady_columns(votes_of(model$fit), "stimulus")
  doubts <- lapply(names(columns), function(name) {
    level <- number_classes(columns[[name]])
    goes_with_content <- !is.null(content) && follows(level[used], model$content[used])
    mixed <- if (!goes_with_content) unlike_mixtures(condition, level[used], n_contents)
    if (length(mixed) == 0) {
      return(NULL)
    }
    other <- rescore(model, content = level, new_contents = TRUE)
    adjustment <- (other$adjusted - other$mean)[mixed]
    shift <- replace(numeric(length(other$mean)), mixed, adjustment - mean(adjustment))
    new_imbalance(
      "unequal_mixtures", shift, "adjusted",
      paste0("The conditions hold unlike mixtures of ", name_some(name), "."),
      paste0(
        "Compare like with like: `by = ", columns_as_code(c(names(model$keys), name)),
        "`, or fit only the values that all have."
      )
    )
  })
  unlist(doubts, recursive = FALSE)
}

# The conditions that have several levels and share one, unless all have them in equal proportions.
unlike_mixtures <- function(condition, level, n_contents) {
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

# Shrunken biases leave a part of a lab's severity in the conditions that it alone rated.
doubt_panels <- function(model, result) {
  votes <- votes_of(model$fit)
  if (!adjusts(model$fit) || all(names(votes) %in% vote_roles)) {
    return(NULL)
  }
  subject <- model$index$subject + 1L
  condition <- model$condition[model$index$stimulus + 1L]
  rated <- !is.na(condition) & !duplicated(subject + max(subject) * as.double(condition))
  rated_apart <- function(column) {
    panel <- number_classes(column)
    large <- tabulate(panel) >= max(least_panel * c(1, length(panel)))
    if (sum(large) < 2) {
      return(FALSE)
    }
    raters <- table(condition[rated], factor(panel[subject[rated]], which(large)))
    size <- tabulate(panel)[large][col(raters)]
    chance <- stats::dhyper(0, size, length(panel) - size, c(table(condition[rated])))
    any(raters == 0 & chance * length(raters) < chance_of_gap)
  }
  is_crossed <- sum(rated) == max(subject) * length(model$labels)
  apart <- if (!is_crossed) {
    columns <- steady_columns(votes, "subject")
    names(Filter(rated_apart, columns[!names(columns) %in% c(vote_roles, names(model$keys))]))
  }
  if (length(apart) > 0) {
    new_imbalance(
      "unequal_panels", rescore(model, shrinks_biases = FALSE)$adjusted - result$estimate,
      "by the stimuli that they share alone",
      paste0(
        "The groups of ", name_some(apart[1]), " rated different conditions, and the default ",
        "takes them to be about equally severe."
      ),
      "Unless subjects were dealt to them at random, use `update(fit, method = \"ap\")`."
    )
  }
}

rescore <- function(model, ...) {
  changes <- list(...)
  core_conditions(model$index, replace(model, names(changes), changes), contrasts_of())
}
