n <- 20000
body <- paste(
  sprintf("%03d", 1:n %% 97), sprintf("clip%d", 1:n %/% 7), 1:n %% 5 + 0.5, 1:n %% 3, sep = ","
)
lines <- c("user,file,vote,room", body)

# What came of reading `lines` by fread() where it can, and by the splitter alone.
outcomes <- function(lines, ...) {
  both_ways(file_of(lines, ...))
}

test_that("fread() and the splitter agree on files that fread() can read", {
  late <- function(...) append(lines, c(...), n - 10)
  forms <- list(
    lines, c("A title", "", lines, "", ""), chartr(",.", ";,", lines), late("", ",,,"),
    late("NA,\"a \"\"b\"\", c\", 4 ,007"), late("a,x,NA,1", "a,y,Good,TRUE"), late(lines[1]),
    late("a,x,#DIV/0!,1"), c(lines, "Mean,,3.0", "The end"), late("Zoe\u0308,x,4,1")
  )
  for (form in forms) {
    read <- outcomes(form)
    expect_true(read$used_fread, label = paste(setdiff(form, lines)[1]))
    expect_identical(read$quick, read$slow)
  }
  read <- outcomes(lines, end = "\r\n")
  expect_true(read$used_fread)
  expect_identical(read$quick$subject, sprintf("%03d", 1:n %% 97))
})

test_that("what fread() would mend or skip is not lost", {
  rows <- c(
    "a,x,4,5,1", "a,\"x,4,1", "a,\"x\"y,4,1", "a,\"x\ny\",4,1", "a,x,4,1\rb,x,4,1", "a,x,0x4,1"
  )
  for (row in rows) {
    for (at in c(n / 2, n + 1)) {
      read <- outcomes(append(lines, row, at))
      expect_identical(read$quick, read$slow, label = row)
    }
  }
})

test_that("a column that is chosen for a label keeps its spelling", {
  file <- file_of(c(lines, "a,x,4,1.10", "a,x,4,1.1"))
  expect_identical(utils::tail(read_quietly(file, subject = room)$subject, 2), c("1.10", "1.1"))
  for (room in c("100000", "+1", "-0", "01", "-01", "NA")) {
    votes <- read_quietly(file_of(append(lines, paste0("a,x,4,", room), n / 2)), subject = "room")
    expect_identical(votes$subject, append(paste(1:n %% 3), room, n / 2 - 1))
  }
})

test_that("a file of many pieces is read whole, quoted or packed", {
  many <- c(lines[1], sub("(clip[0-9]+)", "\"\\1\"", rep(body, 6)))
  read <- outcomes(many)
  expect_true(read$used_fread)
  expect_identical(read$quick$score, rep(1:n %% 5 + 0.5, 6))
  packed <- gzfile(file <- tempfile(), "wb")
  writeLines(many, packed)
  close(packed)
  expect_identical(read_quietly(file), read$quick)
})

test_that("a fault deep in a large file is named by its row", {
  faulty <- append(lines, c("", "a,x,four,1"), 15000)
  expect_refusal(read_lines(faulty), "score", "row 15002, column 3")
})

test_that("zero bytes deep in a large file are refused", {
  bytes <- charToRaw(paste0(lines, "\n", collapse = ""))
  read <- outcomes(replace(bytes, 1e5 + 1:5e4, as.raw(0)))
  expect_false(read$used_fread)
  expect_identical(read$quick[1], "opinionscores_error_parse")
})

test_that("a large wide table is read by fread(), with labels as they are spelled", {
  withr::local_seed(1)
  scores <- matrix(sample(c(1:5, 2.5, NA), 1.5e5, TRUE), 1000)
  dimnames(scores) <- list(sprintf("%.3f", 1:1000 / 1000), paste0("s", 1:150))
  file <- tempfile()
  data.table::fwrite(data.frame(clip = rownames(scores), scores), file)
  read <- both_ways(file)
  expect_true(read$used_fread)
  expect_identical(read$quick, as_votes(scores))
  expect_identical(read$quick, read$slow)
})
