# Users' labels on axes and in legends, and figures as text.

# One line of about `width` characters at most for each label. Labels that differ stay different.
# Each step is taken only if those before it were not enough.
shorten_labels <- function(labels, width = 32) {
  labels <- as.character(labels)
  distinct <- unique(labels)
  short <- gsub("[[:cntrl:]]+", " ", ifelse(is.na(distinct), "NA", distinct))
  for (step in list(drop_shared_words, drop_implied_words, abbreviate_words, cut_apart)) {
    if (any(text_width(short) > width)) short <- step(short, width)
  }
  make.unique(short, sep = " #")[match(labels, distinct)]
}

name_pairs <- function(first, word, second, width) {
  short <- matrix(shorten_labels(c(first, second), width), ncol = 2)
  paste(short[, 1], word, short[, 2])
}

text_width <- function(text) {
  nchar(text, type = "width")
}

# Words that all labels share, such as a folder or a frame size, tell none of them apart.
drop_shared_words <- function(labels, ...) {
  pieces <- regmatches(labels, gregexpr("[[:alnum:]]+|[^[:alnum:]]+", labels))
  is_word <- function(text) grepl("[[:alnum:]]", text)
  count <- function(text, word) sum(text == word)
  shared <- Filter(
    function(word) all(vapply(pieces, count, 0, word) == count(pieces[[1]], word)),
    unique(pieces[[1]][is_word(pieces[[1]])])
  )
  short <- vapply(pieces, FUN.VALUE = "", function(text) {
    idle <- text %in% shared | !is_word(text)
    run <- cumsum(idle != c(FALSE, idle[-length(idle)]))
    runs <- vapply(split(text, run), paste, "", collapse = "")
    runs[unique(run) %in% run[text %in% shared] & nchar(runs) > 5] <- "..."
    paste(runs, collapse = "")
  })
  if (anyDuplicated(short) || !all(is_word(short))) labels else short
}

# Labels that begin with one word, such as a content's, need it only once: not the rest of its name.
drop_implied_words <- function(labels, ...) {
  first <- regmatches(labels, regexpr("^[^[:alnum:]]*[[:alnum:]]*", labels))
  rest <- stats::ave(substring(labels, nchar(first) + 1), first, FUN = function(rest) {
    if (length(rest) > 1) drop_shared_words(rest) else rest
  })
  paste0(first, rest)
}

# Letters go, and never digits, since a number that is cut reads as another. A word is cut in the
# same way in all labels, and only as far as no other word becomes the same.
abbreviate_words <- function(labels, width) {
  spaced <- trimws(gsub("[.]{3}", " ", labels))
  whole <- labels <- if (anyDuplicated(spaced)) labels else spaced
  places <- gregexpr("[A-Za-z][a-z]*", labels)
  found <- regmatches(labels, places)
  words <- short <- unique(unlist(found))
  for (size in 8:1) {
    in_long <- words %in% unlist(found[text_width(labels) > width])
    if (!any(in_long)) break
    cut <- ifelse(in_long, substr(short, 1, size), short)
    short <- ifelse(vctrs::vec_duplicate_detect(cut), short, cut)
    labels <- whole
    regmatches(labels, places) <- lapply(found, function(x) short[match(x, words)])
  }
  labels
}

# Cuts out the middle. Labels that this would make alike keep their first letters, and then the
# words in which they differ.
cut_apart <- function(labels, width) {
  short <- cut_middle(labels, width)
  kept <- width %/% 4
  for (alike in Filter(function(x) length(x) > 1, split(seq_along(short), short))) {
    rest <- drop_shared_words(substring(labels[alike], kept + 1))
    short[alike] <- paste0(strtrim(labels[alike], kept), cut_middle(rest, width - kept))
  }
  short
}

cut_middle <- function(labels, width) {
  long <- text_width(labels) > width
  text <- labels[long]
  # Chinese and Japanese characters are twice as wide as Latin ones.
  kept <- floor((width - 3) * nchar(text) / text_width(text))
  labels[long] <- paste0(
    substr(text, 1, ceiling(kept / 2)), "...", substring(text, nchar(text) - kept %/% 2 + 1)
  )
  labels
}

# Methods often differ only in the third digit, so the largest of the figures `among` gets four.
label_figures <- function(x, among = x) {
  largest <- max(abs(among), 0, na.rm = TRUE)
  if (largest < 1e-3 || largest > 1e6) {
    return(format(x, digits = 4, trim = TRUE))
  }
  sprintf("%.*f", as.integer(max(0, 3 - floor(log10(largest)))), x)
}

in_order_of_rows <- function(labels) {
  factor(labels, unique(labels))
}
