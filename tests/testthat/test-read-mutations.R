# Cuts the bytes short, or changes, removes, copies or adds a few of them.
mutate_bytes <- function(bytes) {
  at <- sample(length(bytes), 1)
  span <- at:min(at + sample(0:30, 1), length(bytes))
  syntax <- charToRaw("\"',;\t\n\r[]{}():=+-#\\. 09e")
  switch(sample(6, 1),
    bytes[seq_len(at)],
    bytes[-span],
    append(bytes, bytes[span], sample(length(bytes), 1)),
    append(bytes, sample(syntax, sample(3, 1)), at),
    replace(bytes, at, sample(syntax, 1)),
    replace(bytes, at, as.raw(sample(0:255, 1)))
  )
}

read_bytes <- function(bytes) {
  suppressWarnings(read_quietly(file_of(bytes)), classes = "opinionscores_warning")
}

# "read" for sound votes, "refused" for one of our errors, and otherwise what went wrong.
outcome_of_reading <- function(bytes) {
  tryCatch(
    {
      votes <- read_bytes(bytes)
      if (identical(as_votes(votes), votes)) "read" else "unsound votes"
    },
    opinionscores_error = function(error) "refused",
    error = conditionMessage,
    warning = conditionMessage
  )
}

text_fixtures <- function() {
  names <- list.files(fixture_path(""), "[.](csv|txt|py|json)$")
  lapply(setNames(nm = names), function(name) readBin(fixture_path(name), "raw", 1e5))
}

test_that("damaged files give votes or one of our errors, and both happen often", {
  skip_if_not_installed("jsonlite")
  withr::local_seed(1)
  outcomes <- unlist(lapply(text_fixtures(), function(original) {
    replicate(25, outcome_of_reading(mutate_bytes(mutate_bytes(original))))
  }))
  expect_length(outcomes[!outcomes %in% c("read", "refused")], 0)
  expect_gt(mean(outcomes == "read"), 0.2)
  expect_gt(mean(outcomes == "refused"), 0.2)
})

test_that("a changed digit in a score changes that vote, and no other", {
  skip_if_not_installed("jsonlite")
  files <- text_fixtures()
  for (name in names(files)) {
    bytes <- files[[name]]
    before <- read_bytes(bytes)$score
    # Some of the fours are in labels or syntax, where a change may be refused.
    changed <- lapply(which(bytes == charToRaw("4")), function(at) {
      after <- tryCatch(
        read_bytes(replace(bytes, at, charToRaw("3")))$score,
        opinionscores_error = function(error) NULL
      )
      if (length(after) == length(before) && sum(after != before) == 1) which(after != before)
    })
    expect_gt(length(unlist(changed)), 0, label = name)
    expect_identical(sort(unique(unlist(changed))), grep("4", before), label = name)
  }
})

test_that("a damaged large file loses no vote without a word, and both paths agree", {
  withr::local_seed(1)
  n <- 3000
  rows <- sprintf("%d,%s%d,%d", 1:n %% 30, strrep("c", 90), 1:n %/% 30, sample(5, n, TRUE))
  by_fread <- 0
  for (i in 1:20) {
    at <- sample(500:(n - 1), 1)
    damaged <- mutate_bytes(charToRaw(rows[at]))
    whole <- function(rows) charToRaw(paste0(rows, "\n", collapse = ""))
    before <- whole(c("user,file,vote", rows[seq_len(at - 1)]))
    read <- both_ways(file_of(before, damaged, whole(c("", rows[-(1:at)]))))
    by_fread <- by_fread + read$used_fread
    expect_identical(read$quick, read$slow)
    if (is.data.frame(read$quick)) {
      expect_true(all(rows[-at] %in% do.call(paste, c(read$quick[1:3], sep = ","))))
    }
  }
  expect_gt(by_fread, 10)
})
