# From the bytes of a text file to those of UTF-8 text.

is_encoding <- function(x) {
  rlang::is_string(x) && nzchar(x) && !inherits(try(iconv("", x, "UTF-8"), TRUE), "try-error")
}

# The `bytes` in UTF-8, with lines that end in "\n" or "\r\n"; whether they `differ` from the file's
# in more than its byte-order mark; and `notes`, if the encoding had to be assumed.
decode_bytes <- function(bytes, encoding, origin) {
  encoding <- marked_encoding(bytes) %||% encoding %||% python_encoding(bytes)
  differ <- !is.null(encoding) && encoding != "UTF-8"
  if (!differ && core_is_plain_text(bytes)) {
    return(list(bytes = bytes, differ = FALSE))
  }
  if (differ) {
    bytes <- recode_bytes(bytes, encoding, origin)
  }
  zero <- grepRaw(as.raw(0), bytes, fixed = TRUE)
  refuse_if(
    length(zero) > 0, "parse", "The file is not text: line
     {count_in_text(rawToChar(readBin(bytes, 'raw', zero - 1)), '\\n') + 1L} has a zero byte.",
    i = "If a copy was interrupted, copy it again. Otherwise save it as CSV.", call = origin$call
  )
  text <- rawToChar(bytes)
  if (has_bytes(text, "\r(?!\n)")) {
    text <- gsub("\r\n?", "\n", text, perl = TRUE, useBytes = TRUE)
    differ <- TRUE
  }
  decoded <- if (validUTF8(text)) list(text = text) else decode_code_page(text, encoding, origin)
  text <- sub("^\\xef\\xbb\\xbf", "", decoded$text, perl = TRUE, useBytes = TRUE)
  list(bytes = charToRaw(text), differ = differ || !is.null(decoded$note), notes = decoded$note)
}

# The text of decoded bytes, or its start, cut at a whole character.
bytes_to_text <- function(bytes, size = length(bytes)) {
  text <- rawToChar(readBin(bytes, "raw", size))
  if (size < length(bytes)) {
    text <- iconv(text, "UTF-8", "UTF-8", sub = "")
  }
  text <- gsub("\r", "", text, fixed = TRUE, useBytes = TRUE)
  Encoding(text) <- "UTF-8"
  text
}

byte_order_marks <- c(
  "UTF-8" = "^efbbbf", "UTF-32LE" = "^fffe0000", "UTF-32BE" = "^0000feff", "UTF-16LE" = "^fffe",
  "UTF-16BE" = "^feff"
)

# Without a mark, UTF-16 has a zero for every other byte of most characters.
marked_encoding <- function(bytes) {
  is_zero <- utils::head(bytes, 200) == 0
  has_zeros <- function(at) length(is_zero) > 3 && mean(is_zero[at]) > 0.6 && !any(is_zero[!at])
  match_start(bytes, byte_order_marks) %||%
    if (has_zeros(c(FALSE, TRUE))) "UTF-16LE" else if (has_zeros(c(TRUE, FALSE))) "UTF-16BE"
}

# Python files may start with a line such as "# coding: cp1251".
python_encoding <- function(bytes) {
  start <- utils::head(bytes, 200)
  start <- rawToChar(start[start > 0 & start < 0x80])
  found <- regexec("^(#[^\n]*\n)?#[^\n]*coding[:=] *([-[:alnum:]]+)", start)
  name <- regmatches(start, found)[[1]][3]
  if (!is.na(name) && !grepl("^utf", name, ignore.case = TRUE) && is_encoding(name)) name
}

recode_bytes <- function(bytes, encoding, origin) {
  # Asked for raw output, some versions of iconv() hand back what they could not convert.
  text <- tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = function(cause) NA)
  refuse_if(
    is.na(text), "parse", "The file is not valid text in the encoding {encoding}.",
    i = "Check `encoding`, or save the file again as UTF-8.", call = origin$call
  )
  charToRaw(text)
}

# Nothing in a file tells one code page from another. The wrong one garbles labels, but keeps them
# apart.
decode_code_page <- function(text, declared, origin) {
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  is_valid <- validUTF8(lines)
  not_ascii <- "[^\\x01-\\x7f]"
  refuse_if(
    !is.null(declared) || sum(has_bytes(lines[is_valid], not_ascii)) >= sum(!is_valid), "parse",
    "The file is in UTF-8, except for {name_places(which(!is_valid), 'line')}.",
    i = "Retype the accented letters there, or give the file's `encoding`.", call = origin$call
  )
  decoded <- iconv(text, "CP1252", "UTF-8")
  warn_if(
    is.na(decoded) || has_bytes(text, paste0(not_ascii, "{4}")), "encoding",
    "The file is not in UTF-8, nor does it look like Windows-1252, so labels may be garbled.",
    i = "Name it in {.arg encoding}, such as {.val CP1251}."
  )
  list(
    text = if (is.na(decoded)) iconv(text, "latin1", "UTF-8") else decoded,
    note = "Took the encoding for Windows-1252. If labels look wrong, give `encoding`."
  )
}
