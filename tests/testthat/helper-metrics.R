# A test of AVT-VQDB-UHD-1: its fit by plain means, and its table of stimuli.
avt_test <- function(number) {
  read <- function(what) {
    utils::read.csv(real_data_path("metrics", sprintf("avt-uhd1-test%d-%s.csv", number, what)))
  }
  list(fit = fit_scores(read("votes"), "mos"), stimuli = read("stimuli"))
}

# Votes whose plain means are exactly `score`, with exactly the standard error `error`.
votes_scoring <- function(stimuli, score, error = 0.1) {
  spread <- c(-1, 1, 1, -1) * sqrt(3)
  rows <- rep(seq_along(score), each = 4)
  # The order of the subjects turns from stimulus to stimulus, so that their noise does not cancel.
  subject <- (seq_along(rows) + rows) %% 4
  score <- score[rows] + spread * rep_len(error, length(score))[rows]
  data.frame(subject, stimuli[rows, , drop = FALSE], score, row.names = NULL)
}

quietly <- function(code) {
  suppressMessages(suppressWarnings(code))
}

columns_of <- function(table) {
  as.list(table)[names(table)]
}
