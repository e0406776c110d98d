# The words on a plot: titles of axes, and captions.

title_with_interval <- function(title, conf.level) {
  level <- if (!is.null(conf.level)) paste0(as_per_cent(conf.level), " ")
  paste0(title, ", with ", level, "confidence interval")
}

# A score's title says its unit, and its direction.
title_of_score <- function(table, name = if (better_of(table) == "lower") "Score" else "Quality") {
  remarks <- c(attr(table, "unit", exact = TRUE), paste(better_of(table), "is better"))
  paste0(name, " (", paste(remarks, collapse = ", "), ")")
}

title_of_intervals <- function(table, ...) {
  title_with_interval(title_of_score(table, ...), attr(table, "conf.level", exact = TRUE))
}

describe_bias <- function(table) {
  if (better_of(table) == "lower") "Lower scores are better, so a positive bias is severe."
}

title_of_order <- function(title, order, sort) {
  paste0(title, ", ", if (sort) order else "in the order given")
}

# What a plot cannot draw, it says underneath.
describe_omitted <- function(is_omitted, why, ...) {
  if (any(is_omitted)) paste0("Not shown: ", count_of(sum(is_omitted), ...), " ", why, ".")
}

describe_gaps <- function(rows, labels, one, many = paste0(one, "s")) {
  count <- function(lacking) count_of(length(unique(labels[lacking])), one, many)
  unscored <- is.na(rows$estimate)
  unbounded <- !unscored & is.na(rows$conf.low + rows$conf.high)
  c(
    if (any(unscored)) paste0("An estimate is missing for ", count(unscored), "."),
    if (any(unbounded)) paste0("A confidence interval is missing for ", count(unbounded), ".")
  )
}

is_predicted <- function(rows) {
  if ("conflict" %in% names(rows)) rows[["n"]] %in% 0 & !is.na(rows$estimate) else FALSE
}

is_conflict <- function(rows) {
  if (is.logical(rows[["conflict"]])) rows$conflict %in% TRUE else FALSE
}

describe_pooled <- function(rows) {
  c(
    if (any(is_predicted(rows))) "Hollow diamonds: predicted without votes.",
    if (any(is_conflict(rows))) "Rings: the stimulus's own votes contradict the prediction."
  )
}

caption_of <- function(...) {
  text <- c(...)
  labs(caption = if (length(text) > 0) paste(text, collapse = " "))
}
