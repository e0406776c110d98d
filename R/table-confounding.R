# A column of the votes, such as the day, the lab or the order, may be confounded with the
# conditions. If adjusting for it changes a conclusion, the user is told.

# A column with more values than this is no factor of a design.
most_design_levels <- 100
# The chance of suspecting a column that was assigned to the conditions at random.
level_of_association <- 0.001
# The level at which a column must show an effect, and panels that no column names.
level_of_effect <- c(column = 0.05, panels = 0.01)
design_words <- c("day", "date", "session", "block", "batch", "round", "order", "position", "trial")

diagnose_confounding <- function(found, pairs) {
  fit <- found$fit
  votes <- votes_of(fit)
  own <- settings_of(fit)$covariates
  taken <- c(declared_roles, names(found$keys), all.vars(own))
  varies <- function(x) is_single_column(x) && length(unique(x)) > 1
  columns <- Filter(varies, .subset(votes, setdiff(names(votes), taken)))
  if (is_anonymous(votes)) {
    return(NULL)
  }
  diagnostics <- flat_map(names(columns), function(name) {
    if (is_constant_in(columns[[name]], found$question$classes$of_vote)) {
      return(diagnose_if(
        is_design_name(name), "confounded_column",
        "Each condition has one value of {name_some(name)}, so the effect of that column is
         confounded with the differences between conditions.",
        "Compare only conditions that share a value, or rate some conditions at several."
      ))
    }
    term <- confounded_term(columns[[name]], name, found$question)
    if (!is.null(term)) diagnose_adjustment(found, pairs, name, add_covariate(own, term))
  })
  diagnostics %||% diagnose_unnamed_panels(found, pairs)
}

is_design_name <- function(name) {
  words <- strsplit(tolower(gsub("([a-z])([A-Z])", "\\1 \\2", name)), "[^a-z]+")[[1]]
  any(words %in% design_words)
}

# Wald's test of the covariates that the `adjusted` estimates have beyond those `found`.
has_effect <- function(adjusted, found, level) {
  terms <- adjusted$coefficients
  added <- which(!terms$covariates %in% found$coefficients$covariates)
  covariance <- terms$coefficient_covariance[added, added, drop = FALSE]
  if (length(added) == 0 || rcond(covariance) < .Machine$double.eps) {
    return(length(added) > 0)
  }
  wald <- sum(terms$coefficients[added] * solve(covariance, terms$coefficients[added]))
  df <- max(1, length(found$question$index$subjects) - length(added) - 1)
  stats::pf(wald / length(added), length(added), df, lower.tail = FALSE) < level
}

add_covariate <- function(covariates, term) {
  terms <- if (is.null(covariates)) term else call("+", covariates[[2]], term)
  rlang::new_formula(NULL, terms, globalenv())
}

# Panels that rated different conditions may be labs that no column names. The mixed model takes
# subjects to be assigned at random, and the votes may deny that.
diagnose_unnamed_panels <- function(found, pairs) {
  subject <- found$question$index$subject + 1L
  condition <- number_values(found$question$classes$of_vote)
  rated <- which(!duplicated(cross_groups(subject, condition)))
  if (!adjusts(found$fit) || length(rated) %in% (max(subject) * c(1, max(condition)))) {
    return(NULL)
  }
  rated <- rated[order(condition[rated])]
  panel <- number_values(unname(split(condition[rated], subject[rated])))
  if (max(panel) > min(most_design_levels, max(subject) / fewest_in_group)) {
    return(NULL)
  }
  covariates <- add_covariate(settings_of(found$fit)$covariates, quote(factor(.panel)))
  votes <- c(as.list(votes_of(found$fit)), list(.panel = panel[subject]))
  other <- estimate_with(found, covariate_matrix(covariates, votes))
  if (has_effect(other, found, level_of_effect[["panels"]])) {
    new_imbalance(
      "unequal_panels", pairs, other$estimate,
      "Panels of subjects rated different conditions, and differ in severity on those they share.",
      "Name the panels in a column, and adjust for it, as in `covariates = ~ factor(lab)`."
    )
  }
}

# How the column would stand in a formula, or NULL. One that was measured, such as a response time
# or another answer, is an outcome of the conditions, and adjusting for it would remove their
# effect.
confounded_term <- function(column, name, question) {
  condition <- number_values(question$classes$of_vote)
  subject <- question$index$subject + 1L
  if (!is_constant_in(column, subject) && is_order(column, subject, is_design_name(name))) {
    return(trend_term(column, name, condition))
  }
  if (!is_design_factor(column, name, condition, question$index)) {
    return(NULL)
  }
  # Each subject counts once on a condition, since their votes share the column's value.
  level <- number_values(column)
  once <- !duplicated(cross_groups(cross_groups(subject, condition), level))
  counts <- table(condition[once], level[once])
  p_value <- suppressWarnings(stats::chisq.test(counts, correct = FALSE)$p.value)
  if (p_value < level_of_association) {
    if (anyNA(column)) bquote(factor(paste(.(as.name(name))))) else call("factor", as.name(name))
  }
}

trend_term <- function(column, name, condition) {
  term <- if (is.numeric(column)) as.name(name) else call("as.numeric", as.name(name))
  known <- !is.na(column)
  if (!all(known)) {
    term <- bquote(replace(.(term), is.na(.(term)), mean(.(term), na.rm = TRUE)))
  }
  if (differs_by_condition(as.double(column[known]), condition[known])) term
}

is_design_factor <- function(column, name, condition, index) {
  level <- number_values(column)
  of_subjects <- is_constant_in(level, index$subject)
  # Two conditions that each had a value of their own.
  is_whole <- tabulate(condition[!duplicated(cross_groups(condition, level)) & !is.na(column)]) == 1
  is_split <- length(unique(level[which(is_whole[condition] & !is.na(column))])) > 1 &&
    !is_constant_in(level, index$stimulus)
  most <- min(most_design_levels, if (of_subjects) length(index$subjects) / fewest_in_group)
  max(level) <= most && any(is_design_name(name), of_subjects, is_split)
}

# Times of the clock, or whole numbers that count a subject's votes.
is_order <- function(column, subject, is_named) {
  known <- !is.na(column)
  column <- column[known]
  inherits(column, "POSIXct") || is.numeric(column) && all(column == round(column)) &&
    !anyDuplicated(cross_groups(subject[known], column)) &&
    (is_named || diff(range(column)) < 2 * max(tabulate(subject)))
}

# A one-way analysis of variance.
differs_by_condition <- function(x, condition) {
  condition <- number_values(condition)
  within <- sum((x - mean_by(x, condition)[condition])^2)
  df <- c(max(condition) - 1, length(x) - max(condition))
  ratio <- (sum((x - mean(x))^2) - within) / df[1] / (within / df[2])
  isTRUE(stats::pf(ratio, df[1], df[2], lower.tail = FALSE) < level_of_association)
}

# A first, quick adjustment keeps the fit's screening. Only if it changes a conclusion is the
# suggested call run.
diagnose_adjustment <- function(found, pairs, name, covariates) {
  fit <- found$fit
  changes <- function(other) {
    rows <- match(found$labels, other$labels)
    other <- estimate_pairs(other, list(first = rows[pairs$first], second = rows[pairs$second]))
    verdict <- function(x) sign(x$estimate) * (abs(x$estimate) > margin_of_error(x, pairs$level))
    shift <- abs(other$estimate - pairs$estimate)
    is_turned <- verdict(other) != verdict(pairs) & shift > notable_bias * pairs$error
    (is_turned | shift > margin_of_error(pairs, pairs$level)) %in% TRUE
  }
  attempt <- function(code) null_on_error(silently(code))
  other <- attempt(estimate_with(found, covariate_matrix(covariates, votes_of(fit))))
  if (is.null(other) || !has_effect(other, found, level_of_effect[["column"]]) ||
        !any(changes(other))) {
    return(NULL)
  }
  arguments <- c(if (!adjusts(fit)) list(method = "calibrated"), list(covariates = covariates))
  other <- attempt(ask_again(found, rlang::inject(stats::update(fit, !!!arguments))))
  if (is.null(other)) {
    return(NULL)
  }
  of_subjects <- is_constant_in(votes_of(fit)[[name]], votes_of(fit)$subject)
  new_imbalance(
    if (of_subjects) "unequal_panels" else "confounded_column", pairs,
    other$estimate[match(found$labels, other$labels)],
    paste0("The column ", name_some(name), " is confounded with the conditions."),
    paste0("`", deparse1(rlang::call2("update", quote(fit), !!!arguments)), "` adjusts for it."),
    count = changes(other)
  )
}
