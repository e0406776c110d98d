shown <- data.frame(rater = c("ann", "bo", "cy"), left = c("x", "y", "x"), right = c("y", "x", "z"))
meant <- c("x > y", "y < x", "x = z")
answered <- function(answer, name = "answer", ...) {
  shown[[name]] <- answer
  spell_choices(quiet_choices(shown, ...))
}

test_that("columns are found by their names, and one message says how", {
  shown$scene <- "park"
  shown$answer <- c("left", "right", "same")
  shown$response_time <- 1:3
  expect_match(message_of(choices <- as_choices(shown)), "\"left\" for first.*\"same\" as tie")
  expect_named(choices, c("subject", "first", "second", "choice", "content", "response_time"))
  expect_identical(expect_silent(as_choices(choices)), choices)
  expect_output(print(choices), "3 choices by 3 subjects among 3 conditions in 1 content")
  sides <- list(
    c("stim1", "stim2"), c("system_A", "system_B"), c("FirstClip", "SecondClip"),
    c("system1Id", "system2Id")
  )
  for (names in sides) {
    names(shown)[2:3] <- names
    expect_identical(spell_choices(quiet_choices(shown)), meant)
  }
})

test_that("an answer may be a side, a label or a word", {
  expect_identical(answered(c("first", "second", "tie")), meant)
  expect_identical(answered(factor(c("A", "B", "No preference"))), meant)
  expect_identical(answered(c("model_a", "model_b", "tie (bothbad)"), "winner"), meant)
  expect_identical(answered(c("Left is much better", "the right one", "Equal")), meant)
  expect_identical(answered(c("x", "x", "draw"), "selected"), meant)
  expect_refusal(answered(c("left", "right", "banana")), "answer", "\"banana\" in row 3")
  expect_refusal(answered(c("left", "left is worse", "same")), "answer", "row 2")
  expect_refusal(answered(c("x", "x", "y")), "answer", "row")
})

test_that("a numeric code is read only if the header or `answers` says which way it runs", {
  for (codes in list(c(1, 0, 1), c(1, 2, 0), c(-1, 1, 0), c(TRUE, FALSE, TRUE))) {
    expect_refusal(answered(codes, "choice"), "answer", "Nothing says which stimulus")
  }
  expect_refusal(answered(c(1, 0, 1), "left_not_chosen"), "answer", "Nothing says")
  expect_identical(answered(c(1, 0, 0.5), "is_left_selected"), meant)
  expect_identical(answered(c(FALSE, TRUE, NA), "right_wins"), meant[1:2])
  codes <- c("1" = "first", "2" = "second", "0" = "tie")
  expect_identical(answered(c("1.0", "2", "0"), answers = codes), meant)
  expect_identical(answered(c("left", "right", "skip"), answers = c(skip = NA)), meant[1:2])
  expect_refusal(answered(c(1, 2, 3), answers = codes), "answer", "\"3\" in row 3")
  expect_refusal(answered(c(1, 2, 0), answers = c("1" = "left")), "argument", "`answers` must")
})

test_that("sides follow the columns' names when the columns are swapped", {
  swapped <- c("y < x", "x > y", "z = x")
  expect_identical(answered(c("left", "right", "same"), first = right, second = left), swapped)
  expect_identical(answered(c(1, 0, 0.5), "left_wins", first = right, second = left), swapped)
  own <- c("first", "second", "tie")
  expect_identical(answered(own, "choice", first = right, second = left), swapped)
})

test_that("labels that could be sides are not guessed", {
  ab <- data.frame(subject = 1:2, first = c("A", "B"), second = c("B", "A"), choice = "A")
  expect_identical(spell_choices(quiet_choices(ab)), c("A > B", "B < A"))
  worded <- transform(ab, choice = "System A")
  expect_refusal(as_choices(worded), "ambiguous", "could be labels or sides")
  expect_identical(spell_choices(quiet_choices(worded, answers = "label")), c("A > B", "B < A"))
  names(ab)[2:3] <- c("sample_a", "sample_b")
  expect_refusal(as_choices(ab), "ambiguous", "could be labels or sides")
  expect_identical(quiet_choices(ab, answers = "label")$choice, c("first", "second"))
  expect_identical(quiet_choices(ab, answers = c(A = "first"))$choice, c("first", "first"))
  numbered <- data.frame(subject = 1:2, first = 1:2, second = 2:1, choice = 1:2)
  expect_refusal(as_choices(numbered), "ambiguous", "could be labels or sides")
  numbered[2:4] <- numbered[2:4] + 10
  expect_identical(spell_choices(quiet_choices(numbered)), c("11 > 12", "12 > 11"))
})

test_that("a column that seems to name the worse stimulus is doubted", {
  expect_warning(
    answered(c("x", "x", "z"), "worse", choice = worse),
    class = "opinionscores_warning_direction"
  )
})

test_that("several columns name a stimulus, and winner and loser need no answer", {
  parts <- data.frame(
    subject = "ann", codec1 = "av1", rate1 = 2, codec2 = "vp9", rate2 = 4, choice = "second"
  )
  expect_refusal(as_choices(parts), "ambiguous", "(parts, first = rate1, second = rate2)")
  choices <- as_choices(parts, first = c(codec1, rate1), second = c(codec2, rate2))
  expect_identical(spell_choices(choices), "av1/2 < vp9/4")
  expect_refusal(as_choices(parts, first = c(codec1, rate1), second = codec2), "column", "equally")
  duels <- data.frame(judge = 1:2, loser = c("x", "y"), winner = c("y", "z"))
  expect_identical(spell_choices(quiet_choices(duels)), c("y > x", "z > y"))
})

test_that("ties that stand in a column of their own are read", {
  duels <- data.frame(judge = 1:2, winner = "x", loser = "y", draw = c(FALSE, TRUE))
  expect_match(message_of(choices <- as_choices(duels)), "1 tie from \"draw\"")
  expect_identical(spell_choices(choices), c("x > y", "x = y"))
  shown$left_wins <- c(1, 0, 0)
  for (other in list(list(winner_tie = c(0, 0, 1)), list(right_wins = c(0, 1, 0)))) {
    expect_identical(spell_choices(quiet_choices(cbind(shown, other), choice = left_wins)), meant)
  }
  # Answers that can tell of a tie are not overruled.
  drawn <- cbind(shown[1:3], answer = c("left", "right", "same"), draw = 1)
  expect_identical(spell_choices(quiet_choices(drawn)), meant)
})

test_that("an unused column that changes what the rows mean is doubted", {
  shown$answer <- c("left", "right", "same")
  doubt <- function(x) {
    text_of(expect_warning(quiet_choices(x), class = "opinionscores_warning_unused_column"))
  }
  expect_match(doubt(cbind(shown, count = c(12, 3, 5))), "count seems to count")
  twice <- rbind(shown, shown)
  expect_match(doubt(cbind(twice, criterion = rep(1:2, each = 3))), "repetitions of one question")
  sentences <- cbind(twice, utterance_id = rep(1:2, each = 3))
  said <- function(...) paste(capture_messages(as_choices(sentences, ...)), collapse = "")
  expect_match(said(), "not taken for the content")
  expect_no_match(said(content = NULL), "not taken for the content")
  expect_no_warning(quiet_choices(cbind(shown, n = 1:3)))
  expect_no_warning(quiet_choices(cbind(twice, question = 1:6)))
})

test_that("the correct answer is not taken for the subject's", {
  expect_refusal(answered("left", "correct_answer"), "column", "`choice`")
})

test_that("a table of wins runs as its dimensions are named", {
  duels <- data.frame(winner = c("a", "a", "b"), loser = c("b", "b", "a"))
  for (wins in list(table(duels), table(rev(duels)))) {
    expect_identical(spell_choices(quiet_choices(wins)), c("a > b", "a > b", "a < b"))
  }
})

test_that("a matrix of wins becomes choices by unknown subjects", {
  wins <- rbind(a = c(b = 2.5, a = NA), b = c(0, 1.5))
  choices <- quiet_choices(wins)
  expect_identical(spell_choices(choices), c("a > b", "a > b", "a < b", "a = b"))
  expect_identical(choices$subject, rep(NA_character_, 4))
  expect_refusal(as_choices(wins / 7), "wins", "whole choices")
  expect_refusal(as_choices(rbind(c(0, 7), c(NA, 0))), "wins", "losses are not known")
  expect_refusal(as_choices(-wins), "wins", "[b, a]")
  expect_refusal(as_choices(matrix(1, 2, 2)), "wins", "against itself")
  expect_refusal(as_choices(rbind(c(0, 1e12), c(1, 0))), "wins", "20 million")
  expect_refusal(as_choices(rbind(a = c(a = 0, c = 1), b = 1:0)), "label", "each stimulus once")
})

test_that("what is missing is named", {
  shown$answer <- c("left", NA, "right")
  expect_match(message_of(as_choices(shown)), "Dropped 1 row without an answer")
  expect_refusal(as_choices(shown[-1]), "column", "If no one knows who chose")
  expect_identical(quiet_choices(shown, subject = NULL)$subject, rep(NA_character_, 2))
  expect_refusal(as_choices(shown[0, ]), "no_choices", "no choices")
  expect_refusal(as_choices(shown[2, ]), "no_choices", "no choices")
  shown$right[3] <- ""
  expect_refusal(as_choices(shown), "label", "row 3")
  expect_refusal(as_choices(lab_votes), "argument", "fit_scores")
  expect_refusal(as_choices("file.csv"), "argument", "read_choices")
})
