# Excel workbooks, through readxl.

# A grid for each sheet that is asked for, or for each that is no chart.
read_workbook <- function(held, folder, sheet, origin) {
  check_package("readxl", "read Excel workbooks", call = origin$call)
  # readxl goes by the extension, and cannot open every path.
  path <- tempfile(tmpdir = folder, fileext = paste0(".", held$format))
  file.copy(held$path, path, copy.mode = FALSE)
  members <- if (held$format == "xlsx") list_zip(path, origin)
  check_limit(sum(members$Length), "sheet_bytes", "bytes of a workbook", origin)
  sheets <- in_workbook(readxl::excel_sheets(path), origin)
  targets <- if (!is.null(members)) in_workbook(sheet_targets(path, members), origin)
  is_chart <- grepl("chartsheets/", targets %||% "", fixed = TRUE)
  chosen <- if (is.null(sheet)) sheets[!is_chart] else choose_sheets(sheet, sheets, origin)
  lapply(match(chosen, sheets), function(at) {
    xml <- if (!is.null(members)) in_workbook(zip_member(path, members, targets[at]), origin)
    faults <- if (!is.null(xml)) inspect_sheet(xml, origin)
    grid <- sheet_grid(path, at, faults, origin)
    notes <- if (uncalculated %in% grid$top) "Some formulas have no value: save it from Excel."
    c(grid, list(notes = notes, sheet = sheets[at], has_siblings = length(sheets) > 1))
  })
}

in_workbook <- function(code, origin) {
  rlang::try_fetch(code, error = function(cause) {
    refuse(origin, "parse", "The file is not an Excel workbook that can be read.", c(
      "It may be damaged, locked with a password, or another kind of archive.",
      "Save it again as .xlsx or CSV."
    ), parent = cause)
  })
}

choose_sheets <- function(sheet, sheets, origin) {
  found <- match(sheet, if (is.character(sheet)) sheets else seq_along(sheets))
  if (anyNA(found)) {
    problem <- "The workbook has no sheet {name_some(sheet[is.na(found)])}."
    refuse(origin, "sheet", problem, "Its sheets are {name_some(sheets, 30)}.")
  }
  sheets[unique(found)]
}

# Cell by cell and from A1: readxl would guess a type for each column, skip empty rows at the top,
# and give a date as its serial number.
sheet_grid <- function(path, sheet, faults, origin) {
  columns <- in_workbook(
    suppressWarnings(readxl::read_excel(
      path, sheet,
      range = readxl::cell_limits(c(1, 1), c(NA, NA)), col_names = FALSE, col_types = "list",
      progress = FALSE, .name_repair = "minimal"
    )),
    origin
  )
  size <- pmax(dim(columns), c(max(faults$row, 0), max(faults$column, 0)))
  cells <- matrix("", size[1], size[2])
  cells[seq_len(nrow(columns)), seq_along(columns)] <- unlist(lapply(columns, sheet_text))
  cells[cbind(faults$row, faults$column)] <- tidy_cells(as.character(faults$text))
  new_grid(cells)
}

# Excel shows 15 digits of a number.
sheet_text <- function(cells) {
  is_date <- vapply(cells, is.object, NA)
  cells[is_date] <- format(.POSIXct(as.double(unlist(cells[is_date])), "UTC"))
  values_to_cells(cells, function(numbers) map_distinct(signif(numbers, 15), numbers_to_text))
}

uncalculated <- "=formula without a value"

# Checks the size of an .xlsx sheet before readxl fills it out to a rectangle. Returns the cells
# that readxl takes for empty: errors, and formulas that were never calculated.
inspect_sheet <- function(xml, origin) {
  xml <- gsub("(?<=<|</)\\w+:", "", xml, perl = TRUE, useBytes = TRUE)
  check_limit(count_in_text(xml, "</c>") / 4, "sheet_cells", "cells", origin)
  cell <- "c [^>]*+(?<!/)>"
  last_of_row <- paste0("<", cell, "(?=(?:[^<]++|<(?!/row>|", cell, "))*+</row>)")
  position <- cell_positions(xml_attribute(cut_text(xml, last_of_row), "r"))
  size <- vapply(position, max, 0, 0, na.rm = TRUE)
  check_grid_size(size[["row"]], size[["column"]], "sheet_cells", origin)
  formula <- "<f[^>]*+(?:(?<=/)>|>[^<]*+</f>)\\s*+(?:<v ?/>|<v></v>)?\\s*+</c>"
  faults <- cut_text(xml, paste0(
    "(?s)<c [^>]*\\bt=\"e\"[^>]*+(?<!/)>.*?</c>|<(?![^>]*\\bt=\"str\")", cell, "\\s*+", formula
  ))
  position <- cell_positions(xml_attribute(faults, "r"))
  text <- sub("(?s).*<v>([^<]*)<.*|.*", "\\1", faults, perl = TRUE)
  text[text == ""] <- uncalculated
  known <- !is.na(position$row)
  list(row = position$row[known], column = position$column[known], text = text[known])
}

zip_member <- function(path, members, name) {
  found <- which(endsWith(members$Name, name))[1]
  connection <- unz(path, members$Name[found], "rb")
  on.exit(close(connection))
  rawToChar(readBin(connection, "raw", members$Length[found]))
}

# Where in the zip each sheet is.
sheet_targets <- function(path, members) {
  tags <- function(member, name) {
    cut_text(zip_member(path, members, member), paste0("<(?:\\w+:)?", name, " [^>]*>"))
  }
  ids <- xml_attribute(tags("workbook.xml", "sheet"), "\\w+:id")
  links <- tags("workbook.xml.rels", "Relationship")
  sub("^/", "", xml_attribute(links, "Target")[match(ids, xml_attribute(links, "Id"))])
}

xml_attribute <- function(tags, name) {
  sub(paste0("(?s)^[^>]*?\\s", name, "=[\"']([^\"']*).*|.*"), "\\1", tags, perl = TRUE)
}

# "AB12" is row 12 and column 28.
cell_positions <- function(references) {
  references[!grepl("^[A-Z]{1,3}[1-9][0-9]*$", references)] <- NA
  column <- map_distinct(sub("[0-9]+", "", references), function(names) {
    digits <- lapply(strsplit(names, ""), match, LETTERS)
    vapply(digits, function(x) sum(x * 26^(rev(seq_along(x)) - 1)), 0)
  })
  list(row = as.double(sub("[A-Z]+", "", references)), column = column)
}
