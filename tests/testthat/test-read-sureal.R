videos <- function(...) {
  paste0("dis_videos = [", paste0("{", c(...), "}", collapse = ", "), "]")
}

test_that("contents, references and ref_score come along", {
  votes <- read_quietly(fixture_path("sureal.py"))
  expect_identical(unique(votes$content), c("park", "city"))
  expect_identical(unique(votes$stimulus[votes$is_reference]), "park_hi.mp4")
  expect_identical(unique(votes$ref_score), 5)
  skip_if_not_installed("jsonlite")
  expect_identical(read_quietly(fixture_path("sureal.json")), votes)
})

test_that("`os` is a list or a dictionary, with lists for repetitions", {
  expect_identical(
    read_lines(videos("'path': 'x', 'os': [[3, 2], None, 0.30000000000000004]")),
    c("1 x 3", "1 x 2", "3 x 0.3")
  )
  expect_identical(
    read_lines(videos("'path': 'x', 'os': {100000: 3, 'b': (1, 2)}")),
    c("100000 x 3", "b x 1", "b x 2")
  )
})

test_that("stimuli stay apart where their file names do not", {
  stimuli <- function(...) read_quietly(file_of(videos(paste0(c(...), ", 'os': [4]"))))$stimulus
  expect_identical(stimuli("'path': 'a/x'", "'path': 'b/x'"), c("a/x", "b/x"))
  expect_identical(stimuli("'path': 'x'", "'path': 'x'"), c("x#1", "x#2"))
  expect_identical(stimuli("'asset_id': 7", "'asset_id': 9"), c("7", "9"))
})

test_that("datasets that cannot be read as votes say why", {
  expect_refusal(read_lines(videos("'groundtruth': 3.5")), "parse", "Record 1")
  expect_refusal(read_lines(videos("'os': [1, 2]", "'os': [1]")), "parse", "record 2")
  expect_refusal(read_lines(videos("'os': {'a': 'x'}")), "score", "subject \"a\"")
  expect_refusal(read_lines(videos("'os': {('a', 2): 1}")), "choices", "read_choices()")
  lines <- c("ref_videos = [{'content_id': 0}]", videos("'content_id': 1, 'os': [1]"))
  expect_refusal(read_lines(lines), "parse", "no record for the content_id \"1\"")
})
