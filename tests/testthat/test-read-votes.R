test_that("each form gives the same votes", {
  skip_if_not_installed("jsonlite")
  forms <- c(
    "long.csv", "long-headerless.txt", "stimulus-rows.csv", "subject-rows.csv", "sureal.py",
    "sureal.json", "sujson.json"
  )
  for (form in forms) {
    votes <- expect_no_warning(read_quietly(fixture_path(form)))
    expect_identical(sort(spell_votes(votes)), sort(fixture_votes), label = form)
    expect_identical(as_votes(votes), votes)
  }
})

test_that("one message says what was taken for what", {
  messages <- capture_messages(read_votes(fixture_path("long.csv")))
  expect_length(messages, 1)
  said <- message_of(read_votes(fixture_path("long.csv")))
  expect_match(said, "11 votes by 3 subjects on 4 stimuli")
  expect_match(said, "\"Observer_ID\" for subject, \"FileName\" for stimulus")
  expect_match(said, "Dropped 1 row without a score")
})

test_that("files without a column for the subject are one subject each", {
  forms <- list(
    c("file,vote,time", "x.wav,4,1.5", "y.wav,2,2.5"), c("x.wav 4", "y.wav 2"),
    c("Subject: someone", "", "clip;rating", "x.wav;4", "y.wav;2"), c("x.wav,y.wav", "4,2"),
    c("2025-01-01,x.wav,4", "2025-01-01,y.wav,2")
  )
  for (lines in forms) {
    files <- c(file_of(lines, name = "ann.txt"), file_of(lines, name = "007.txt"))
    expect_identical(
      spell_votes(read_quietly(files)),
      c("ann x.wav 4", "ann y.wav 2", "007 x.wav 4", "007 y.wav 2")
    )
  }
  expect_refusal(read_votes(file_of(forms[[1]])), "column", "subject")
})

test_that("several files are stacked, and the name of the file can tell labs apart", {
  files <- c(
    file_of("user,file,vote", "1,x,4", name = "north.csv"),
    file_of("vote;observer;clip;room", "2;1;x;b", name = "south.csv")
  )
  expect_match(message_of(votes <- read_votes(files)), "1 repeated vote")
  expect_identical(votes$read_from, c("north", "south"))
  expect_identical(votes$room, c(NA, "b"))
  saved <- tempfile()
  utils::write.csv(votes, saved, row.names = FALSE, na = "")
  expect_identical(read_quietly(saved), votes)
  votes <- read_quietly(files, subject = c(read_from, tidyselect::any_of(c("user", "observer"))))
  expect_identical(votes$subject, c("north/1", "south/1"))
})

test_that("unnamed subjects of different files are different subjects", {
  files <- c(file_of("4,5", "2,1", name = "a.csv"), file_of("3,5", "2,2", name = "b.csv"))
  expect_identical(unique(read_quietly(files)$subject), c("a/1", "a/2", "b/1", "b/2"))
})

test_that("an error in one of several files names it", {
  files <- c(file_of("file,vote", "x,4"), file_of("file,vote", "x,?!", name = "bo.csv"))
  expect_refusal(read_votes(files), "score", "bo.csv")
  files <- c(file_of("file,hrc,vote", "x,1,4"), file_of("file,hrc,vote", "x,2,4", name = "b.csv"))
  expect_refusal(read_votes(files), "conflict", "condition")
})

test_that("a name is a file, never a command, a text or an address", {
  expect_refusal(read_votes("echo a,b,c"), "file", "Can't find")
  expect_refusal(read_votes("subject,stimulus,score\na,x,1"), "file", "Can't find")
  expect_refusal(read_votes(paste0("file://", file_of("1,2"))), "file", "Can't find")
  expect_refusal(read_votes(tempdir()), "file", "folder")
})

test_that("bad arguments are refused", {
  file <- fixture_path("long.csv")
  expect_refusal(read_votes(), "argument", "`file`")
  expect_refusal(read_votes(c(file, file)), "file", "twice")
  expect_refusal(read_votes(file, layot = "long"), "argument", "layot")
  expect_refusal(read_votes(file, layout = "tall"), "argument", "stimulus_rows")
  expect_refusal(read_votes(file, na = list()), "argument", "`na`")
  expect_refusal(read_votes(file, header = -1), "argument", "`header`")
  expect_refusal(read_votes(file, encoding = "no such"), "argument", "`encoding`")
  expect_refusal(read_votes(file, sheet = 1), "argument", "not a workbook")
})

test_that("real files give their counts", {
  skip_if_not_installed("jsonlite")
  skip_if_not_installed("readxl")
  size <- function(name, ...) {
    votes <- expect_no_warning(read_quietly(real_data_path("raw", name), ...))
    c(nrow(votes), length(unique(votes$subject)), length(unique(votes$stimulus)))
  }
  expect_equal(size("agh-long.csv"), c(4032, 24, 168))
  expect_equal(size("sujson-hdtv5.json"), c(4032, 24, 168))
  expect_equal(size("sureal-samviq.json"), c(551, 19, 29))
  expect_equal(size("itu-matrix.csv"), c(2053, 26, 79))
  expect_equal(size("itu-matrix-repeats.csv")[2:3], c(20, 30))
  expect_equal(size("webmushra.csv"), c(408, 17, 24))
  expect_equal(size("voicemos-headerless.txt"), c(2467, 45, 789))
  workbook <- real_data_path("raw", "vqeg-hdtv.xls")
  sheets <- expect_error(read_votes(workbook), class = "opinionscores_error_ambiguous")$candidates
  expect_identical(sheets, paste0("vqeghd", 1:6, "_raw"))
  for (i in 1:6) {
    votes <- read_quietly(workbook, sheet = sheets[i])
    tidy <- real_votes(paste0("vqeg-hdtv-", i))
    expect_identical(votes$score, tidy$score)
    expect_identical(votes$stimulus, tidy$stimulus)
  }
})

test_that("real tidy files read as read.csv() reads them, without a warning", {
  for (file in list.files(real_data_path("tidy"), full.names = TRUE)) {
    expected <- real_votes(tools::file_path_sans_ext(basename(file)))
    expect_equal(expect_no_warning(read_quietly(file)), expected, label = basename(file))
  }
})
