test_that("a long table keeps its roles and its other columns", {
  votes <- read_quietly(fixture_path("long.csv"))
  expect_named(votes, c("subject", "stimulus", "score", "content", "condition", "Seconds"))
  expect_identical(spell_votes(votes), fixture_votes)
})

test_that("in webMUSHRA's export a stimulus is a trial and a condition", {
  votes <- read_quietly(fixture_path("webmushra.csv"))
  expect_identical(spell_votes(votes), sub("_(..)[.]mp4", "/\\1", fixture_votes))
  expect_identical(unique(votes$content), c("park", "city"))
})

test_that("titles, units, repeated headers, summaries and footers are no votes", {
  lines <- c(
    "Results", "Subjects,2", "Subject,all of them", "", "user,file,vote", ",,(1-5)", "a,x,4", "",
    "user,file,vote", "b,x,2", "MOS,x,3", "Total,,6", ",,3", "Exported on Monday"
  )
  expect_identical(read_lines(lines), c("a x 4", "b x 2"))
  expect_match(message_of(read_votes(file_of(lines))), "rows 6, 11, 12, 13 and 14")
})

test_that("faults are named by the row of the file", {
  top <- c("Title", "", "user,file,vote", "a,x,4", "")
  expect_refusal(read_lines(c(top, ",x,3", "b,x,1")), "label", "row 6")
  expect_refusal(read_lines(c(top, "b,x,3,5")), "parse", "more cells in row 6")
  expect_refusal(read_lines(c(top, "b,x,7"), scale = c(1, 5)), "scale", "7 in row 6")
})

test_that("unusual names need arguments, which find the header too", {
  lines <- c("Versuch 2", "Proband;Datei;Urteil", "1;10;4", "2;10;3")
  expect_error(read_lines(lines), class = "opinionscores_error")
  expect_identical(read_lines(lines, Proband, Datei, Urteil), c("1 10 4", "2 10 3"))
  expect_identical(read_lines(lines, 1, 2, 3), c("1 10 4", "2 10 3"))
})

test_that("without a header, an error says how to settle it", {
  file <- file_of("a,x,4", "a,y,3", "b,x,5", "b,y,1")
  expect_refusal(read_votes(file), "ambiguous", "V2 has \"x\" and \"y\"")
  expect_identical(spell_votes(read_quietly(file, V2, V1, V3))[1:2], c("x a 4", "y a 3"))
  numbers <- c("1,1,4", "1,2,3", "2,1,5", "2,2,4")
  expect_refusal(read_lines(numbers), "ambiguous", "If each is one vote")
  expect_identical(read_lines(numbers, 1, 2, 3), gsub(",", " ", numbers))
})

test_that("a clip at two bit rates is not taken for one stimulus", {
  lines <- c("user,video,bitrate,vote", "a,x,100,2", "a,x,900,4", "b,x,100,1", "b,x,900,5")
  expect_refusal(read_lines(lines), "ambiguous", "stimulus = c(video, bitrate)")
  expect_identical(read_lines(lines, stimulus = c(video, bitrate))[2], "a x/900 4")
})

test_that("two columns of answers are not chosen between in silence", {
  expect_refusal(read_lines(c("user,file,vote,rating", "a,x,4,3")), "ambiguous", "score = vote")
  expect_refusal(read_lines(c("user,file,natural,similar", "a,x,4,3")), "column", "score")
  file <- file_of("subject,stimulus,score,rating", "a,x,4,3", "b,x,4,2")
  expect_length(run_offers(expect_warning(read_quietly(file), "\"rating\" could be it")), 2)
  expect_no_warning(read_lines(c("subject,stimulus,score,rating", "a,x,4,Good", "b,x,2,Poor")))
})

test_that("without a header, numbered subjects and stimuli are told from the scores", {
  expect_identical(
    read_lines(c("4,x.wav,1", "4,x.wav,2", "2,y.wav,1", "3,y.wav,2")),
    c("1 x.wav 4", "2 x.wav 4", "1 y.wav 2", "2 y.wav 3")
  )
  expect_identical(
    read_lines(c("pvs1,a,4", "pvs1,b,5", "pvs2,a,2", "pvs2,b,3")),
    c("a pvs1 4", "b pvs1 5", "a pvs2 2", "b pvs2 3")
  )
})

test_that("times and counts in the file of one subject are not more subjects", {
  files <- function(lines) c(file_of(lines, name = "ann.csv"), file_of(lines, name = "bo.csv"))
  rows <- c("x.mp4,4,2.31,1", "y.mp4,2,4.07,2")
  expect_identical(
    spell_votes(read_quietly(files(c("file,quality,watched,clicks", rows)))),
    c("ann x.mp4 4", "ann y.mp4 2", "bo x.mp4 4", "bo y.mp4 2")
  )
  expect_refusal(read_quietly(files(sub(",.$", "", rows))), "ambiguous", "no header")
})

test_that("the time of a vote is not taken for its stimulus", {
  x <- expand.grid(stimulus = c("park", "city", "lake", "road"), subject = 1:6)
  score <- as.integer(x$stimulus) + (1:24 %% 5 == 0)
  times <- paste0("2025-03-01 10:", 11:34)
  file <- file_of(paste(x$subject, x$stimulus, score, 0, times, sep = ","))
  expect_refusal(read_votes(file), "ambiguous", "no header")
  offered <- run_offers(expect_error(read_votes(file, subject = V1, score = V3)))
  expect_identical(unname(lapply(offered, spell_votes)), list(paste(x$subject, x$stimulus, score)))
  wider <- file_of(paste(x$stimulus, score, 0, 1, 2, 3, times, sep = ","))
  expect_refusal(read_votes(wider), "ambiguous", "what the rows")
})

test_that("a tiny file gets no column by guess", {
  offers_for <- function(...) {
    file <- file_of(...)
    run_offers(expect_error(read_votes(file), class = "opinionscores_error"))
  }
  offered <- offers_for("file,rating,comment", "x,4,nice", "y,2,dull", "z,3,ok")
  expect_identical(unname(vapply(offered, is_anonymous, NA)), TRUE)
  offered <- offers_for(
    "Proband,Datei,Urteil,Alter", "1,x,4,31", "1,y,2,31", "2,x,5,24", "2,y,1,24"
  )
  expect_length(offered, 0)
})
