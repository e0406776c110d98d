votes_by <- function(subject, score = 1) {
  as_votes(tibble::tibble(subject = subject, stimulus = "x", score = score))
}

test_that("numbers become labels in full, and stay apart", {
  expect_identical(
    votes_by(c(1e5, 1e15, 0.25, 1e-7, -3))$subject,
    c("100000", "1000000000000000", "0.25", "0.0000001", "-3")
  )
  expect_identical(votes_by(100000L)$subject, "100000")
  expect_length(unique(votes_by(c(0.3, 0.1 + 0.2))$subject), 2)
})

test_that("labels are UTF-8 whatever they were", {
  latin <- iconv("Zo\u00eb", "UTF-8", "latin1")
  expect_identical(Encoding(votes_by(latin)$subject), "UTF-8")
})

test_that("combined labels never collide", {
  parts <- c("a", "a/", "/a", "/", "\\", "a\\", "\\/", "a/a")
  x <- expand.grid(lab = parts, id = parts, stimulus = "x", score = 1)
  votes <- as_votes(x, subject = c(lab, id))
  expect_length(unique(votes$subject), nrow(x))
  expect_identical(votes$lab, x$lab)
})

test_that("scores in text or factors count by what they spell", {
  expect_identical(votes_by("a", factor(c("5", "2.5")))$score, c(5, 2.5))
  expect_refusal(votes_by("a", c("5", "good", "0x1")), "score", "\"0x1\" in row 3")
  expect_refusal(votes_by("a", TRUE), "score", "numbers")
  expect_refusal(votes_by("a", list(1, 2)), "column", "one value in each row")
})

test_that("a flag that is neither true nor false is refused", {
  x <- data.frame(subject = "a", stimulus = 1:2, score = 1, is_reference = c("1", "maybe"))
  expect_refusal(as_votes(x), "column", "\"maybe\" in row 2")
})

test_that("distinct values of long text are all found", {
  x <- c(rep(c("a", "b"), 6e5), "rare", NA)
  distinct <- index_values(x)
  expect_length(distinct$values, 4)
  expect_true(identical(distinct$values[distinct$index], x))
})
