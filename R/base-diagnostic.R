# A diagnostic is the one record that something needs the user's attention. It is plain data, kept
# in a fit or beside estimates, so that the console, the printout and the report all say the same.
#
#   kind      the last part of its condition's class
#   severity  "warning" is raised and printed; "remark" is only printed
#   text      what is wrong, in whole sentences
#   remedy    what to do, in whole sentences
#   calls     suggested calls, each a sentence that holds the code
#   facts     a named list of the figures behind it, which the condition carries as fields
#
# It comes in a list of one, so that `c()` joins diagnostics and NULL stands for none.
new_diagnostic <- function(kind, text, remedy = NULL, severity = "warning", calls = NULL,
                           facts = NULL) {
  list(list(
    kind = kind, severity = severity, text = text, remedy = remedy, calls = calls, facts = facts
  ))
}

# A diagnostic if a check holds, or else NULL. `text` is a template for fill_in(), and `...` goes to
# new_diagnostic(). Neither is evaluated unless it is needed.
diagnose_if <- function(holds, kind, text, ...) {
  if (holds) new_diagnostic(kind, fill_in(text, parent.frame()), ...)
}

# The severity of what is only sometimes worth a warning.
warning_if <- function(is_serious) {
  if (is_serious) "warning" else "remark"
}

warnings_among <- function(diagnostics) {
  Filter(function(diagnostic) diagnostic$severity == "warning", diagnostics)
}

# For a warning that has been raised once, and is handed on.
as_remarks <- function(diagnostics) {
  lapply(diagnostics, replace, "severity", "remark")
}

advice_of <- function(diagnostic) {
  unname(c(diagnostic$calls, diagnostic$remedy))
}

raise_diagnostics <- function(diagnostics) {
  for (diagnostic in warnings_among(diagnostics)) {
    advice <- advice_of(diagnostic)
    bullets <- c(diagnostic$text, stats::setNames(advice, rep("i", length(advice))))
    rlang::exec(raise_warning, diagnostic$kind, as_bullets(bullets), !!!diagnostic$facts)
  }
}

# For the printout and the page. Spaces that kept a call on one line become plain ones.
tabulate_diagnostics <- function(diagnostics) {
  field <- function(read) vapply(diagnostics, function(x) paste(read(x), collapse = " "), "")
  new_table(list(
    kind = field(function(x) x$kind), text = field(function(x) x$text),
    remedy = gsub("\u00a0", " ", field(advice_of), fixed = TRUE)
  ))
}
