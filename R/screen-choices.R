# Whose choices count. The rule "attention" is in src/core/choices/attention.cpp.

# The `rule`, and the `subjects` of a fit. Only the rule gives them `agreement` and `careless`.
screen_choices <- function(index, screen, call) {
  wanted <- parse_screen(screen, index$subjects, c("none", "attention"), call)
  named <- wanted$named
  panel <- list(
    subject = index$subjects, n = tabulate(index$subject, length(named)), excluded = named,
    reason = ifelse(named, reason_by_name, NA_character_)
  )
  if (!identical(wanted$rule, "attention")) {
    return(list(rule = if (any(named)) "given" else "none", subjects = panel))
  }
  found <- measure_attention(index, named, screen = TRUE)
  habits <- c("keeps to the first stimulus", "keeps to the second stimulus", "chooses at random")
  careless <- found$excluded & !named
  panel$reason[careless] <- habits[found$habit[careless]]
  figures <- c("excluded", "agreement", "careless", "opposed")
  panel[figures] <- found[figures]
  list(rule = "attention", subjects = panel)
}

measure_attention <- function(index, excluded, screen = FALSE) {
  core_choice_attention(index, number_trait(index$traits$condition), excluded, screen)
}
