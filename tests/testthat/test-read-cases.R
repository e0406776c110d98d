# Invented files in the shapes of real ones. `truth` has the votes, subjects, stimuli and mean score
# that each was made with.
case_path <- function(name) test_path("fixtures", "cases", name)
usual <- c(20, 4, 5, 2.85)

test_that("files of crowd and survey tools are read without a warning", {
  skip_if_not_installed("jsonlite")
  skip_if_not_installed("readxl")
  truth <- list(
    flat_voters.csv = c(288, 12, 24, 0.375), turk_several_clips.csv = c(12, 4, 5, 3),
    counts_per_category.csv = c(100, NA, 5, 2.91), survey_long_header.csv = c(56, 4, 14, 3.0179),
    survey_list_column.csv = usual, word_then_text.csv = usual, other_scale_words.csv = usual,
    list_in_cell.csv = usual, records.jsonl = usual, chart_sheet.xlsx = c(4, 2, 2, 3)
  )
  for (name in names(truth)) {
    expect_no_warning(votes <- read_quietly(case_path(name)))
    expect_equal(count_votes(votes), truth[[name]], label = name)
  }
})

test_that("a file in doubt asks, and shows a call that gives the truth", {
  # The class of the question, the truth, and whether no other reading is sound.
  cases <- list(
    id_is_play_order.csv = list("error_ambiguous", usual, TRUE),
    long_taken_for_wide.csv = list("error_column", usual, TRUE),
    anonymous_vote_slots.csv = list("warning_slots", c(20, NA, 5, 2.85), FALSE),
    mushra_no_listener.csv = list("error_column", c(24, NA, 6, 59.2083), TRUE),
    labels_reused.csv = list("warning_reused", c(30, 6, 10, 2.9), TRUE),
    stimulus_needs_text.csv = list("warning_pooled", c(12, 6, 4, 4.75), TRUE),
    second_header_pooled.csv = list("warning_pooled", c(30, 3, 10, 2.8333), FALSE),
    second_header_condition.csv = list("warning_header", c(30, 3, 10, 3.1), FALSE),
    two_questions_long.csv = list("warning_pooled", c(15, 3, 5, 2.7333), FALSE),
    key_value_rows.csv = list("error_score", c(12, 3, 4, 3.4167), TRUE),
    key_value_numeric.csv = list("warning_pooled", c(12, 3, 4, 3.4167), TRUE),
    browser_trials.csv = list("warning_not_votes", c(20, 4, 5, 1.85), TRUE),
    long_no_vote_text.csv = list("error_score", c(5, 3, 2, 3.6), TRUE)
  )
  for (name in names(cases)) {
    file <- case_path(name)
    asked <- tryCatch(suppressMessages(read_votes(file)), warning = identity, error = identity)
    expect_s3_class(asked, paste0("opinionscores_", cases[[name]][[1]]))
    counts <- lapply(run_offers(asked), count_votes)
    is_true <- vapply(counts, function(x) isTRUE(all.equal(x, cases[[name]][[2]])), NA)
    expect_true(any(is_true) && (all(is_true) || !cases[[name]][[3]]), label = name)
  }
})

test_that("a format that is not read is named, with the way to as_votes()", {
  skip_if_not_installed("jsonlite")
  files <- list(
    "nested JSON" = case_path("nested_ratings.json"), XML = case_path("results.xml"),
    MATLAB = file_of("MATLAB 5.0 MAT-file"), SPSS = file_of("$FL2@(#) SPSS DATA FILE")
  )
  for (format in names(files)) {
    expect_refusal(read_votes(files[[format]]), "parse", format)
    expect_refusal(read_votes(files[[format]]), "parse", "`as_votes()`")
  }
})

test_that("questions in columns are not taken for subjects in silence", {
  rows <- paste0(letters[1:6], ",", rep(c("x.wav", "y.wav"), each = 6), ",", 1:3, ",4,", 5:2)
  file <- file_of("listener_alias,heard,warm,calm,loud", rows)
  expect_warning(read_quietly(file, score = 3:5), class = "opinionscores_warning_pooled")
})

test_that("`na` is never offered for a real answer", {
  for (answer in c("Very good", "4 or 5", "four", "Goood")) {
    file <- file_of("user,file,vote", paste0(1:8, ",x,", c(1:5, 4, 3, answer)))
    expect_length(run_offers(expect_error(read_votes(file), class = "opinionscores_error")), 0)
  }
})

test_that("each guess has its remedy", {
  words <- c("user,file,vote", "a,x,Nein", "a,y,ja", "b,x,skip")
  expect_identical(read_lines(words, answers = c(nein = 0, ja = 1, skip = NA)), c("a x 0", "a y 1"))
  expect_identical(read_lines(c("user:file:vote", "a:x,y:4"), sep = ":"), "a x,y 4")
  expect_refusal(read_lines(words, sep = "ab"), "argument", "`sep`")
  expect_refusal(read_lines(words, answers = 1:2), "argument", "`answers`")

  ages <- c("user,age,x.wav,y.wav", "a,9,4,2", "b,10,5,1", "c,n/a,3,3")
  expect_identical(read_lines(ages, rows = age > 9), c("b x.wav 5", "b y.wav 1"))
  expect_refusal(read_lines(ages, rows = age > 99), "column", "no row")
  expect_refusal(read_lines(ages, rows = height > 1), "column", "\"age\"")

  batch <- c("who,p,q,r,s", "a,x,y,4,2", "b,y,x,1,5")
  expect_identical(
    read_lines(batch, who, c(p, q), c(r, s), layout = "batch"),
    c("a x 4", "a y 2", "b y 1", "b x 5")
  )
  expect_refusal(read_lines(batch, who, p:q, r, layout = "batch"), "ambiguous", "as many")

  counts <- c("clip,-1,0,1", "x,2,0,1", "y,0,1,1")
  expect_identical(read_quietly(file_of(counts), layout = "counts")$score, c(-1, -1, 1, 0, 1))
  expect_refusal(read_lines(c(counts, "z,0.5,0,1"), layout = "counts"), "parse", "row 4")

  hrc <- file_of("user,src,hrc,vote", "a,1,0.0,5", "a,1,2.0,3")
  expect_identical(read_quietly(hrc, is_reference = hrc == 0)$is_reference, c(TRUE, FALSE))
})

test_that("a batch pairs its columns by their numbers, and asks between questions", {
  header <- "WorkerId,Input.url1,Input.url2,Input.url10,Answer.q1,Answer.q10,Answer.q2"
  row <- "w,a.wav,b.wav,c.wav,1,3,2"
  expect_identical(read_lines(c(header, row)), c("w a.wav 1", "w b.wav 2", "w c.wav 3"))
  file <- file_of(paste0(header, ",Answer.n1,Answer.n2,Answer.n10"), paste0(row, ",5,4,3"))
  expect_refusal(read_votes(file), "ambiguous", "\"Answer.n#\", \"Answer.q#\"")
})

test_that("the words of the ITU scales are known", {
  words <- c("Much worse", "About the same", "Moderate effort required", "Degradation is inaudible")
  votes <- as_votes(data.frame(subject = "a", stimulus = 1:4, score = words))
  expect_identical(votes$score, c(-3, 0, 3, 5))
})

test_that("archives, long numbers and Python's habits lose nothing", {
  skip_if_not_installed("jsonlite")
  skip_if_not_installed("readxl")
  expect_identical(spell_votes(read_quietly(fixture_path("one.zip"))), fixture_votes)
  expect_refusal(read_votes(fixture_path("two.zip")), "parse", "2 files")
  expect_refusal(read_votes(fixture_path("formula.xlsx")), "score", "formula without a value")

  ids <- c("9007199254740992", "9007199254740993")
  records <- sprintf('{"user": %s, "clip": "x", "vote": 4}', ids)
  expect_identical(read_quietly(file_of(records))$subject, ids)
  os <- sprintf("%s: np.float64(3.0), %s: 4, '\\101': 1, 'A': 2", ids[1], ids[2])
  expect_warning(
    votes <- read_quietly(file_of(paste0("dis_videos = [{'os': {", os, "}}]"))),
    class = "opinionscores_warning_doubled"
  )
  expect_identical(spell_votes(votes), paste(c(ids, "A"), 1, c(3, 4, 2)))
})

test_that("a decimal comma in the options changes nothing", {
  lines <- c("user,file,vote", paste0(1:1200, ",x,", c(1.5, 2, 3, 4, -1)))
  plain <- read_quietly(file_of(lines), na = -1)
  withr::local_options(OutDec = ",")
  expect_identical(expect_no_warning(read_quietly(file_of(lines), na = -1)), plain)
})
