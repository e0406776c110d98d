file_of_scores <- function(scores) {
  file_of("user,file,vote", paste0(seq_along(scores), ",x,", scores))
}

test_that("a value that looks like a code for no vote warns until it is settled", {
  for (code in c(-1, 0, 9, 99, -99, 999)) {
    file <- file_of_scores(c(1:5, code))
    warning <- expect_warning(read_quietly(file), class = "opinionscores_warning_code")
    expect_match(text_of(warning), paste0("read_votes(file, na = ", code, ")"), fixed = TRUE)
    expect_identical(expect_no_warning(read_quietly(file, na = code))$score, c(1, 2, 3, 4, 5))
    expect_no_warning(read_quietly(file, scale = c(-100, 1000)))
  }
  file <- file_of_scores(c(-1, 0, 40, 100))
  expect_warning(read_quietly(file), class = "opinionscores_warning_code")
})

test_that("the same values on a scale that holds them do not warn", {
  for (scores in list(0:100, -3:3, -1:1, 0:10, 1:9, 0:1, -100:100, c(0, 0.4, 3.3, 5), c(35, 99))) {
    expect_no_warning(read_quietly(file_of_scores(scores)))
  }
})

test_that("scores that look like means warn", {
  rows <- c("a,x,3.25", "b,x,3.25", "a,y,1.5", "b,y,1.5")
  expect_warning(read_lines(c("user,file,vote", rows)), class = "opinionscores_warning_mean")
  expect_warning(read_lines(c("user,file,MOS", rows[2:3])), class = "opinionscores_warning_mean")
  expect_no_warning(read_lines(c("user,file,MOS", "a,x,3", "b,x,4")))
  expect_no_warning(read_lines(c("user,file,vote", "a,x,5", "b,x,5")))
})

test_that("repeated votes, and labels that look alike are pointed out", {
  file <- file_of("user,file,vote", "a,x,4", "a,x,3", "A,x,3")
  said <- message_of(read_votes(file))
  expect_match(said, "1 repeated vote")
  expect_match(said, "\"a\" and \"A\" as different subjects")
  sparse <- file_of("user,file,vote", paste0(c(1:20, 1:3), ",x", c(1:20, 1:3), ",4"))
  expect_match(message_of(read_votes(sparse)), "3 repeated votes")
})

test_that("whole scores on which many subjects all agree are doubted", {
  lines <- c("user,video,rate", paste(rep(1:12, each = 3), c("x", "y", "z"), 1:3, sep = ","))
  expect_warning(read_lines(lines), class = "opinionscores_warning_mean")
})

test_that("labels that differ only in the form of a character are named", {
  lines <- c("File,SRC,Ann Lee,Bo Ek", "a.mp4,park,4,5", "b.mp4,\uff50ark,2,1", "c.mp4,sea,3,3")
  expect_match(message_of(read_votes(file_of(lines))), "as different contents", fixed = TRUE)
  lines <- c("subject,stimulus,score", "Ann Lee,a,4", "Ann\u00a0Lee,b,2")
  expect_match(message_of(read_votes(file_of(lines))), "Ann<no-break space>Lee", fixed = TRUE)
  votes <- data.frame(subject = "a", stimulus = 1:2, score = 4:5, condition = c("x y", "x\u00a0y"))
  expect_warning(as_votes(votes), class = "opinionscores_warning_lookalike")
})
