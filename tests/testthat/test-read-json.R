skip_if_not_installed("jsonlite")

test_that("a list of records is a long table", {
  json <- '[{"user": "007", "wav": "NaN", "rating": 4}, {"wav": "x", "user": 1e5, "rating": 2.5},
    {"user": "a", "wav": "x", "rating": NaN, "more": [1]}]'
  expect_identical(read_lines(json), c("007 NaN 4", "100000 x 2.5"))
})

test_that("other JSON is refused", {
  expect_refusal(read_lines('{"a": 1}'), "parse", "nested JSON")
  expect_refusal(read_lines('{"dis_videos": [{"os": [1,'), "parse", "not valid JSON")
  expect_refusal(read_lines(strrep("[", 1e5)), "limit", "32 levels")
})
