# What a file may hold, and the tools for its bytes and text that stay quick up to those limits.

# Stated on the help page of read_votes(), and chosen for a machine with 4 GB of memory. A table is
# "laid" out cell by cell if it is wide, or not regular enough for fread().
read_limits <- list(
  bytes = 5e8, json_bytes = 1e8, python_bytes = 2e7, sheet_bytes = 2.5e8, columns = 1e5,
  cells = 1e8, laid_cells = 2e7, sheet_cells = 5e6, json_values = 1e7, depth = 32,
  string_bytes = 1e5, counted_votes = 1e7
)

check_limit <- function(amount, limit, unit, origin) {
  refuse_if(
    amount > read_limits[[limit]], "limit",
    "The file is past the limit of {format_count(read_limits[[limit]])} {unit}.",
    i = "Check that it holds votes. If so, split it, or read it yourself for {.fn as_votes}.",
    call = origin$call
  )
}

check_grid_size <- function(rows, columns, limit, origin) {
  check_limit(columns, "columns", "columns", origin)
  check_limit(as.double(rows) * columns, limit, "cells", origin)
}

# The name of the first of `marks`, patterns of hexadecimal digits, that the `bytes` start with.
match_start <- function(bytes, marks) {
  start <- paste(utils::head(bytes, 8), collapse = "")
  Find(function(name) grepl(marks[[name]], start), names(marks))
}

read_bytes <- function(path) {
  readBin(path, "raw", file.size(path))
}

# The pieces of `text` that `pattern` matches, in linear time: by characters, R would count from
# the start of the text for each.
cut_text <- function(text, pattern) {
  Encoding(text) <- "bytes"
  found <- suppressWarnings(gregexpr(pattern, text, perl = TRUE, useBytes = TRUE))[[1]]
  if (found[1] < 0) {
    return(character())
  }
  pieces <- substring(text, found, found + attr(found, "match.length") - 1L)
  Encoding(pieces) <- "UTF-8"
  pieces
}

has_bytes <- function(text, pattern) {
  grepl(pattern, text, perl = TRUE, useBytes = TRUE)
}

count_in_text <- function(text, what) {
  nchar(text, "bytes") - nchar(gsub(what, "", text, fixed = TRUE, useBytes = TRUE), "bytes")
}

# Removes what nobody sees: spaces at the ends, byte-order marks, and the two ways to store an
# accent.
tidy_cells <- function(text) {
  text[is.na(text)] <- ""
  odd <- grep("[^!-~]", text, perl = TRUE, useBytes = TRUE)
  space <- "[\\s\\p{Z}\u200b\ufeff\u001a]"
  ends <- paste0("^", space, "++|(?<!", space, ")", space, "++$")
  text[odd] <- utf8::utf8_normalize(gsub(ends, "", text[odd], perl = TRUE))
  text
}
