# Archives, and the formats that are named but not read.

file_marks <- c(
  gzip = "^1f8b", zip = "^504b0304", xls = "^d0cf11e0", "a MATLAB file" = "^4d41544c414220",
  "an SPSS file" = "^24464c3[23]", "a Parquet file" = "^50415231", "an HDF5 file" = "^89484446",
  "an SQLite database" = "^53514c69746520", "a file of R data" = "^(5244[58]...0a)?580a0000",
  "a NumPy array" = "^934e554d5059", "a PDF document" = "^255044462d",
  "an archive of bzip2, xz, 7z or RAR" = "^(425a683.314159|fd377a585a|377abcaf|526172211a)"
)

foreign_readers <- c(
  "a MATLAB file" = "R.matlab::readMat()", "an SPSS file" = "haven::read_sav()",
  "a Parquet file" = "arrow::read_parquet()", "an SQLite database" = "DBI::dbReadTable()",
  "a file of R data" = "readRDS()", "an OpenDocument sheet" = "readODS::read_ods()",
  "XML or HTML" = "xml2::read_xml()", "nested JSON" = "jsonlite::fromJSON()"
)

raise_foreign <- function(format, origin) {
  refuse(
    origin, "parse", "The file is {format}, which {.fn {origin$fun}} does not read.",
    "Open it with {c(stats::na.omit(foreign_readers[format]), 'another program')[1]}, make a data
     frame with a row for each answer, and give that to {.fn {sub('read', 'as', origin$fun)}}.",
    format = format
  )
}

# The `path` of what the file holds, unpacked into `folder`, and its `format`: "text", "xls" or
# "xlsx". An archive may hold one more, as a zip may hold a workbook.
unpack_file <- function(path, folder, origin, depth = 1) {
  check_limit(file.size(path), "bytes", "bytes", origin)
  format <- match_start(readBin(path, "raw", 8), file_marks) %||% "text"
  members <- if (format == "zip") list_zip(path, origin)
  if (any(endsWith(as.character(members$Name), "workbook.xml"))) {
    format <- "xlsx"
  }
  if (format %in% c("text", "xls", "xlsx")) {
    return(list(path = path, format = format))
  }
  if (!format %in% c("gzip", "zip") || depth > 2) {
    raise_foreign(if (format %in% c("gzip", "zip")) "an archive of archives" else format, origin)
  }
  to <- tempfile(tmpdir = folder)
  if (format == "zip") unpack_zip(path, members, to, origin) else unpack_gzip(path, to, origin)
  unpack_file(to, folder, origin, depth + 1)
}

raise_damaged <- function(what, origin) {
  refuse(origin, "parse", "The {what} is damaged or cut short.", "Copy or pack it again.")
}

list_zip <- function(path, origin) {
  members <- tryCatch(utils::unzip(path, list = TRUE), error = function(cause) {
    raise_damaged("workbook or zip file", origin)
  })
  members[!grepl("/$|^__MACOSX/|[.]DS_Store$", members$Name, useBytes = TRUE), ]
}

unpack_zip <- function(from, members, to, origin) {
  if ("content.xml" %in% members$Name) {
    raise_foreign("an OpenDocument sheet", origin)
  }
  refuse_if(
    nrow(members) != 1, "parse", "The zip has {count_and_name(valid_text(members$Name), 'file')}.",
    i = "Unpack it, and give the files that hold votes.", call = origin$call
  )
  check_limit(members$Length, "bytes", "bytes", origin)
  if (!identical(copy_unpacked(unz(from, members$Name), to, origin), members$Length)) {
    raise_damaged("zip file", origin)
  }
}

# R reads a gzip file that is cut short without a word. So a member of our own is added at its end,
# which comes out whole only if all before it were.
unpack_gzip <- function(from, to, origin) {
  seal <- charToRaw(strrep("\nend of the file", 4))
  sealed <- paste0(to, ".gz")
  file.copy(from, sealed, copy.mode = FALSE)
  output <- gzfile(sealed, "ab")
  writeBin(seal, output)
  close(output)
  size <- copy_unpacked(gzfile(sealed), to, origin) - length(seal)
  bytes <- if (isTRUE(size >= 0)) read_bytes(to)
  if (is.null(bytes) || !identical(bytes[size + seq_along(seal)], seal)) {
    raise_damaged("gzip file", origin)
  }
  writeBin(readBin(bytes, "raw", size), to)
}

# The number of bytes copied, or `NA` if the input is damaged.
copy_unpacked <- function(input, to, origin) {
  on.exit(close(input))
  output <- file(to, "wb")
  on.exit(close(output), add = TRUE)
  quietly <- function(code) tryCatch(code, warning = function(w) NA, error = function(e) NA)
  piece <- quietly(open(input, "rb"))
  size <- 0
  while (!identical(piece, NA) && length(piece <- quietly(readBin(input, "raw", 2^22))) > 0) {
    size <- size + length(piece)
    check_limit(size, "bytes", "bytes", origin)
    if (is.raw(piece)) writeBin(piece, output)
  }
  if (identical(piece, NA)) NA else size
}
