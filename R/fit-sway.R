# Where weights or exclusions change a conclusion, the user is told, with the other answer.

# A size is a conclusion too: one that changes by more than this share is worth a warning.
notable_change <- 0.25
# So is a fit in which more than this share of the stimuli would move out of their intervals.
notable_share_moved <- 1 / 3

measure_sway <- function(fit, index) {
  stimuli <- fit$stimuli
  core_sway(index, zero_if_unknown(fit$subjects$bias), stimuli$estimate, stimuli$error)
}

name_sway <- function(weighted, excluded) {
  paste(c(if (weighted) "weighting", if (excluded) "excluding"), collapse = " and ")
}

note_sway <- function(fit, index) {
  excluded <- any(fit$subjects$excluded)
  # The ITU's weights are what their user asked for; compare_quality() still checks each pair.
  if (!excluded && !adjusts(fit)) {
    return(NULL)
  }
  sway <- measure_sway(fit, index)
  change <- abs(sway$stretch - 1)
  stretched <- isTRUE(change > max(notable_change, 2 * sway$stretch_error))
  if (!stretched && sway$moved <= notable_share_moved) {
    return(NULL)
  }
  new_diagnostic(
    "swayed",
    paste0(
      "The scores rest on ", name_sway(has_component(fit, "inconsistency"), excluded),
      " subjects. With all counted alike, ",
      if (stretched) {
        sprintf("the differences between stimuli are %.0f%% of these.", 100 * sway$stretch)
      } else {
        sprintf("%.0f%% of the scores leave their intervals.", 100 * sway$moved)
      }
    ),
    "See `subjects()`. `update(fit, method = \"mos\", screen = \"none\")` gives the other answer."
  )
}
