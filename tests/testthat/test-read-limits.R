# Each test forbids the step that would take the memory, so that a late check fails it.
forbid <- function(name, env = parent.frame()) {
  local_swap(name, function(...) stop(name, "() was reached"), env)
}

lower_limit <- function(..., env = parent.frame()) {
  local_swap("read_limits", utils::modifyList(read_limits, list(...)), env)
}

test_that("a table past the limits is refused before its cells are built", {
  forbid("split_fields")
  forbid("read_regular")
  expect_refusal(read_lines(strrep("1,", 1e5), sep = ","), "limit", "100,000 columns")
  tall <- function(rows) c(strrep("1,", 9e4), rep("1,1", rows))
  expect_refusal(read_lines(tall(3000), sep = ","), "limit", "100,000,000 cells")
  expect_refusal(read_lines(tall(300), sep = ","), "limit", "20,000,000 cells")
})

test_that("a file past the limit of bytes is refused before it is read, packed or not", {
  lower_limit(bytes = 1000)
  forbid("read_bytes")
  lines <- rep("a,x,4", 1000)
  expect_refusal(read_lines(lines), "limit", "1,000 bytes")
  packed <- gzfile(file <- tempfile(), "wb")
  writeLines(lines, packed)
  close(packed)
  expect_lt(file.size(file), 1000)
  expect_refusal(read_votes(file), "limit", "1,000 bytes")
})

test_that("a sheet past the limit is refused before it is filled", {
  skip_if_not_installed("readxl")
  forbid("sheet_grid")
  expect_refusal(read_votes(fixture_path("far-cell.xlsx")), "limit", "5,000,000 cells")
})

test_that("JSON and Python past their limits are refused before they are parsed", {
  skip_if_not_installed("jsonlite")
  lower_limit(json_values = 10, python_bytes = 10)
  forbid("python_tokens")
  expect_refusal(read_lines("dis_videos = []"), "limit", "10 bytes of Python")
  # The parser would call these invalid.
  expect_refusal(read_lines(paste0("[[", strrep("1,", 20))), "limit", "10 values")
})
