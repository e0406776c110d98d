test_that("a row for each stimulus keeps what describes it, and says what it left out", {
  said <- message_of(votes <- read_votes(fixture_path("stimulus-rows.csv")))
  expect_identical(spell_votes(votes), fixture_votes)
  expect_named(votes, c("subject", "stimulus", "score", "content", "condition", "Bitrate"))
  expect_match(said, "\"Bitrate\", \"MOS\", \"CI 95%\" and \"N\"; rows 9 and 10", fixed = TRUE)
})

test_that("the ITU matrix has repetitions, also after a spreadsheet saved it", {
  lines <- readLines(fixture_path("itu-matrix.csv"))
  forms <- list(lines, sub("^,$", ",,", lines), chartr(",.", ";,", lines), append(lines, "", 1))
  for (form in forms) {
    votes <- read_quietly(file_of(form))
    expect_identical(votes$score[votes$subject == "1"], c(5, 2, 4, 4, 1, 3))
    expect_identical(votes$stimulus[votes$subject == "1"], rep(c("1", "2", "3"), 2))
  }
  expect_refusal(read_lines(lines[-2]), "parse", "2 and 3")
  expect_refusal(read_lines(c(lines[1:3], "4,4")), "parse", "row 4")
  expect_identical(read_lines(c("5,4", "nan,nan", "2,1"))[3], "1 3 2")
})

test_that("subjects may be numbered or unnamed", {
  body <- c("a,4,2,3,3", "b,1,2,2,1.67")
  for (header in c("file,1,2,3,MOS", "file,,,,MOS", "file,Viewers,,,MOS", "Thing,1,2,3,Mean")) {
    expect_identical(read_lines(c(header, body))[c(1, 6)], c("1 a 4", "3 b 2"), label = header)
  }
  expect_identical(utils::tail(read_lines(body), 2), c("2 b 2", "3 b 2"))
  expect_identical(read_lines(c(",0,1,2", "0,4,2,3", "1,1,2,2"))[c(1, 6)], c("0 0 4", "2 1 2"))
})

test_that("several rows of a header make one label", {
  body <- c("a,1,2,3,4", "b,3,3,2,2")
  subjects <- function(...) read_quietly(file_of(..., body))$subject[1:4]
  expect_identical(subjects(",A,,B,", "PVS,1,2,1,2"), c("A/1", "A/2", "B/1", "B/2"))
  expect_identical(subjects(",ann,,bo,", "PVS,rep1,rep2,rep1,rep2"), c("ann", "ann", "bo", "bo"))
  expect_warning(
    expect_identical(subjects("Subject,5,6,5,6", "PVS,HD,HD,4K,4K"), c("5", "6", "5", "6")),
    class = "opinionscores_warning_pooled"
  )
  votes <- read_quietly(file_of("SRC,park,,city,", "HRC,hi,lo,hi,lo", body))
  expect_identical(votes$stimulus[1:4], c("park/hi", "park/lo", "city/hi", "city/lo"))
  expect_identical(votes$condition[1:4], c("hi", "lo", "hi", "lo"))
})

test_that("a content that is written once holds for the rows below", {
  votes <- read_quietly(file_of("SRC,HRC,u1,u2", "1,0,5,5", ",1,3,2", "2,0,4,5", ",1,2,2"))
  expect_identical(unique(votes$stimulus), c("1/0", "1/1", "2/0", "2/1"))
})

test_that("names that look like summaries are held against the values", {
  subjects <- function(...) unique(read_quietly(file_of(...))$subject)
  expect_identical(
    subjects("file,Ann,Max,SE,Min", "a,1,2,3,2", "b,5,4,4,4", "c,3,3,2,4"),
    c("Ann", "Max", "SE", "Min")
  )
  expect_identical(
    subjects("file,Ann,Bo,Cy,Min,Max,n", "a,1,2,3,1,3,3", "b,5,4,4,4,5,3", "c,3,,2,2,3,2"),
    c("Ann", "Bo", "Cy")
  )
  expect_identical(subjects("file,Ann,Bo,N", "a,1,,2", "b,5,4,3", "c,3,3,2"), c("Ann", "Bo"))
  expect_identical(subjects("file,L,M,N", "a,1,2,2", "b,5,4,3", "c,3,3,2"), c("L", "M", "N"))
  votes <- read_quietly(file_of("hrc,s1,s2,s3", "SD,2,3,2", "HD,4,4,3", "UHD,5,4,5"))
  expect_identical(unique(votes$stimulus), c("SD", "HD", "UHD"))
})

test_that("votes end at their mean, unless another mean follows", {
  subjects <- function(...) unique(read_quietly(file_of(...))$subject)
  body <- c("a,50,61,70,60.3,55,40,47.5", "b,20,22,31,24.3,25,10,17.5")
  expect_identical(subjects("file,A,B,C,MOS,D,E,MOS", body), c("A", "B", "C", "D", "E"))
  expect_identical(subjects("file,A,B,C,MOS,D", sub(",..,....$", "", body)), c("A", "B", "C"))
})

test_that("a form without names numbers its subjects", {
  lines <- c("Start time,Email,Video 1,Video 2", "10:00,anonymous,4,3", "10:00,anonymous,5,3")
  expect_identical(read_lines(lines)[c(1, 4)], c("1 Video 1 4", "2 Video 2 3"))
})

test_that("a faulty cell or row is named", {
  top <- c("file,s1,s2,s3", "a,1,2,3")
  expect_refusal(read_lines(c(top[1], "a,x,y,3", "b,2,3,4")), "score", "row 2, column 2 (\"s1\")")
  expect_refusal(read_lines(c(top, "b,2,ok,4", "c,2,ok,4")), "score", "row 3, column 3 (\"s2\")")
  expect_refusal(read_lines(c(top, "b,2,3,4", "c,x,x,x")), "score", "row 4, column 2")
  expect_refusal(read_lines(c(top, ",2,3,4", "c,2,3,4")), "label", "row 3, column 2")
  expect_refusal(read_lines(c(top, "b,2,5,3,4")), "parse", "row 3")
  expect_refusal(read_lines(c(top, "file,4,5,6", "a,2,3,4")), "parse", "row 3")
})

test_that("each doubt shows calls that settle it", {
  doubts <- list(
    c(",x,y,z", "a,1,2,3", "b,2,3,4"),
    c("a.wav,1,2,3", "b.wav,4,4,5"),
    c("file,blur,s1,s2,s3", "a,1,4,3,3", "b,2,5,3,1"),
    c("video,bitrate,u1,u2", "a,100,5,5", "a,200,3,2", "b,100,4,5", "b,200,2,2")
  )
  for (lines in doubts) {
    file <- file_of(lines)
    said <- text_of(expect_error(read_votes(file), class = "opinionscores_error_ambiguous"))
    calls <- regmatches(said, gregexpr("read_votes[^`]*", said))[[1]][1:2]
    readings <- lapply(calls, function(call) suppressMessages(eval(str2lang(call))))
    expect_false(identical(spell_votes(readings[[1]]), spell_votes(readings[[2]])))
  }
})

test_that("arguments choose the columns of a wide table", {
  lines <- c("thing,k,x,y", "a,1,2,3", "b,3,3,4")
  expect_identical(read_lines(lines, stimulus = thing, score = x:y)[c(1, 4)], c("x a 2", "y b 4"))
  expect_identical(read_lines(lines, subject = thing, score = 3:4)[1], "a x 2")
  expect_refusal(read_lines(lines, subject = 1, layout = "stimulus_rows"), "argument", "subject")
})

test_that("counts of each score are anonymous votes", {
  body <- c("a,0,1,2,5,2,3.8", "b,4,4,2,0,0,1.8", "c,1,2,4,2,1,3")
  votes <- read_quietly(file_of("image,c1,c2,c3,c4,c5,MOS", body))
  expect_true(is_anonymous(votes))
  expect_identical(votes$score[votes$stimulus == "b"], rep(c(1, 2, 3), c(4, 4, 2)))
})

test_that("measurements on different scales are no votes", {
  x <- 1:26 / 7
  lines <- c("file,alpha,beta,gamma", paste(letters, 1 + x, 6 + x, x / 10, sep = ","))
  expect_error(read_lines(lines), class = "opinionscores_error_ambiguous")
})

# A table of `scores` with summaries, details, spacers and titles drawn at random.
decorate <- function(scores, corner) {
  maybe <- function(x) if (stats::runif(1) < 0.5) x
  mean <- round(rowMeans(scores, na.rm = TRUE), 2)
  sd <- round(apply(scores, 1, stats::sd, na.rm = TRUE), 2)
  summaries <- maybe(cbind(MOS = mean, SD = maybe(sd), N = maybe(rowSums(!is.na(scores)))))
  before <- stats::runif(1) < 0.3
  unknown <- if (is.null(summaries)) maybe(cbind(Mittel = mean, Streuung = maybe(sd)))
  cells <- cbind(
    No = maybe(seq_along(mean)), rownames(scores), Duration = maybe(rep(10, length(mean))),
    if (before) summaries, scores, maybe(rep("", length(mean))), if (!before) summaries, unknown
  )
  cells[is.na(cells)] <- sample(c("", "NA", "-"), 1)
  header <- replace(colnames(cells), cells[1, ] == rownames(scores)[1], corner)
  footer <- ifelse(header == corner, sample(c("Average", "Moyenne", ""), 1), "")
  footer[match(colnames(scores), header)] <- round(colMeans(scores, na.rm = TRUE), 3)
  rows <- apply(rbind(header, cells, maybe(footer)), 1, paste, collapse = ";")
  c(maybe(c("Results of May", maybe("Lab;north"), "")), rows, maybe(c("", "Checked on Monday")))
}

test_that("whatever surrounds the votes, they come back", {
  withr::local_seed(1)
  for (i in 1:40) {
    size <- sample(5:12, 2)
    steps <- if (i %% 3 == 0) seq(0, 100, 0.5) else 1:5
    scores <- matrix(sample(steps, prod(size), TRUE), size[1], size[2])
    scores[sample(length(scores), 2)] <- NA
    labels <- function(n, word) paste0(word, if (i %% 4 < 2) seq_len(n) else letters[1:n])
    dimnames(scores) <- list(labels(size[1], "take_"), labels(size[2], "kim"))
    lines <- if (i %% 2 == 0) decorate(scores, "Video") else decorate(t(scores), "Observer")
    expect_identical(
      sort(read_lines(lines, scale = range(steps))), sort(spell_votes(as_votes(scores))),
      label = paste(lines, collapse = "\n")
    )
  }
})

test_that("the ITU matrices fit, the first to the values of the reference code", {
  fit <- fit_scores(read_quietly(real_data_path("raw", "itu-matrix.csv")), method = "ap")
  first <- quality(fit, interval = "stimulus")[1, ]
  expect_equal(first$estimate, 4.926232195563247, tolerance = 1e-6)
  expect_equal(first$std.error, 0.1548785178603921, tolerance = 1e-6)
  expect_equal(subjects(fit)$bias[1], -0.189852445792812, tolerance = 1e-6)
  expect_equal(subjects(fit)$inconsistency[1], 1.8339364220090855, tolerance = 1e-6)

  fit <- fit_scores(read_quietly(real_data_path("raw", "itu-matrix-repeats.csv")), method = "ap")
  expect_true(glance(fit)$converged)
  expect_identical(quality(fit)$stimulus, as.character(1:30))
  expect_setequal(subjects(fit)$subject, as.character(1:20))
})

test_that("details and summaries beside subjects with names are not subjects", {
  read <- function(names, cells) {
    read_lines(paste0(c("Clip,Ann,Bo,Cy", "x,4,5,4", "y,1,3,2", "z,3,3,5"), ",", c(names, cells)))
  }
  scores <- c(4, 5, 4, 1, 3, 2, 3, 3, 5)
  plain <- paste(c("Ann", "Bo", "Cy"), rep(c("x", "y", "z"), each = 3), scores)
  expect_identical(read("Dist type,Quality level", c("1,1", "1,2", "2,1")), plain)
  expect_identical(read("Mode,Range", c("4,1", "1,2", "3,2")), plain)
  expect_identical(read("Med,# votes", c("4,3", "2,3", "3,3")), plain)
  expect_length(read("Med", c(5, 1, 3)), 12)
  expect_refusal(read("Scene cuts", c(1, 2, 1)), "ambiguous", "score = 2:4")
})

test_that("the numbers of contents and conditions before a bare matrix are not subjects", {
  votes <- c("4,5,4,3,5,4,3", "1,2,2,1,1,2,1", "3,3,2,3,4,3,3")
  lines <- paste(rep(1:3, each = 3), 1:3, votes, sep = ",")
  expect_refusal(read_lines(lines), "ambiguous", "score = 3:9")
})

test_that("settings in labels, or the id of a response, show what the rows are", {
  votes <- c("Ann a_qp22 4", "Ann a_720p 2", "Bo a_qp22 5", "Bo a_720p 1")
  expect_setequal(read_lines(c(",Ann,Bo", "a_qp22,4,5", "a_720p,2,1")), votes)
  expect_setequal(read_lines(c(",a_qp22,a_720p", "Ann,4,2", "Bo,5,1")), votes)
  expect_identical(
    read_lines(c("ResponseId,Q1,Q2", "R_a,4,2", "R_b,5,1")),
    c("R_a Q1 4", "R_a Q2 2", "R_b Q1 5", "R_b Q2 1")
  )
})

test_that("a count of viewers, or a form's question in any language, does not hide the layout", {
  expect_identical(
    read_lines(c("Video,Ann,Bo,Cy,Viewers", "x,4,5,,2", "y,2,,1,2")),
    c("Ann x 4", "Bo x 5", "Ann y 2", "Cy y 1")
  )
  expect_identical(
    read_lines(c("Zeitstempel,Wie gut? [x],Wie gut? [y]", "1.3. 10:00,4,2", "1.3. 10:09,5,1")),
    paste(rep(c("1.3. 10:00", "1.3. 10:09"), each = 2), c("x", "y"), c(4, 2, 5, 1))
  )
})
