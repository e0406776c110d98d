# The little of Python in which sureal's datasets are written. It is parsed, and nothing is run.
# Lists and dictionaries become unnamed and named lists, as they would from JSON.

# The value of each name that the text assigns.
parse_python <- function(bytes, origin) {
  check_limit(length(bytes), "python_bytes", "bytes of Python", origin)
  tokens <- python_tokens(bytes_to_text(bytes))
  check_limit(tokens$depth, "depth", "levels of nesting", origin)
  parser <- rlang::env(!!!tokens, at = 1L, origin = origin, assigned = rlang::new_environment())
  while (parser$kinds[parser$at] != "end") {
    parse_statement(parser)
  }
  warn_if(
    length(parser$doubled) > 0, "doubled",
    "A dictionary has the key {name_some(unique(parser$doubled))} twice. The last value counts.",
    i = "Put repeated votes in a list."
  )
  as.list(parser$assigned, all.names = TRUE)
}

# Each token's text, kind, line and value as a number or string, and the `depth` of the deepest
# brackets. Line ends count only outside brackets.
python_tokens <- function(text) {
  string <- function(quote) {
    gsub("Q", quote, "Q{3}(?:[^Q\\\\]++|\\\\.|Q(?!QQ))*+Q{3}|Q(?:[^Q\\\\\n]++|\\\\.)*+Q")
  }
  patterns <- c(
    space = "[ \t\f]++|\\\\\n|#[^\n]*+",
    string = paste0("[uUrR]?(?:", string("'"), "|", string("\""), ")"),
    number = "(?:[0-9]++[.]?[0-9]*+|[.][0-9]++)(?:[eE][-+]?[0-9]++)?",
    name = "[A-Za-z_][A-Za-z0-9_.]*+"
  )
  any_token <- paste0("(?s)", paste(patterns, collapse = "|"), "|[^\\x01-\\x7f]++|.")
  texts <- cut_text(text, any_token)
  kinds <- map_distinct(texts, function(texts) {
    kinds <- texts
    for (kind in names(patterns)) {
      kinds[grepl(paste0("(?s)^(?:", patterns[[kind]], ")\\z"), texts, perl = TRUE)] <- kind
    }
    kinds
  })
  lines <- cumsum(c(1L, map_distinct(texts, function(text) count_in_text(text, "\n"))))
  depth <- cumsum(kinds %in% c("[", "{", "(")) - cumsum(kinds %in% c("]", "}", ")"))
  keep <- which(kinds != "space" & !(kinds == "\n" & depth > 0))
  list(
    texts = c(texts[keep], "", ""), kinds = c(kinds[keep], "end", "end"),
    numbers = map_distinct(texts[keep], text_to_numbers),
    strings = map_distinct(texts[keep], python_strings),
    is_long = grepl("^[0-9]{16,}$", texts[keep], perl = TRUE),
    lines = c(lines[keep], rep(max(lines[keep], 1L), 2)), depth = diff(range(0, depth))
  )
}

refuse_token <- function(parser, wanted, at = parser$at) {
  found <- switch(parser$kinds[at],
    end = "the end of the file",
    "\n" = "the end of the line",
    name_some(strtrim(parser$texts[at], 40))
  )
  refuse(
    parser$origin, "parse",
    paste("Line {parser$lines[at]} has", as_bullets(found), "in place of {wanted}."),
    "The file is parsed, not run: it may hold only imports, comments, and assignments of numbers,
     strings, lists and dictionaries. Write the values out, or save the dataset as JSON."
  )
}

# Moves past the next token if it is of `kind`.
take_token <- function(parser, kind) {
  is_next <- parser$kinds[parser$at] == kind
  parser$at <- parser$at + is_next
  is_next
}

need_token <- function(parser, kind, wanted = name_some(kind)) {
  if (!take_token(parser, kind)) {
    refuse_token(parser, wanted)
  }
}

parse_statement <- function(parser) {
  first <- parser$texts[parser$at]
  if (first %in% c("import", "from")) {
    while (parser$kinds[parser$at] %in% c("name", ",", "*", "(", ")", ".")) {
      parser$at <- parser$at + 1L
    }
  } else if (parser$kinds[parser$at] == "name") {
    if (parser$kinds[parser$at + 1L] != "=" || !is_python_name(first)) {
      refuse_token(parser, "an assignment")
    }
    parser$at <- parser$at + 2L
    assign(first, parse_value(parser), parser$assigned)
  } else {
    # A string by itself is a comment.
    take_token(parser, "string")
  }
  if (parser$kinds[parser$at] != "end" && !take_token(parser, ";")) {
    need_token(parser, "\n", "the end of a statement")
  }
}

is_python_name <- function(name) {
  grepl("^\\w{1,255}$", name, perl = TRUE)
}

parse_value <- function(parser) {
  value <- parse_term(parser)
  while (is.character(value) && (parser$kinds[parser$at] == "string" || take_token(parser, "+"))) {
    more <- parse_term(parser)
    if (!is.character(more)) {
      refuse_token(parser, "a string", parser$at - 1L)
    }
    value <- paste0(value, more)
    check_limit(nchar(value, "bytes"), "string_bytes", "bytes in a joined string", parser$origin)
  }
  value
}

parse_term <- function(parser) {
  at <- parser$at
  parser$at <- at + 1L
  switch(parser$kinds[at],
    # A whole number of 16 digits is a label, and no double.
    number = if (parser$is_long[at]) parser$texts[at] else parser$numbers[at],
    string = parser$strings[at],
    name = parse_name(parser, parser$texts[at]),
    "-" = ,
    "+" = {
      need_token(parser, "number", "a number")
      parser$numbers[at + 1L] * if (parser$kinds[at] == "-") -1 else 1
    },
    "[" = parse_items(parser, "]"),
    "{" = parse_items(parser, "}"),
    "(" = {
      items <- parse_items(parser, ")")
      if (length(items) == 1 && parser$kinds[parser$at - 2L] != ",") items[[1]] else items
    },
    refuse_token(parser, "a value", at)
  )
}

parse_name <- function(parser, name) {
  if (name %in% c("True", "False")) {
    return(name == "True")
  }
  if (grepl("^(None|((np|numpy|math)[.])?(nan|NaN|NAN))$", name)) {
    return(NULL)
  }
  is_wrapper <- grepl("^(float|(np|numpy)[.](float|u?int|str)(_|8|16|32|64)?)$", name)
  if (is_wrapper && take_token(parser, "(")) {
    return(parse_wrapped(parser, name))
  }
  # A name for a list could be used twice in the next, and so on, doubling the size each time.
  value <- if (is_python_name(name)) parser$assigned[[name]]
  if (is.null(value) || is.list(value)) {
    refuse_token(parser, "a value, or the name of a string or number", parser$at - 1L)
  }
  value
}

# NumPy prints its numbers as "np.float64(3.0)".
parse_wrapped <- function(parser, name) {
  value <- parse_term(parser)
  is_text <- is.character(value) && grepl("float", name, fixed = TRUE)
  if (is.list(value) || (is_text && tolower(value) != "nan")) {
    refuse_token(parser, "a number")
  }
  need_token(parser, ")")
  if (!is_text) value
}

parse_items <- function(parser, closer) {
  items <- list()
  keys <- character()
  while (!take_token(parser, closer)) {
    if (closer == "}") {
      keys[length(keys) + 1L] <- parse_key(parser)
    }
    items[length(items) + 1L] <- list(parse_value(parser))
    if (parser$kinds[parser$at] != closer) {
      need_token(parser, ",", paste0("a comma or \"", closer, "\""))
    }
  }
  if (anyDuplicated(keys)) {
    last <- length(keys) + 1L - match(keys, rev(keys))
    parser$doubled <- c(parser$doubled, keys[!mapply(identical, items, items[last])])
    return(stats::setNames(items[unique(last)], unique(keys)))
  }
  if (closer == "}") stats::setNames(items, keys) else items
}

# The parts of a tuple, as in paired comparisons, are joined by tabs.
parse_key <- function(parser) {
  start <- parser$at
  key <- parse_value(parser)
  parts <- if (is.list(key) && parser$kinds[start] == "(") key else list(key)
  if (!all(vapply(parts, function(part) is.character(part) || is.numeric(part), NA))) {
    refuse_token(parser, "a string or a number", start)
  }
  need_token(parser, ":")
  spell <- function(part) if (is.numeric(part)) sprintf("%.15g", part) else part
  paste(vapply(parts, spell, ""), collapse = "\t")
}

python_strings <- function(tokens) {
  text <- sub("(?s)^[uUrR]?('''|\"\"\"|'|\")(.*)\\1\\z", "\\2", tokens, perl = TRUE)
  is_escaped <- grepl("(?s)^[uU]?['\"].*\\\\", tokens, perl = TRUE)
  replace(text, is_escaped, vapply(text[is_escaped], unescape_python, ""))
}

unescape_python <- function(text) {
  escapes <- "[0-7]{1,3}|x[[:xdigit:]]{2}|u[[:xdigit:]]{4}|U[[:xdigit:]]{8}|[\\\\'\"nt\n]"
  pieces <- cut_text(text, paste0("[^\\\\]++|\\\\(?:", escapes, ")?"))
  simple <- c("\\\\" = "\\", "\\'" = "'", "\\\"" = "\"", "\\n" = "\n", "\\t" = "\t", "\\\n" = "")
  is_code <- grepl("^\\\\[xuU0-7]", pieces)
  is_simple <- pieces %in% names(simple)
  codes <- strtoi(chartr("\\uU", "0xx", pieces[is_code]))
  letters <- intToUtf8(ifelse(codes %in% 0 | codes > 0x10ffff, NA, codes), multiple = TRUE)
  pieces[is_code] <- ifelse(is.na(letters), pieces[is_code], letters)
  pieces[is_simple] <- simple[pieces[is_simple]]
  paste(pieces, collapse = "")
}
