# A note says what needs the user's attention. It is plain text, kept in a fit, so that the
# warning, the printout and the report all say the same.

new_note <- function(kind, text, remedy, warn = TRUE) {
  list(list(kind = kind, text = text, remedy = remedy, warn = warn))
}

raise_notes <- function(notes) {
  for (note in notes) {
    if (note$warn) {
      raise_warning(note$kind, c("{note$text}", i = "{note$remedy}"))
    }
  }
}

tabulate_notes <- function(notes) {
  fields <- c(kind = "kind", text = "text", remedy = "remedy")
  new_table(lapply(fields, function(field) vapply(notes, `[[`, "", field)))
}
