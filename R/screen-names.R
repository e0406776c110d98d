# The argument `screen`, which holds labels of subjects, one of the `rules`, or both.

# Whether each subject is `named`, and the `rule`, which may be empty.
parse_screen <- function(screen, subjects, rules, call) {
  refuse <- function(problem) {
    raise_error(
      "argument",
      c(
        "{.arg screen} must name subjects to exclude, a rule, or both.", x = "{problem}",
        i = "The rules are {name_some(rules, Inf)}.",
        i = "The subjects are {name_some(subjects)}."
      ),
      call = call
    )
  }
  if (!is.character(screen) && !is.numeric(screen) && !is.factor(screen)) {
    refuse(cli::format_inline("It is {.obj_type_friendly {screen}}."))
  }
  listed <- as_labels(screen)
  named <- subjects %in% listed
  rule <- setdiff(listed, subjects)
  if (!all(rule %in% rules)) {
    refuse(paste0("There is no subject or rule ", name_some(setdiff(rule, rules)), "."))
  } else if (length(rule) > 1) {
    refuse(paste0("It names more than one rule: ", name_some(rule), "."))
  } else if (all(named)) {
    refuse("It names every subject.")
  }
  list(named = named, rule = rule)
}
