test_that("usual names are found in any spelling, and one message tells", {
  spellings <- list(
    c("Tester_id", "PVS", "Vote"), c("WorkerId", "Input.audio_url", "Answer.rating"),
    c("LISTENER", "wav file", "Score (1-5)"), c("participantName", "videoName", "quality_rating"),
    c("judge no.", "Filename", "OpinionScore"), c("user", "item", "rating"),
    c("nameListener", "clip", "ACRScore")
  )
  for (names in spellings) {
    x <- stats::setNames(data.frame("a", "x", 4), names)
    x[c("subject_age", "rating_time", "vote_id", "video_duration")] <- 1
    said <- message_of(votes <- as_votes(x))
    expect_match(said, paste0("\"", names[3], "\" for score"), fixed = TRUE)
    expect_identical(spell_votes(votes), "a x 4")
  }
})

test_that("columns are chosen by bare name, string, position or variable", {
  x <- data.frame(who = "a", what = "x", n = 4, score = 9)
  name <- "what"
  votes <- expect_silent(as_votes(x, who, tidyselect::all_of(name), score = 3))
  expect_identical(votes, as_votes(x, "who", "what", "n"))
  expect_identical(spell_votes(votes), "a x 4")
  expect_identical(votes$score_original, 9)
  expect_refusal(as_votes(x, subject = nobody), "column", "\"who\", \"what\"")
  expect_refusal(as_votes(x, who, what, c(n, score)), "column", "one column")
})

test_that("a missing or doubtful column is an error that shows the call", {
  ratings <- data.frame(user = "a", thing = "x", rating = 4)
  expect_refusal(as_votes(ratings), "column", "Say which to take with `stimulus`")
  ratings$vote <- 3
  expect_refusal(
    as_votes(ratings, stimulus = thing), "ambiguous",
    "as_votes(ratings, stimulus = thing, score = rating)"
  )
})

test_that("of two columns that say the same, the one in words is taken", {
  x <- data.frame(user = "a", pvs_id = 1:2, file = c("x", "y"), vote = 4)
  expect_identical(suppressMessages(as_votes(x))$stimulus, c("x", "y"))
})

test_that("a content and a condition make a stimulus, and NULL turns a role off", {
  x <- data.frame(user = "a", src = "park", hrc = 1:2, vote = 4)
  expect_identical(suppressMessages(as_votes(x))$stimulus, c("park/1", "park/2"))
  votes <- suppressMessages(as_votes(x, stimulus = hrc, content = NULL))
  expect_named(votes, c("subject", "stimulus", "score", "src"))
})

test_that("a score of something else does not outrank the vote", {
  for (other in c("confidence_rating", "vmaf_score")) {
    x <- data.frame(user = c("a", "b"), clip = "x", response = 4:5)
    x[[other]] <- 1:2
    expect_identical(suppressMessages(as_votes(x))$score, c(4, 5))
  }
})

test_that("with two roles known, a weaker sign finds the third", {
  read <- function(header) read_lines(c(header, "a,x,4", "a,y,2", "b,x,5", "b,y,1"))
  headers <- c(
    "WorkerId,Input.audio_url,Answer.naturalness", "participant,movie,slider.response",
    "user,clip,score1", "name,clip,rating", "listener,condition,vote", "subject,src,score"
  )
  for (header in headers) {
    expect_identical(read(header), c("a x 4", "a y 2", "b x 5", "b y 1"), label = header)
  }
  expect_refusal(read("user,clip,response_time"), "column", "for the score")
  expect_refusal(read_lines(c("name,file,score", "x,x.wav,4", "y,y.wav,2")), "column", "subject")
  twice <- c("listener,condition,take,vote", "a,x,1,4", "a,x,2,2", "b,y,1,5", "b,x,2,1")
  expect_refusal(read_lines(twice), "column", "for the stimulus")
})

test_that("a sample that went through each system is a stimulus in each", {
  x <- expand.grid(listener = c("a", "b"), system = c("A", "B"), utterance = c("u", "v"))
  x$score <- 1:8
  votes <- suppressMessages(as_votes(x))
  expect_identical(votes$stimulus, paste0(x$utterance, "/", x$system))
  expect_identical(votes$content, as.character(x$utterance))
  expect_refusal(as_votes(x, stimulus = utterance), "conflict", "only one value")
  x$system <- ifelse(x$listener == "a", "Linux", "Windows")
  expect_refusal(as_votes(x), "conflict", "condition = NULL")
})
