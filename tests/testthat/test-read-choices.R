read_spelt <- function(lines, ..., name = "choices.csv") {
  spell_choices(suppressMessages(read_choices(file_of(lines, name = name), ...)))
}
rows <- c("rater,left,right,answer", "ann,x,y,left", "bo,y,x,right", "cy,x,z,same")
meant <- c("x > y", "y < x", "x = z")
wins <- c("a > b", "a > b", "a < b", "b > c")

test_that("the example file holds the example choices", {
  path <- system.file("extdata", "choices.csv", package = "opinionscores")
  expect_match(message_of(choices <- read_choices(path)), "Read 1,440 choices by 16 subjects")
  expect_identical(choices, lab_choices)
})

test_that("a row for each choice is read from any table", {
  expect_identical(read_spelt(rows), meant)
  expect_identical(read_spelt(c("subject,first,second,choice", "ann,x,y,first")), meant[1])
  expect_identical(read_spelt(c("Session 3", "", gsub(",", ";", rows))), meant)
  expect_identical(read_spelt(rows[-1], 1, 2, 3, 4, header = 0), meant)
  expect_identical(read_spelt(rows, rows = rater != "bo"), meant[-2])
  expect_identical(read_spelt(c(rows, "di,x,y,NA", "ed,x,y,")), meant)
  expect_identical(read_spelt(c("user,stim1,stim2,winner", "1,1.10,1.1,1.1")), "1.10 < 1.1")
  titled <- c("Session 3", rows, "di,x,y,perhaps")
  expect_refusal(read_spelt(titled), "answer", "\"perhaps\" in row 6")
  coded <- c(rows[1], "ann,x,y,1", "bo,y,x,2", "cy,x,z,0")
  expect_refusal(read_spelt(coded), "answer", "Nothing says")
  answers <- c("1" = "first", "2" = "second", "0" = "tie")
  expect_identical(read_spelt(coded, answers = answers), meant)
  skip_if_not_installed("jsonlite")
  record <- '{"judge": "ann", "model_a": "x", "model_b": "y", "winner": "model_b"}'
  expect_identical(read_spelt(c(record, record), name = "battles.jsonl"), rep("x < y", 2))
})

test_that("a workbook's empty sheet is passed over", {
  skip_if_not_installed("readxl")
  path <- test_path("fixtures", "choices-workbook.xlsx")
  expect_match(message_of(choices <- read_choices(path)), "Read the sheet \"d\"")
  expect_identical(spell_choices(choices), c("x > y", "y = x", "1.5 < x"))
  expect_refusal(read_choices(path, sheet = "empty"), "no_choices", "no choices")
})

test_that("files without a subject are one subject each", {
  files <- c(
    file_of(sub("^[a-z]*,", "", rows), name = "ann.csv"),
    file_of(",a,b", "a,0,1", "b,0,0", name = "bo.csv")
  )
  choices <- suppressMessages(read_choices(files))
  expect_identical(choices$subject, c("ann", "ann", "ann", "bo"))
  expect_identical(spell_choices(choices), c(meant, "a > b"))
  expect_refusal(read_choices(files[1]), "column", "If no one knows who chose")
})

test_that("a matrix of wins is read with its labels wherever they stand", {
  expect_identical(read_spelt(c(",a,b,c", "a,,2,0", "b,1,-,1", "c,0,0,0")), wins)
  expect_identical(read_spelt(c("c b a", "a 0 2 0", "b 1 0 1", "c 0 0 0")), wins)
  expect_identical(read_spelt(c("a,b,c", "0,2,0", "1,0,1", "0,0,0")), wins)
  expect_identical(read_spelt(c("a,0,2,0", "b,1,0,1", "c,0,0,0")), wins)
  expect_identical(read_spelt(c("0,2,0", "1,0,1", "0,0,0")), chartr("abc", "123", wins))
  expect_identical(read_spelt(c("loser/winner,a,b,c", "a,0,1,0", "b,2,0,0", "c,0,1,0")), wins)
  expect_length(read_spelt(c(",a,b", "a,0,\"1,000\"", "b,800,0")), 1800)
  expect_length(read_spelt(c(";a;b", "a;0,000;1,500", "b;2,500;0,000")), 4)
  expect_refusal(read_spelt(c(",a,b", "a,0,0.7", "b,0.3,0")), "wins", "not shares")
})

sureal_pairs <- function(os) {
  c(
    "ref_videos = [{'content_id': 0, 'content_name': 'park', 'path': 'x'}]", "dis_videos = [",
    sprintf("{'content_id': 0, 'path': '%s', 'os': {%s}},", c("x", "y", "z"), os), "]"
  )
}

test_that("sureal's paired datasets are read, each choice once", {
  os <- c("('ann', 1): 1, ('cy', 2): 0.5", "('ann', 0): 0, ('bo', 0): 1", "")
  expect_identical(read_spelt(sureal_pairs(os), name = "pairs.py"), c("x > y", "x = z", "x < y"))
  os[3] <- "('bo', 7): 1"
  expect_refusal(read_spelt(sureal_pairs(os), name = "pairs.py"), "parse", "record 3")
})

test_that("read_votes() sends each form of choices to read_choices()", {
  forms <- list(
    rows, c(",a,b,c", "a,0,2,0", "b,1,0,1", "c,0,0,0"), sureal_pairs("('ann', 1): 1"),
    c("observer,codec1,rate1,codec2,rate2,selected", "ann,av1,2,vp9,4,1", "bo,vp9,2,av1,4,2"),
    c("observer,condition_A,condition_B,is_A_selected", "a,x,y,1", "a,y,z,0"),
    c("judge,winner,loser", "a,x,y", "a,y,z"), c("subject,first,second,choice", "1,11,12,1"),
    c(paste(letters[1:6], collapse = ","), apply(3 - diag(3, 6), 1, paste, collapse = ","))
  )
  for (lines in forms) {
    expect_refusal(read_votes(file_of(lines)), "choices", "read_choices")
  }
})

test_that("pwcmp's file is read as its authors saved it", {
  path <- real_data_path("raw", "pwcmp-tmo.csv")
  known <- read.csv(real_data_path("choices", "tmo-video.csv"))
  choices <- suppressMessages(read_choices(path))
  expect_identical(c(choices[c("choice", "content")]), c(known[c("choice", "content")]))
  expect_refusal(read_votes(path), "choices", "read_choices")
})
