# Several files or sheets, read one by one and stacked. A `reader`, of votes or of choices, has:
#
#   holds      what it reads, as a word
#   read       from the cells of one part and the request, a reading with `notes`
#   stack      from several readings and the origin, one
#   found_none whether an error says that a part holds nothing of the kind

read_files <- function(files, request, reader) {
  read_parts(files, label_files(files), request, reader, function(file, request) {
    parts <- read_cells(file, request)
    sheets <- vapply(parts, function(cells) cells$sheet %||% "", "")
    read_sheet <- function(sheet, request) {
      cells <- parts[[match(sheet, sheets)]]
      reading <- reader$read(cells, request)
      names_sheet <- isTRUE(cells$has_siblings) && is.null(request$part)
      said <- if (names_sheet) paste0("Read the sheet ", name_some(sheet), ".")
      replace(reading, "notes", list(c(said, cells$notes, reading$notes)))
    }
    if (is.null(request$sheet) && length(parts) != 1) {
      return(read_only_sheet(sheets, request, reader, read_sheet))
    }
    read_parts(sheets, sheets, request, reader, read_sheet)
  })
}

# The shortest of name, name with extension, and path that tells the files apart.
label_files <- function(paths) {
  names <- basename(paths)
  stems <- tools::file_path_sans_ext(names, compression = TRUE)
  enc2utf8(Find(function(labels) !anyDuplicated(labels), list(stems, names, paths)))
}

read_parts <- function(parts, labels, request, reader, read_one) {
  if (length(parts) == 1) {
    return(read_one(parts, request))
  }
  readings <- unname(Map(function(part, label) {
    request$part <- paste(c(request$part, label), collapse = "/")
    in_part(part, read_one(part, request), request$origin)
  }, parts, labels))
  notes <- unique(unlist(lapply(readings, `[[`, "notes")))
  if (length(notes) > 6) {
    notes <- c(notes[1:5], paste("Read one at a time to see", length(notes) - 5, "more remarks."))
  }
  replace(reader$stack(readings, request$origin), "notes", list(notes))
}

stack_columns <- function(tables) {
  named_columns(data.table::rbindlist(tables, use.names = TRUE, fill = TRUE))
}

# Names the file or sheet in an error from `code`, which keeps its class.
in_part <- function(part, code, origin) {
  rlang::try_fetch(code, opinionscores_error = function(cause) {
    cause$call <- NULL
    problem <- "Can't read {.val {part}}."
    refuse(origin, kind_of_error(cause), problem, suggestions = cause$suggestions, parent = cause)
  })
}

# A sheet with a faulty cell or an unclear layout must not be passed over.
read_only_sheet <- function(sheets, request, reader, read_sheet) {
  attempts <- lapply(sheets, function(sheet) {
    tryCatch(read_sheet(sheet, request), opinionscores_error = identity)
  })
  holds <- !vapply(attempts, reader$found_none, NA)
  if (sum(holds) == 1) {
    attempt <- attempts[[which(holds)]]
    if (inherits(attempt, "error")) in_part(sheets[holds], stop(attempt), request$origin)
    return(attempt)
  }
  candidates <- sheets[holds | !any(holds)]
  how_many <- if (any(holds)) "Several sheets hold" else "None of the sheets seems to hold"
  raise_ambiguous(
    paste(how_many, "{reader$holds}: {name_some(candidates, 30)}."),
    "Choose one or more with {.arg sheet}.", request$origin,
    flat_map(utils::head(candidates, 2), function(name) suggest("For one", sheet = deparse1(name))),
    candidates = candidates
  )
}
