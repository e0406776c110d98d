# Whose choices count. The rule "attention" is in src/core/choices/attention.cpp.

# What follow_screening() returns. Only the rule gives the subjects `agreement` and `careless`.
screen_choices <- function(index, plan) {
  found <- NULL
  screening <- follow_screening(plan, index$subjects, function(rule, excluded) {
    found <<- measure_attention(index, excluded, screen = TRUE)
    habits <- c("keeps to the first stimulus", "keeps to the second stimulus", "chooses at random")
    list(
      rule = rule, subject = index$subjects, rejected = found$excluded,
      reason = habits[found$habit], spared = name_spared(found$spared)
    )
  })
  screening$subjects <- c(
    screening$subjects, list(n = tabulate(index$subject, length(index$subjects))),
    found[c("agreement", "careless")]
  )
  screening
}

measure_attention <- function(index, excluded, screen = FALSE) {
  core_choice_attention(index, number_trait(index$traits$condition), excluded, screen)
}
