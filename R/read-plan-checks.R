# Signs that the columns of a wide table are not the subjects or stimuli that they were taken for.

diagnose_heads <- function(tops, roles) {
  name <- tops$splits
  if (length(name) > 0) {
    diagnose_split_subjects(
      unique(tops$columns[[name]]), "That row of the header is the column {name_some(name)}.",
      suggest_role("If it tells stimuli apart", "stimulus", c(roles$stimulus, name)),
      suggest_role("If it tells people apart", "subject", roles$subject)
    )
  }
}

diagnose_split_subjects <- function(occasions, remedy, ...) {
  text <- "The same subjects come again with each of {name_some(occasions)}, and were taken for
           different people."
  audit_warning("header", text, fill_in(remedy, parent.frame()), c(...))
}

# Where the rows say who voted, the columns are more likely questions than subjects.
diagnose_questions <- function(sides, request) {
  pattern <- paste0("^(", paste(usual_names$subject[[1]], collapse = "|"), ")\\b")
  is_panel <- function(x) is.character(x) && sum(tabulate(number_values(x)) > 1) >= 5
  names <- names(Filter(is_panel, sides[grepl(pattern, spaced_names(names(sides)))]))
  if (length(names) > 0 && request$layout != "stimulus_rows") {
    audit_warning(
      "pooled", "{name_some(names)} may say who voted, and the columns of votes may be questions.",
      "If so, give `subject`, `stimulus`, and the columns as `questions`.", suggest_long()
    )
  }
}

# Where the rows say what was played, a column of votes is not one stimulus all the way down.
diagnose_inputs <- function(sides, request) {
  is_played <- function(x, name) {
    x <- as_labels(utils::head(x, 200))
    length(unique(x[!is.na(x)])) > 1 && (startsWith(name, "Input.") || mean(is_media_name(x)) > 0.5)
  }
  names <- names(sides)[as.logical(Map(is_played, sides, names(sides)))]
  if (length(names) > 0 && request$layout != "subject_rows") {
    audit_warning(
      "pooled", "The rows differ in {name_some(names, 3)}, so a column may hold several stimuli.",
      "If so, give `stimulus` and `score`. If not, give `layout = \"subject_rows\"`."
    )
  }
}

# In a long table that was taken for wide, a label has many rows, and details such as its age.
diagnose_long <- function(table, votes, sides) {
  for (label in utils::head(sides$columns, 4)) {
    group <- number_values(label)
    is_detail <- function(x) !anyNA(x) && follows(x, group) && any(x != x[1])
    has_many <- max(group) > 1 && length(group) >= max(3 * max(group), 10) && length(votes) < 40
    details <- if (has_many) Filter(function(vote) is_detail(table$values[, vote]), votes)
    if (length(details) >= length(votes) / 8) {
      text <- "The values in {name_some(table$names[details])} only follow the labels of the rows,
               as details do, but were taken for votes."
      return(audit_warning("not_votes", text, name_the_votes, suggest_long()))
    }
  }
}

# Forms also ask for years, prices and the digits of a hearing test, under numbered names.
diagnose_figures <- function(table, votes, request) {
  values <- utils::head(table$values, 200)[, utils::head(votes, 200)]
  values <- values[!is.na(values) & !values %in% no_vote_codes]
  fits_no_scale <- isTRUE(mean(values > 100) > 0.5) && (min(values) > 100 || max(values) > 1000)
  if (fits_no_scale && is.null(request$scale)) {
    text <- "The numbers in {name_some(table$names[votes], 3)} run from {min(values)} to
             {max(values)}, which is no usual scale. They may not be votes."
    audit_warning("not_votes", text, "Say which hold votes with `score`, or give the `scale`.")
  }
}

# Names such as "Judge1Round2" or "ann_noise" as two rows of a header, if each start comes with each
# end in the columns that are `scored`.
halve_names <- function(tags, scored) {
  form <- "^(.+?)(?:[ _.-]+|(?<=[0-9]))(\\p{L}+[ _.-]?[0-9]*)$"
  fits <- scored & grepl(form, tags, perl = TRUE)
  halves <- lapply(c(header_start = "\\1", header_end = "\\2"), function(half) {
    ifelse(fits, sub(form, half, tags, perl = TRUE), tags)
  })
  if (any(fits) && are_fully_crossed(halves[[1]][fits], halves[[2]][fits])) halves
}

# Panels number their subjects alike, so one half must name an occasion or a question.
diagnose_halves <- function(halves, votes) {
  values <- lapply(halves, function(half) unique(half[votes]))
  names_people <- function(x) all(look_like_subjects(x) | look_like_initials(x))
  is_other <- vapply(values, function(x) {
    !names_people(x) && !any(names_panels(x)) && all(is_occasion_name(x) | !grepl("[0-9]", x))
  }, NA)
  if (any(is_other) && prod(lengths(values)) == length(votes)) {
    other <- max(which(is_other))
    diagnose_split_subjects(
      values[[other]], "The halves of these names are the columns {name_some(names(halves))}.",
      suggest_role("If they are the same people", "subject", names(halves)[-other]),
      suggest_role("If not", "subject", "header_1")
    )
  }
}

# Subjects agree: ITU-T P.913 expects each to correlate with the others by 0.75. In a small panel, a
# column without a name fails if it is significantly below that, and not significantly above 0.
# Named ones are people until they all fail.
diagnose_panel <- function(table, votes) {
  values <- stats::na.omit(utils::head(table$values[, utils::head(votes, 8), drop = FALSE], 1000))
  tags <- table$tags[votes]
  is_named <- in_numbered_family(tags) | look_like_subjects(tags)
  if (!length(votes) %in% 2:7 || nrow(values) < 10 || all(is_named)) {
    return(NULL)
  }
  others <- rowSums(values) - values
  z <- atanh(diag(suppressWarnings(stats::cor(values, others))))
  margins <- stats::qnorm(c(0.99, 0.95)) / sqrt(nrow(values) - 3)
  fails <- (z < atanh(0.75) - margins[1] & z < margins[2]) %in% TRUE
  if (all(fails) || any(fails & tags == "")) {
    kept <- if (all(fails)) as.list(votes) else list(votes[!fails])
    text <- "The numbers in {name_places(votes[fails], 'column', 7)} do not agree with the others as
             the votes of subjects do. They may be codes or measurements."
    audit_warning("not_votes", text, name_the_votes, flat_map(kept, function(columns) {
      lead <- paste("If the votes are only in", name_places(columns, "column", 7))
      suggest(lead, score = positions_as_code(columns), layout = deparse1("stimulus_rows"))
    }))
  }
}
