# The mixed model of graded comparisons; see src/core/choices/grades.h.

# The stimuli of `index` may be conditions. `content` numbers each grade's, if contents are a
# sample, and `bias` is a position bias that is known from a larger part of the test.
fit_grade_model <- function(index, excluded, is_reference, content = NULL, bias = NULL) {
  refuse_if(
    length(index$stimuli) > most_modelled, "too_large",
    "The mixed model of grades takes up to {format_count(most_modelled)} conditions.",
    i = "Name the systems in {.arg first} and {.arg second}, and the source in {.arg content}.",
    call = NULL
  )
  if (length(index$subjects) == 1) {
    index$subject <- if (max(index$sample) > 1) index$sample else seq_along(index$sample)
    index$subjects <- excluded <- logical(max(index$subject))
  }
  unit <- spread_of(c(index$grade, -index$grade))
  index$grade <- index$grade / unit
  model <- within_limits(core_fit_grades(index, list(
    excluded = excluded, content = as.integer(content), bias = (bias$estimate %||% NA) / unit,
    bias_error = zero_if_unknown(bias$error %||% 0) / unit
  )))
  group <- model$group
  is_origin <- ifelse(group %in% group[is_reference], is_reference, TRUE)
  origin <- outer(group, group, `==`) & rep(is_origin, each = length(group))
  model$origin <- origin / rowSums(origin)
  model$centred <- model$estimate
  model$estimate <- replace(unit * drop(model$centred - model$origin %*% model$centred), !group, NA)
  model$lean[c("estimate", "error")] <- lapply(model$lean[c("estimate", "error")], `*`, unit)
  c(model, list(unit = unit, place = seq_along(group), is_reference = is_reference))
}

# Two scores have no other pair to borrow from, and then the answer is that of the t-test.
grade_variance <- function(model) {
  if (sum(model$group > 0) > 2) "moderated" else "separate"
}

# The closures of fit-estimates.R. A score is a contrast too: itself less the origin of its group.
grade_errors <- function(model, variance = grade_variance(model)) {
  size <- length(model$group)
  free <- if (model$is_measurable) moderated_errors(model, variance, model$estimate)
  errors <- function(contrasts) {
    row <- contrasts$row
    part <- cross_groups(row, model$group[contrasts$column] + 1L)
    total <- sum_by(contrasts$value, part)[part]
    open <- which(!duplicated(part) & abs(total) > 1e-9 * sum_by(abs(contrasts$value), part)[part])
    added <- as_sparse(-total[open] * model$origin[contrasts$column[open], , drop = FALSE])
    unknown <- rep(NA_real_, contrasts$rows)
    found <- if (is.null(free)) list(error = unknown, df = unknown) else free$errors(new_sparse(
      c(row, row[open][added$row]), c(contrasts$column, added$column),
      c(contrasts$value, added$value), contrasts$rows, size
    ))
    at_origin <- setdiff(row, row[!model$is_reference[contrasts$column]])
    unlinked <- row[open][duplicated(row[open])]
    found <- Map(replace, found, list(at_origin), list(0, Inf))
    c(lapply(found, replace, unlinked, NA), list(unlinked = unlinked))
  }
  is_one_scale <- !is.null(free) && all(model$group == 1)
  c(list(errors = errors), if (is_one_scale) combine_scores(free, diag(size) - model$origin))
}

# The covariances and the test of linear combinations of the scores that were `found`, one for each
# row of `weights`.
combine_scores <- function(found, weights) {
  combine <- function(covariance) {
    function(rows, ...) {
      part <- weights[rows, , drop = FALSE]
      whole <- covariance(seq_len(ncol(weights)))
      is_unknown <- drop(abs(part) %*% is.na(diag(whole))) > 0
      combined <- part %*% tcrossprod(zero_if_unknown(whole), part)
      replace(combined, outer(is_unknown, is_unknown, `|`), NA)
    }
  }
  list(
    covariance = combine(found$covariance), baseline = combine(found$baseline),
    test = function(contrasts) {
      found$test(contrasts %*% weights[seq_len(ncol(contrasts)), , drop = FALSE])
    }
  )
}

# The model of some `rows`, which compare only the stimuli `members`.
fit_some_grades <- function(index, rows, members, ...) {
  part <- lapply(index[c("subject", "sample", "first", "second", "outcome", "grade")], `[`, rows)
  part[c("first", "second")] <- lapply(part[c("first", "second")], match, members)
  fit_grade_model(c(part, list(subjects = index$subjects, stimuli = members)), ...)
}

# Each content is fitted alone, with the position bias of the whole test. Gives a function from the
# number of a content to its model, and the content of each stimulus.
grade_contents <- function(fit, index, bias) {
  content <- number_values(index$traits[["content"]] %||% logical(length(index$stimuli)))
  members <- split(seq_along(content), content)
  rows <- split(seq_along(index$first), content[index$first])
  is_reference <- index$traits$condition %in% fit$reference
  bias <- if (length(members) > 1) replace(bias, "estimate", zero_if_unknown(bias$estimate))
  model_of <- function(k) {
    own <- members[[k]]
    fit_some_grades(index, rows[[k]], own, fit$subjects$excluded, is_reference[own], bias = bias)
  }
  list(model_of = model_of, content = content, members = members)
}

# What scale_choices() gives, for the fit's own stimuli.
scale_grades <- function(fit, index, with_errors = TRUE) {
  pooled <- pool_contents(index, number_values(index$traits$condition))
  whole <- fit_grade_model(
    pooled, fit$subjects$excluded, logical(length(pooled$stimuli)), index[["content"]]
  )
  contents <- grade_contents(fit, index, whole$lean)
  parts <- data.table::rbindlist(lapply(seq_along(contents$members), function(k) {
    model <- contents$model_of(k)
    errors <- if (with_errors) grade_errors(model)$errors(indicators(model$place))
    c(model[c("estimate", "n", "group")], errors[c("error", "df")])
  }))
  parts <- lapply(parts, `[`, order(unlist(contents$members)))
  linked <- parts$group > 0
  parts$group[linked] <- number_values(cross_groups(contents$content[linked], parts$group[linked]))
  list(
    quality = parts[setdiff(names(parts), c("n", "group"))],
    stimuli = c(parts[c("n", "group")], list(separated = logical(length(linked)))),
    model = list(
      lean = whole$lean, threshold = lapply(whole$lean, `*`, NA), log_likelihood = NA_real_,
      parameters = NA_real_, iterations = 0L, converged = whole$converged, drawn = FALSE
    )
  )
}

estimate_graded_stimuli <- function(fit, index) {
  contents <- grade_contents(fit, index, fit$model$lean)
  function(contrasts) {
    content <- contents$content[contrasts$column]
    unlinked <- contrasts$row[content != content[match(contrasts$row, contrasts$row)]]
    error <- df <- rep(NA_real_, contrasts$rows)
    kept <- which(!contrasts$row %in% unlinked)
    for (entries in split(kept, content[kept])) {
      k <- content[entries[1]]
      rows <- unique(contrasts$row[entries])
      found <- grade_errors(contents$model_of(k))$errors(new_sparse(
        match(contrasts$row[entries], rows),
        match(contrasts$column[entries], contents$members[[k]]), contrasts$value[entries]
      ))
      error[rows] <- found$error
      df[rows] <- found$df
      unlinked <- c(unlinked, rows[found$unlinked])
    }
    list(error = error, df = df, unlinked = unlinked)
  }
}

# Where pairs form a cycle, a difference rests on the other pairs too. As in a network
# meta-analysis, it is held against the `direct` estimate from the pair's own grades. Returns the
# pair with the largest discrepancy that is significant by Bonferroni's rule, or NULL.
find_inconsistent_pair <- function(index, excluded, content, model, errors) {
  rows <- which(!excluded[index$subject] & index$first != index$second)
  first <- index$first[rows]
  second <- index$second[rows]
  pair <- cross_groups(pmin(first, second), pmax(first, second))
  bias <- replace(model$lean, "estimate", zero_if_unknown(model$lean$estimate))
  residual <- index$grade[rows] + model$estimate[first] - model$estimate[second] + bias$estimate
  z <- abs(sum_by(sign(second - first) * residual, pair)) / sqrt(tabulate(pair) * mean(residual^2))
  level <- 1 - 0.05 / max(pair)
  # Taking grades as independent overstates a discrepancy, so few pairs need a fit of their own.
  suspects <- intersect(order(-z)[1:3], which(z > core_t_multiplier(level, Inf)))
  found <- lapply(suspects, function(k) {
    own <- rows[pair == k]
    ends <- c(index$first[own[1]], index$second[own[1]])
    ends <- ends[order(-model$estimate[ends])]
    alone <- fit_some_grades(index, own, ends, excluded, c(FALSE, TRUE), content[own], bias)
    direct <- grade_errors(alone)$errors(indicators(1, 2))
    joint <- errors(pair_contrasts(list(first = ends[1], second = ends[2]), length(model$group)))
    half_widths <- c(margin_of_error(direct, level), margin_of_error(joint, level))
    estimates <- c(joint = -diff(model$estimate[ends]), direct = alone$estimate[1])
    is_significant <- !is.na(joint$error) && abs(diff(estimates)) > max(half_widths, na.rm = TRUE)
    if (is_significant) list(ends = ends, estimates = estimates)
  })
  found <- Filter(length, found)
  if (length(found) > 0) found[[which.max(vapply(found, function(x) abs(diff(x$estimates)), 0))]]
}

# The standard deviations of the model's terms, over conditions and in the unit of the scores. A
# plain choice counts as a grade of -1 or 1, divided by the mean slope of its expected value.
spread_of_choices <- function(fit, pooled) {
  no_reference <- logical(length(pooled$stimuli))
  slope <- 1
  if (!is_graded(fit)) {
    pooled$grade <- c(-1, 1, 0)[pooled$outcome]
    core <- scale_choices(fit, pooled, no_reference, list())
    shared <- lapply(core$model[c("lean", "threshold")], function(x) zero_if_unknown(x$estimate))
    gap <- core$quality$estimate[pooled$first] - core$quality$estimate[pooled$second] + shared$lean
    chance <- function(x) core_chance_of_first(x - shared$threshold, is_logistic(fit))
    expected <- function(x) chance(x) - chance(-x)
    step <- 1e-4
    slope <- mean(expected(gap + step) - expected(gap), na.rm = TRUE) / step
  }
  model <- fit_grade_model(pooled, fit$subjects$excluded, no_reference, pooled[["content"]])
  list(sd = model$unit * sqrt(model$variances) / slope, group = model$group)
}
