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
