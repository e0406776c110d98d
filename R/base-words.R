# Counts, labels and places as the phrases of a message.

# The first few of many labels or row numbers as one phrase: "a", "b" and 3 more.
name_some <- function(x, most = 5) {
  shown <- utils::head(x, most)
  shown <- if (is.numeric(shown)) {
    vapply(shown, format, "", scientific = FALSE)
  } else {
    quote_labels(shown)
  }
  if (length(x) > most) {
    shown <- c(shown, paste(length(x) - most, "more"))
  }
  last <- length(shown)
  if (last < 2) {
    return(paste(shown, collapse = ""))
  }
  paste(paste(shown[-last], collapse = ", "), "and", shown[last])
}

# "row 3", "rows 3 and 8", or places that are worded already.
name_places <- function(places, noun = NULL, most = 5) {
  if (!is.null(noun)) {
    return(paste0(noun, if (length(places) > 1) "s", " ", name_some(places, most)))
  }
  more <- length(places) - most
  paste(c(utils::head(places, most), if (more > 0) paste(more, "more")), collapse = "; ")
}

count_of <- function(n, one, many = paste0(one, "s")) {
  paste(format_count(n), if (n == 1) one else many)
}

# R warns if the mark between thousands is also the user's decimal mark.
format_count <- function(n) {
  format(n, big.mark = ",", decimal.mark = ".", scientific = FALSE, trim = TRUE)
}

# For example: 2 stimuli ("a" and "b"). Long labels are fewer, so that a warning stays short.
count_and_name <- function(labels, one, many = paste0(one, "s")) {
  fit_a_line <- cumsum(nchar(as.character(utils::head(labels, 5)), "bytes", keepNA = FALSE)) <= 60
  named <- name_some(labels, max(1, sum(fit_a_line)))
  paste0(count_of(length(labels), one, many), " (", named, ")")
}

count_stimuli <- function(labels) {
  count_and_name(labels, "stimulus", "stimuli")
}

# Anonymous votes have NA subjects.
count_subjects <- function(n) {
  if (is.na(n)) "unknown subjects" else count_of(n, "subject")
}

# `votes` words their count, for where it needs no noun.
describe_size <- function(n_votes, n_subjects, n_stimuli, votes = count_of(n_votes, "vote")) {
  paste(votes, "by", count_subjects(n_subjects), "on", count_of(n_stimuli, "stimulus", "stimuli"))
}

# Finished sentences as a cli template. Doubled braces keep users' text from being evaluated.
as_bullets <- function(sentences) {
  gsub("([{}])", "\\1\\1", sentences)
}

as_per_cent <- function(share) {
  paste0(format(100 * share, digits = 6), "%")
}

capitalise <- function(text) {
  paste0(toupper(substr(text, 1, 1)), substring(text, 2))
}

# A sentence from a template with cli's plurals, which may run over several lines.
fill_in <- function(template, .envir = parent.frame()) {
  as.character(cli::pluralize(gsub("\n +", " ", template), .envir = .envir))
}

quote_labels <- function(labels) {
  encodeString(as.character(labels), quote = "\"")
}
