skip_if_not_installed("readxl")
workbook <- fixture_path("workbook.xlsx")

test_that("sheets are chosen by name or position", {
  expect_identical(spell_votes(read_quietly(workbook, sheet = "Long")), fixture_votes)
  expect_identical(spell_votes(read_quietly(workbook, sheet = 3)), fixture_votes)
  expect_identical(unique(read_quietly(workbook, sheet = 2:3)$read_from), c("Long", "Wide"))
  expect_refusal(read_votes(workbook, sheet = "Tall"), "sheet", "\"Notes\", \"Long\"")
})

test_that("the one sheet with votes is found, and several are listed", {
  expect_match(message_of(votes <- read_votes(fixture_path("workbook.xls"))), "sheet \"Votes\"")
  expect_identical(spell_votes(votes), fixture_votes)
  expect_refusal(read_votes(workbook), "ambiguous", "votes: \"Long\", \"Wide\", \"Error\" and")
})

test_that("errors and dates in cells are not scores", {
  expect_refusal(read_votes(workbook, sheet = "Error"), "score", "\"#DIV/0!\" in row 3, column 3")
  expect_refusal(read_votes(workbook, sheet = "Date"), "score", "\"2025-05-04\" in row 2, column 4")
})

test_that("rows and columns count from A1", {
  expect_refusal(read_votes(workbook, sheet = "Long", scale = c(1, 4)), "scale", "rows 4 and 6")
})

test_that("the content counts, not the name, and damage is refused", {
  bytes <- readBin(workbook, "raw", file.size(workbook))
  expect_identical(read_lines(bytes, sheet = "Wide"), fixture_votes)
  expect_refusal(read_lines(bytes[1:2000]), "parse", "workbook")
  expect_identical(read_quietly(file_of("user\tfile\tvote", "a\tx\t4", name = "a.xls"))$score, 4)
})
