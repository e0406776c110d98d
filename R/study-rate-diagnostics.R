# The warnings of compare_rates(), and those that its table repeats when it is printed.

diagnose_curves <- function(curves, points, source) {
  misfit <- match(which(vapply(curves, `[[`, NA, "misfit")), points$curve)
  trend <- sum(centre_by(log(points$rate), points$curve) * source$sign * points$score)
  other <- opposite_of(source$better)
  where <- if (is.null(source$fit)) "give" else "read the votes with"
  warn_if(
    length(misfit) > 0, "not_rising",
    "Quality worsens with the rate, by more than its standard errors allow, in
     {count_and_name(name_curves(points)[misfit], 'curve')}.",
    i = if (trend < 0) sprintf('If %1$s scores are better, %2$s `better = "%1$s"`.', other, where),
    i = "A rising curve describes these poorly: see {.code autoplot(type = \"curves\")}.",
    i = if (!"resolution" %in% names(attr(points, "roles"))) {
      "If they mix resolutions, name that column with {.arg resolution}."
    }
  )
}

diagnose_rates <- function(table) {
  extended <- unique(table$content[!table$overall & table$n.extrapolated > 0])
  warn_if(
    length(extended) > 0, "extrapolated",
    "The curves hardly overlap in quality for {count_and_name(extended, 'content')}, so they were
     extended by straight lines.",
    as_bullets(rlang::set_names(utils::head(state_extrapolation(table), 3), "!")),
    i = "The column {.field rate.change.overlap} leaves these contents out."
  )
  lacking <- is.na(table$rate.low + table$quality.low)
  partial <- any(!table$overall & is.na(table$rate.change + table$quality.change))
  warn_if(
    any(lacking), "no_figure",
    "A change or its confidence interval is NA in {sum(lacking)} of {nrow(table)} row{?s}.",
    i = "The column {.field reason} says why, such as: {table$reason[lacking][1]}.",
    i = if (partial) "Each overall change holds only for contents like those that have it."
  )
}

# The columns that say what a row of the table compares.
rate_keys <- function(table) {
  roles <- attr(table, "roles", exact = TRUE)
  unname(roles[names(roles) %in% c("by", "within")])
}

# A sentence for each overall change that rests on extended curves, the most affected first.
state_extrapolation <- function(table) {
  needed <- c(rate_keys(table), "overall", "n.extrapolated", "rate.change", "rate.change.overlap")
  if (!all(needed %in% names(table))) {
    return(character())
  }
  row <- which(table$overall & table$n.extrapolated > 0)
  row <- row[order(-abs(table$rate.change - table$rate.change.overlap)[row], na.last = FALSE)]
  compared <- name_combinations(.subset(table, rate_keys(table)))
  sprintf(
    "Row %d (%s): %s rests on extended curves for %d of its contents. Without them it is %s.",
    row, compared[row], as_change(table$rate.change[row]), table$n.extrapolated[row],
    as_change(table$rate.change.overlap[row])
  )
}

#' @export
print.opinionscores_rates <- function(x, ...) {
  NextMethod()
  writeLines(strwrap(sprintf("! %s", state_extrapolation(x)), exdent = 2))
  invisible(x)
}
