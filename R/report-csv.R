# Tables as CSV, for the page and for the command.

is_text_column <- function(column) is.character(column) || is.factor(column)

# For a `spreadsheet`, labels are kept text, and a byte order mark says that the file is UTF-8.
write_table <- function(table, file, spreadsheet, digits = 15) {
  columns <- lapply(as.list(table), function(column) {
    if (is_text_column(column)) {
      text <- enc2utf8(as.character(column))
      if (spreadsheet) keep_as_text(text) else text
    } else if (is.double(column) && !is.object(column)) {
      signif(column, digits)
    } else {
      column
    }
  })
  names(columns) <- enc2utf8(if (spreadsheet) keep_as_text(names(table)) else names(table))
  data.table::fwrite(columns, file, bom = spreadsheet, eol = "\n", sep = ",", dec = ".", na = "")
  # Some versions of fwrite() take a short write for a whole one, so the lines are counted.
  text <- c(names(columns), unlist(Filter(is.character, columns), use.names = FALSE))
  n_breaks <- sum(charToRaw(paste(text[grepl("\n", text, fixed = TRUE)], collapse = "")) == 0x0a)
  n_lines <- sum(readBin(file, "raw", file.size(file)) == 0x0a)
  stopifnot("A table was cut short." = n_lines == 1 + nrow(table) + n_breaks)
}

# Quotes do not stop a spreadsheet from running a formula, or from reading "007" as 7 and "1-2" as a
# date. An apostrophe in front does.
keep_as_text <- function(text) {
  at_risk <- looks_like_formula(text) | looks_like_value(text)
  text[at_risk] <- paste0("'", text[at_risk])
  text
}

looks_like_formula <- function(text) {
  grepl("^[[:space:]]*[-=+@]|^[\t\r]", text)
}

# Whole numbers of up to 11 digits come back as they were written.
looks_like_value <- function(text) {
  month <- "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
  patterns <- c(
    number_or_date = "[$(]?[0-9.][0-9.,:/ -]*(e[-+]?[0-9]+|%|[)]|[ap]m)?",
    month_first = paste0(month, "[ ./-]?[0-9]+"), day_first = paste0("[0-9]+[ ./-]?", month),
    logical = "true|false"
  )
  whole <- paste0("^ *(", paste(patterns, collapse = "|"), ") *$")
  grepl(whole, text, ignore.case = TRUE) & !grepl("^(0|[1-9][0-9]{0,10})$", text)
}
