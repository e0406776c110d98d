# The exports of survey and crowd tools, with what they log beside the votes.

file_of_table <- function(...) {
  file_of(utils::capture.output(utils::write.csv(cbind(...), row.names = FALSE)))
}

numbered <- function(cells, format, n = 30) {
  cells <- matrix(cells, n)
  stats::setNames(as.data.frame(cells), sprintf(format, seq_len(ncol(cells))))
}

test_that("the timers of Qualtrics are no votes, and an address is no subject", {
  withr::local_seed(1)
  who <- data.frame(IPAddress = paste0("192.0.2.", 1:30), ResponseId = paste0("R_", 1:30))
  scores <- numbered(sample(5, 120, TRUE), "Q%d")
  clicks <- numbered(sample(3, 120, TRUE), "T%d_Click Count")
  votes <- read_quietly(file_of_table(who, scores, clicks))
  expect_identical(unique(votes$stimulus), names(scores))
  expect_identical(unique(votes$subject), who$ResponseId)
})

test_that("a batch is paired by agreement, and never read as wide in silence", {
  withr::local_seed(1)
  who <- data.frame(WorkerId = paste0("A", 1:30, "Z"))
  played <- t(replicate(30, sample(10, 4)))
  scores <- numbered(played %/% 3 + sample(2, 120, TRUE), "Answer.q%d")
  urls <- numbered(paste0(played, "a.wav"), "Answer.url%d")
  plays <- numbered(sample(3, 120, TRUE), "Answer.audio_n_finish_q%d")
  votes <- read_quietly(file_of_table(who, urls, scores, plays))
  expect_identical(votes$score, as.vector(t(scores)))

  lettered <- stats::setNames(c(urls, scores), outer(letters[1:4], c("url_", "q_"), \(a, b) {
    paste0(b, a)
  }))
  expect_identical(spell_votes(read_quietly(file_of_table(who, lettered))), spell_votes(votes))

  expect_one_offer <- function(...) {
    file <- file_of_table(who, ...)
    offers <- run_offers(expect_error(read_quietly(file), class = "opinionscores_error_ambiguous"))
    expect_identical(unname(lapply(offers, spell_votes)), list(spell_votes(votes)))
  }
  expect_one_offer(numbered(sample(unlist(urls)), "Input.clip%d"), urls, scores)
  expect_one_offer(urls, stats::setNames(scores, paste0("Answer.q", 0:3)))
  expect_one_offer(urls, Answer.url5 = "gold.wav", scores)

  file <- file_of_table(who, Input.folder = c("north", "south"), scores)
  expect_warning(read_quietly(file), "Input.folder", class = "opinionscores_warning_pooled")
  expect_no_warning(read_quietly(file, layout = "subject_rows"))
})

test_that("a question of five steps among sliders is doubted, and a low anchor is not", {
  withr::local_seed(1)
  sliders <- matrix(sample(0:100, 120, TRUE), 4)
  expect_warning(as_votes(rbind(sliders, rep(1:5, 6))), class = "opinionscores_warning_not_votes")
  expect_no_warning(as_votes(rbind(sliders, rep(0:5, 5))))
})

test_that("the bookkeeping of jsPsych is not offered as the subject", {
  trials <- data.frame(trial_index = 1:3, slider_start = c(50, 50, 80), stimulus = letters[1:3])
  file <- file_of_table(trials, response = c(20, 70, 40))
  offers <- run_offers(expect_error(read_quietly(file), class = "opinionscores_error_column"))
  expect_identical(unname(vapply(offers, is_anonymous, NA)), TRUE)
})

test_that("a column for each option of a question is one answer, in any layout", {
  ticks <- function(question, chosen, options = 1:5) {
    columns <- lapply(options, function(option) tolower(chosen %in% option))
    stats::setNames(data.frame(columns), paste("Answer", question, options, sep = "."))
  }
  who <- data.frame(WorkerId = c("a", "b", "c"))
  clip <- data.frame(Input.url = "x.wav")
  read <- function(...) spell_votes(read_quietly(file_of_table(who, ...)))
  expect_identical(read(clip, ticks("q", c(4, 1, NA))), c("a x.wav 4", "b x.wav 1"))
  halves <- ticks("q", c(4.5, 1, 1.5), seq(1, 5, 0.5))
  expect_identical(read(clip, halves), c("a x.wav 4.5", "b x.wav 1", "c x.wav 1.5"))
  halves[1, ] <- ""
  expect_identical(read(clip, halves), c("b x.wav 1", "c x.wav 1.5"))
  buttons <- stats::setNames(ticks("q", c(4, 1, NA)), paste0("Answer.", 1:5, ".on"))
  expect_identical(read(clip, buttons), c("a x.wav 4", "b x.wav 1"))
  worded <- file_of_table(who, clip, ticks("q", c("yes", "no", NA), c("no", "yes")))
  expect_identical(
    spell_votes(read_quietly(worded, score = Answer.q, answers = c(no = 0, yes = 1))),
    c("a x.wav 1", "b x.wav 0")
  )
  two <- cbind(ticks("q1", c(4, 1, 2)), ticks("q2", c(5, 3, 3)))
  scores <- c(4, 5, 1, 3, 2, 3)
  spelt <- function(stimuli) paste(rep(who$WorkerId, each = 2), stimuli, scores)
  expect_identical(read(two), spelt(c("Answer.q1", "Answer.q2")))
  named <- read(Input.url1 = "x.wav", Input.url2 = "y.wav", two)
  expect_identical(named, spelt(c("x.wav", "y.wav")))
  # Boxes of which several are ticked are no answer on a scale.
  expect_error(read(clip, replace(two[1:5], 1, "true")), class = "opinionscores_error")

  file <- file_of_table(who, left = "x", right = "y", ticks("best", c("B", "A", "B"), c("A", "B")))
  expect_identical(suppressMessages(read_choices(file))$choice, c("second", "first", "second"))

  many <- rep(1:5, 1200)
  read <- both_ways(file_of_table(WorkerId = seq_along(many), clip, ticks("q", many)))
  expect_true(read$used_fread)
  expect_identical(read$quick$score, as.double(many))
})

test_that("the digits of a hearing test are doubted, and a slider up to 1000 is not", {
  who <- data.frame(WorkerId = paste0("A", 1:30, "Z"))
  file <- file_of_table(who, numbered(rep(c(289, 246, 626), each = 30) + 0:1, "Answer.num%d"))
  expect_warning(read_quietly(file), "246 to 627", class = "opinionscores_warning_not_votes")
  expect_no_warning(read_quietly(file, scale = c(0, 1000)))
  expect_no_warning(read_quietly(file_of_table(who, numbered(1:90 * 11, "Answer.q%d"))))
})

test_that("the answers of the training do not hide the batch", {
  urls <- numbered(paste0(letters[1:6], ".wav"), "Answer.q%d_url", n = 1)
  scores <- numbered(c(1:5, 3), "Answer.q%d", n = 1)
  file <- file_of_table(WorkerId = "w", urls, scores, Answer.t1 = 5, Answer.t2 = 1)
  expect_identical(read_quietly(file)$score, c(1:5, 3))
})

test_that("a question that stands in the place of the stimulus is doubted", {
  log <- function(stimulus) data.frame(subject = "a", stimulus, score = 1:24)
  expect_warning(as_votes(log("How good was it?")), class = "opinionscores_warning_pooled")
  expect_no_warning(as_votes(log("park.wav")))
})

test_that("the title of a form is no subject", {
  file <- file_of_table(form = "The listening test", when = 1:3 * 1000, x.wav = 3:5, y.wav = 1:3)
  expect_length(unique(read_quietly(file)$subject), 3)
})
