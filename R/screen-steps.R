# The argument `screen` of a fit, for votes and choices alike. It is a series of steps: names of
# subjects, tables of verdicts, and rules. Each step ends in a verdict, which is a list of
#
#   rule                  its name, or "given"
#   subject               the labels of those whom it judged; and for each of them
#   rejected, reason      the verdict, and why
#   spared                NULL, or why they are kept though the rule does not clear them
#   diagnostics

reason_by_name <- "excluded by name"

# Returns the `rows` of `x` to score, or NULL for all; the `verdicts` that are known before any
# score; the `rules` that are still to run; and `diagnostics`. `own` is the method's rule.
plan_screening <- function(x, screen, own, subjects, rules, call) {
  has_gold <- !all(is.na(gold_of(x)))
  screen <- screen %||% c("gold"[has_gold & own == "attention"], own)
  steps <- if (rlang::is_bare_list(screen)) screen else list(screen)
  is_table <- vapply(steps, is.data.frame, NA)
  wanted <- parse_screen(steps[!is_table], subjects, c("none", "gold", rules), call)
  tables <- c(if ("gold" %in% wanted$rules) list(screen_by_gold(x, call = call)), steps[is_table])
  verdicts <- lapply(tables, read_verdicts, x, subjects, call)
  withheld <- unlist(lapply(verdicts, `[[`, "rows"))
  n <- length(wanted$named)
  by_name <- list(
    rule = "given", subject = wanted$named, rejected = rep(TRUE, n), reason = rep(reason_by_name, n)
  )
  list(
    rows = if (has_gold || length(withheld) > 0) setdiff(scored_rows(x, call), withheld),
    verdicts = c(if (n > 0) list(by_name), verdicts),
    rules = wanted$rules[wanted$rules %in% rules],
    diagnostics = diagnose_if(
      has_gold && length(tables) == 0, "unused_gold",
      "The gold questions are not scored, but nobody was screened by them.",
      "To screen by them, add \"gold\" to `screen`.", severity = "remark"
    )
  )
}

# Sorts the labels in `parts` into the `named` subjects and the `rules`.
parse_screen <- function(parts, subjects, rules, call) {
  # A lone word is a rule, even if a subject has that name.
  if (length(parts) == 1 && rlang::is_string(parts[[1]], rules)) {
    return(list(rules = parts[[1]]))
  }
  refuse_screen_if <- function(holds, problem) {
    refuse_if(
      holds, "argument", "{.arg screen} must name subjects to exclude, rules, or both.",
      x = problem, i = "The rules are {name_some(rules, Inf)}.",
      i = "The subjects are {name_some(subjects)}.", call = call
    )
  }
  others <- Filter(function(x) !any(is.character(x), is.numeric(x), is.factor(x)), parts)
  refuse_screen_if(length(others) > 0, "It is {.obj_type_friendly {others[[1]]}}.")
  listed <- as.character(unlist(lapply(parts, as_labels)))
  named <- intersect(subjects, listed)
  unknown <- setdiff(listed, c(named, rules))
  refuse_screen_if(length(unknown) > 0, "There is no subject or rule {name_some(unknown)}.")
  refuse_screen_if(length(named) == length(subjects), "It names every subject.")
  list(named = named, rules = setdiff(listed, named))
}

# A table may judge parts of a subject's votes, such as assignments. The subject is rejected if all
# their parts are; otherwise the verdict gives the `rows` to withhold.
read_verdicts <- function(table, x, subjects, call) {
  rejected <- table[["rejected"]]
  by <- parts_of_verdicts(table, x)
  wanted <- "a rule, or a table with the columns `subject` and `rejected` (TRUE or FALSE)"
  is_valid <- length(by) > 0 && is.logical(rejected) && !anyNA(rejected)
  check_argument(table, is_valid, wanted, "screen", call)
  refuse_if(
    !all(by %in% names(x)), "column",
    "The verdicts in {.arg screen} are for each {.field {setdiff(by, names(x))}}.",
    i = "Keep that column in what you fit.", call = call
  )
  keys <- function(x) vctrs::new_data_frame(lapply(as.list(x)[by], as_labels))
  if (nrow(table) > 0 && !any(vctrs::vec_in(keys(table), keys(x)))) {
    locate_labels(keys(table)[[1]], unique(keys(x)[[1]]), "screen", call)
  }
  row <- which(rejected)[vctrs::vec_match(keys(x), keys(table)[rejected, , drop = FALSE])]
  has_rest <- subjects %in% x$subject[is.na(row) & is.na(gold_of(x) %||% NA)]
  first <- row[!is.na(row)][match(subjects, x$subject[!is.na(row)])]
  reason <- as.character(table[["reason"]] %||% NA)[first]
  rows <- which(!is.na(row) & x$subject %in% subjects[has_rest])
  keep_someone(list(
    rule = attr(table, "rule", exact = TRUE) %||% "given", subject = subjects,
    rejected = !has_rest & !is.na(first),
    reason = replace(reason, is.na(reason), "rejected in the table given as `screen`"),
    spared = table[["spared"]][match(subjects, as_labels(table[["subject"]] %||% NA))],
    rows = rows,
    diagnostics = c(
      attr(table, "diagnostics", exact = TRUE),
      diagnose_parts(x[intersect(rows, scored_rows(x)), ], by)
    )
  ), is_all = !any(has_rest))
}

# No column of a fit shows the `rows` that are withheld from subjects who are kept.
diagnose_parts <- function(rows, by) {
  diagnose_if(
    nrow(rows) > 0, "withheld",
    "The verdicts for each {setdiff(by, 'subject')} leave out
     {count_of(nrow(rows), if (is_choices(rows)) 'choice' else 'vote')} of
     {count_and_name(unique(rows$subject), 'subject')}, whose others are kept.",
    severity = "remark"
  )
}

# A table that was stored as a file has lost its attributes, but still shares its key columns. Of
# the verdicts on gold, it may hold only the rejected parts, and so each subject once.
parts_of_verdicts <- function(table, x) {
  subject <- table[["subject"]]
  has_parts <- !is.null(attr(table, "by", exact = TRUE)) || all(gold_statistics %in% names(table))
  if (!is.null(subject) && !anyDuplicated(subject) && !has_parts) {
    return("subject")
  }
  shared <- setdiff(intersect(names(table), names(x)), c("rejected", "reason", gold_statistics))
  union(intersect("subject", names(table)), attr(table, "by", exact = TRUE) %||% shared)
}

keep_someone <- function(verdict, is_all = all(verdict$rejected)) {
  if (is_all) {
    verdict$rejected[] <- FALSE
    verdict$diagnostics <- c(verdict$diagnostics, new_diagnostic(
      "all_rejected",
      paste0("The \"", verdict$rule, "\" rule would reject every subject, so it rejects no one."),
      "Choose a rule that suits this test, or none."
    ))
  }
  verdict
}

# Each rule judges those whom the earlier steps left: `judge(rule, excluded)` gives its verdict.
# Returns the `rule`s, the `diagnostics`, and the columns of the `subjects`. `provisional` marks
# those whom the attention rule excluded: where no other vote is left, theirs are better than none.
follow_screening <- function(plan, subjects, judge) {
  none <- rep(NA_character_, length(subjects))
  nobody <- logical(length(subjects))
  panel <- list(subject = subjects, excluded = nobody, reason = none, flag = none)
  provisional <- nobody
  rules <- NULL
  diagnostics <- plan$diagnostics
  for (step in c(plan$verdicts, plan$rules)) {
    verdict <- if (is.character(step)) judge(step, panel$excluded) else step
    row <- if (identical(verdict$subject, subjects)) TRUE else match(subjects, verdict$subject)
    verdict$rejected <- verdict$rejected[row] %in% TRUE & !panel$excluded
    verdict <- keep_someone(verdict, all(verdict$rejected | panel$excluded))
    panel$excluded <- panel$excluded | verdict$rejected
    panel$reason[verdict$rejected] <- verdict$reason[row][verdict$rejected]
    panel$flag <- as.character(verdict$spared[row] %||% panel$flag)
    provisional <- provisional | (verdict$rejected & verdict$rule == "attention")
    rules <- c(rules, verdict$rule)
    diagnostics <- c(diagnostics, verdict$diagnostics)
  }
  panel$flag[panel$excluded] <- NA
  if (length(rules) > 1 && !all(rules == "given")) {
    rules <- rules[rules != "given"]
  }
  list(
    rule = unique(rules) %||% "none", subjects = c(panel, list(provisional = provisional)),
    diagnostics = diagnostics
  )
}
