# The first step of reading: from a file to its cells. It knows nothing of votes.

# A list with a part for each sheet, or one for any other file. A part is a grid, or has a `tree`,
# the lists that JSON or Python describe.
read_cells <- function(file, request) {
  origin <- request$origin
  if (file.access(file, 4) != 0) {
    refuse(origin, "file", "Can't open {.val {file}}: check its permissions.")
  }
  dir.create(folder <- tempfile())
  on.exit(unlink(folder, recursive = TRUE))
  # R takes some names, such as "stdin", for something else than a file.
  path <- normalizePath(file)
  held <- unpack_file(path, folder, origin)
  if (held$format != "text") {
    return(read_workbook(held, folder, request$sheet, origin))
  }
  if (!is.null(request$sheet)) {
    refuse(origin, "argument", "{.val {file}} is not a workbook: leave out {.arg sheet}.")
  }
  decoded <- decode_bytes(read_bytes(held$path), request$encoding, origin)
  bytes <- decoded$bytes
  if (decoded$differ) {
    writeBin(bytes, held$path <- tempfile(tmpdir = folder))
  }
  start <- bytes_to_text(bytes, 32 * start_bytes)
  part <- if (has_bytes(start, "\\A(?:\\s|//.*|```json)*+(\\{\\s*+[\"'}/]|\\[\\s*+[]\\[{])")) {
    json_cells(bytes, origin)
  } else if (has_bytes(start, "(?m)^(?:(?:dis|ref)_videos|dataset_name) *+=")) {
    list(tree = parse_python(bytes, origin))
  } else if (has_bytes(start, "\\A\\s*+<(?:[?!]|[\\w:]++[^<>]*+>\\s*+<)")) {
    raise_foreign("XML or HTML", origin)
  } else {
    split_delimited(bytes, list(path = held$path, lasts = held$path == path), request$sep, origin)
  }
  part$notes <- decoded$notes
  list(part)
}
