# The one check of sensitivity, for votes and choices. A result is compared with two other analyses:
# with everyone counted alike, and under strict screening. A quick approximation says whether they
# may differ. Only then are they run, so that a warning quotes what its call gives.

# A size is a conclusion too: one that changes by more than this share is worth a warning.
notable_change <- 0.25
# So is a root mean square shift of the scores by this many standard errors. Strict screening moves
# those of real tests by up to 1.1. Counting everyone must move a third out of their intervals.
notable_shift <- c(strict = 1.5, everyone = 2)
# Near an end of the scale, votes can lie far out on one side only, so strict screening moves even a
# sound score. It is not consulted within this many standard deviations of a vote from an end.
room_for_outliers <- 2

# The approximate shift of each `group` of stimuli, or of each stimulus, under those of the analyses
# `strict` and `everyone` that differ from the fit.
approximate_shifts <- function(fit, group = NULL, index = index_of_fit(fit)) {
  panel <- fit$subjects
  weighted <- is_weighted(fit, group)
  suspects <- find_suspects(fit)
  wanted <- c(
    strict = any(suspects) && !all(suspects | panel$excluded),
    everyone = weighted || any(panel$excluded)
  )
  if (!any(wanted)) {
    return(NULL)
  }
  group <- group %||% seq_along(fit$stimuli$n)
  if (is_choice_fit(fit)) {
    excluded <- list(strict = panel$excluded | suspects, everyone = logical(length(suspects)))
    return(lapply(excluded[wanted], function(excluded) {
      mean_of_known_by(rescale_choices(fit, index, excluded) - fit$stimuli$estimate, group)
    }))
  }
  weight <- if (weighted) panel$weight else as.double(!panel$excluded)
  shifts <- core_approximate_shifts(index, group, zero_if_unknown(panel$bias), weight, suspects)
  if (wanted[["strict"]]) {
    ends <- scale_of(fit$votes) %||% c(min(index$score), max(index$score))
    least <- room_for_outliers * mean(panel$inconsistency[!panel$excluded])
    shifts$strict[which(shifts$from < ends[1] + least | shifts$from > ends[2] - least)] <- NA
  }
  shifts[names(wanted)[wanted]]
}

# The default counts the kept subjects alike in the scores of conditions. Plain means take no
# covariates, and leave in the biases that single votes have, so they are no check on those fits.
is_weighted <- function(fit, group) {
  !is_choice_fit(fit) && has_component(fit, "inconsistency") && (is.null(group) || !fit$adjusts) &&
    is.null(fit[["covariates"]]) && !isTRUE(fit$model[["biases_modelled"]])
}

# Whom strict screening would exclude as well.
find_suspects <- function(fit) {
  if (is_choice_fit(fit)) fit$subjects$flag %in% c("subtle", "unsure") else fit$subjects$outlying
}

# The `method` and `screen` of an analysis, their `code`, and words for `what` the fit depends on
# and for `how` the analysis differs.
other_analysis <- function(name, fit, group = NULL) {
  panel <- fit$subjects
  if (name == "everyone") {
    weighted <- is_weighted(fit, group)
    what <- c("weighting", "excluding")[c(weighted, any(panel$excluded))]
    return(list(
      method = if (weighted) "mos" else fit$method, screen = "none",
      code = paste0("update(fit, ", if (weighted) "method = \"mos\", ", "screen = \"none\")"),
      what = paste(what, collapse = " and "), how = "with all subjects counted alike"
    ))
  }
  if (is_choice_fit(fit)) {
    screen <- panel$subject[panel$excluded | find_suspects(fit)]
    code <- quote(with(subjects(fit), subject[excluded | flag %in% c("subtle", "unsure")]))
  } else {
    screen <- code <- c(if (!is.list(fit$screen)) as_labels(fit$screen %||% fit$rule), "zscore")
  }
  if (is.list(fit$screen)) {
    # The user's tables have no names here, so the call takes them from the fit.
    screen <- c(fit$screen, list(screen))
    code <- bquote(c(fit$screen, list(.(code))))
  }
  list(
    method = fit$method, screen = screen,
    code = paste0("update(fit, screen = ", deparse1(code), ")"),
    what = "keeping suspect", how = "under strict screening"
  )
}

# `refit(method, screen)` gives another fit of the same votes or choices.
diagnose_sensitivity <- function(fit, index, refit) {
  # The ITU's weights are what their user asked for; compare_quality() still checks each pair.
  if (identical(fit$adjusts, FALSE) && !any(fit$subjects$excluded | fit$subjects$outlying)) {
    return(NULL)
  }
  stimuli <- fit$stimuli
  shifts <- approximate_shifts(fit, index = index)
  diagnostics <- NULL
  for (name in names(shifts)) {
    if (!is_sensitive(stimuli, shifts[[name]], name)) next
    analysis <- other_analysis(name, fit)
    other <- suppressMessages(refit(analysis$method, analysis$screen))$stimuli
    other <- other$estimate[match(stimuli$stimulus, other$stimulus)]
    shift <- other - stimuli$estimate
    if (!is_sensitive(stimuli, replace(shift, is.na(shifts[[name]]), NA), name)) next
    row <- which.max(abs(shift))
    diagnostics <- c(diagnostics, new_sensitivity(
      analysis, "The scores are", name_some(stimuli$stimulus[row]), stimuli$estimate[row],
      other[row]
    ))
  }
  diagnostics
}

# Strict screening drops those who use the scale widely, so only `everyone` is asked whether the
# differences between stimuli change in size.
is_sensitive <- function(stimuli, shift, name) {
  known <- which(stimuli$error > 0 & !is.na(shift))
  if (length(known) < 2) {
    return(FALSE)
  }
  # The unit keeps the squares finite.
  unit <- max(stimuli$error[known])
  error <- stimuli$error[known] / unit
  shift <- shift[known] / unit
  score <- stimuli$estimate[known] / unit
  score <- score - sum(score) / length(score)
  least_stretch <- max(notable_change * sum(score^2), 2 * sqrt(sum((score * error)^2)))
  sum(shift^2) > notable_shift[[name]]^2 * sum(error^2) ||
    (name == "everyone" && abs(sum(score * shift)) > least_stretch)
}

# `name` names the score or the difference that moves most, from `estimate` to `other`.
new_sensitivity <- function(analysis, opening, name, estimate, other) {
  new_diagnostic(
    "swayed",
    sprintf(
      "%s sensitive to %s subjects. The largest change is in %s, which is %.3g; %s, it is %.3g.",
      opening, analysis$what, name, estimate, analysis$how, other
    ),
    calls = paste0("`", analysis$code, "` gives the other answer."),
    facts = list(estimate = estimate, other = other, code = analysis$code)
  )
}
