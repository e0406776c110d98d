lines <- c("subject,stimulus,score", "Zo\u00eb,caf\u00e9,4", "Bo,caf\u00e9,2")
expected <- c("Zo\u00eb caf\u00e9 4", "Bo caf\u00e9 2")

encoded <- function(text, encoding) {
  iconv(paste0(text, "\r\n", collapse = ""), "UTF-8", encoding, toRaw = TRUE)[[1]]
}

gzipped <- function(lines) {
  path <- tempfile()
  connection <- gzfile(path, "wb")
  writeLines(lines, connection, useBytes = TRUE)
  close(connection)
  readBin(path, "raw", file.size(path))
}

test_that("encodings, marked or not, give the same votes", {
  marked <- c(paste0("\ufeff", lines[1]), lines[-1])
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
    expect_identical(read_lines(encoded(marked, encoding)), expected, label = encoding)
  }
  expect_identical(read_lines(encoded(lines, "UTF-16LE")), expected)
  expect_identical(read_lines(encoded(lines, "CP1252")), expected)
  expect_match(message_of(read_votes(file_of(encoded(lines, "CP1252")))), "Windows-1252")
})

test_that("another code page warns until it is named", {
  name <- "\u0418\u0432\u0430\u043d"
  file <- file_of(encoded(c(lines[1], paste0(name, ",x,4")), "CP1251"))
  expect_warning(read_quietly(file), class = "opinionscores_warning_encoding")
  expect_identical(read_quietly(file, encoding = "CP1251")$subject, name)
  expect_refusal(read_votes(file, encoding = "UTF-8"), "parse", "line 2")
  python <- c("# -*- coding: cp1251 -*-", paste0("dis_videos = [{'os': {'", name, "': 4}}]"))
  expect_identical(read_quietly(file_of(encoded(python, "CP1251")))$subject, name)
})

test_that("mixed encodings and binary files are refused", {
  mixed <- c(encoded(lines, "UTF-8"), encoded(lines[2], "CP1252"))
  expect_refusal(read_lines(mixed), "parse", "line 4")
  expect_refusal(read_lines(c(encoded(lines, "UTF-8"), as.raw(0))), "parse", "line 4")
  expect_refusal(read_lines(as.raw(c(0xff, 0xfe, 0x61))), "parse", "UTF-16LE")
  expect_refusal(read_lines(raw()), "no_votes", "no votes")
})

test_that("any line ends will do", {
  for (end in list("\r\n", "\r", c("\n", "\r\n", "\r"), c("\n", "\n", ""))) {
    expect_identical(spell_votes(read_quietly(file_of(lines, end = end))), expected)
  }
})

test_that("gzip is unpacked, and refused when cut short", {
  expect_identical(read_lines(gzipped(lines)), expected)
  expect_identical(read_lines(c(gzipped(lines[1:2]), gzipped(lines[3]))), expected)
  # Members may differ in their headers, here in a flag and the time.
  second <- replace(gzipped(lines[3]), c(4, 5), as.raw(1))
  expect_identical(read_lines(c(gzipped(lines[1:2]), second)), expected)
  packed <- gzipped(c(lines[1], paste0(1:500, ",x,4")))
  for (size in c(3, 12, 400, length(packed) - 9, length(packed) - 1)) {
    expect_refusal(read_lines(packed[seq_len(size)]), "parse", "gzip")
  }
})
