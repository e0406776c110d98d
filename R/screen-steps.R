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
  list(
    rows = if (has_gold || length(withheld) > 0) setdiff(scored_rows(x, call), withheld),
    verdicts = c(verdict_by_name(wanted$named), verdicts),
    rules = wanted$rules[wanted$rules %in% rules],
    diagnostics = if (has_gold && length(tables) == 0) diagnose_unused_gold()
  )
}

verdict_by_name <- function(named) {
  n <- length(named)
  if (n > 0) {
    list(list(
      rule = "given", subject = named, rejected = rep(TRUE, n), reason = rep(reason_by_name, n)
    ))
  }
}

parse_screen <- function(parts, subjects, rules, call) {
  is_labels <- vapply(parts, function(x) any(is.character(x), is.numeric(x), is.factor(x)), NA)
  if (!all(is_labels)) {
    problem <- cli::format_inline("It is {.obj_type_friendly {parts[!is_labels][[1]]}}.")
    refuse_screen(problem, subjects, rules, call)
  }
  # A lone word is a rule, even if a subject has that name.
  if (length(parts) == 1 && rlang::is_string(parts[[1]], rules)) {
    return(list(rules = parts[[1]]))
  }
  listed <- as.character(unlist(lapply(parts, as_labels)))
  named <- intersect(subjects, listed)
  unknown <- setdiff(listed, c(named, rules))
  if (length(unknown) > 0) {
    problem <- paste0("There is no subject or rule ", name_some(unknown), ".")
    refuse_screen(problem, subjects, rules, call)
  }
  if (length(named) == length(subjects)) {
    refuse_screen("It names every subject.", subjects, rules, call)
  }
  list(named = named, rules = setdiff(listed, named))
}

refuse_screen <- function(problem, subjects, rules, call) {
  raise_error(
    "argument",
    c(
      "{.arg screen} must name subjects to exclude, rules, or both.", x = "{problem}",
      i = "The rules are {name_some(rules, Inf)}.", i = "The subjects are {name_some(subjects)}."
    ),
    call = call
  )
}

# A table may judge parts of a subject's votes, such as assignments. The subject is rejected if all
# their parts are; otherwise the verdict gives the `rows` to withhold.
read_verdicts <- function(table, x, subjects, call) {
  rejected <- table[["rejected"]]
  by <- parts_of_verdicts(table, x)
  if (length(by) == 0 || !is.logical(rejected) || anyNA(rejected)) {
    wanted <- "a rule, or a table with the columns `subject` and `rejected` (TRUE or FALSE)"
    raise_bad_argument(table, wanted, "screen", call)
  }
  require_columns(x, by, call)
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
  if (nrow(rows) > 0) {
    new_diagnostic(
      "withheld",
      paste0(
        "The verdicts for each ", paste(setdiff(by, "subject"), collapse = " and "), " leave out ",
        count_of(nrow(rows), if (is_choices(rows)) "choice" else "vote"), " of ",
        count_and_name(unique(rows$subject), "subject"), ", whose others are kept."
      ),
      severity = "remark"
    )
  }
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

require_columns <- function(x, names, call) {
  refuse_if(
    !all(names %in% names(x)), "column",
    "The verdicts in {.arg screen} are for each {.field {setdiff(names, names(x))}}.",
    i = "Keep that column in what you fit.",
    call = call
  )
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
