# The time of read_votes() on long files against data.table::fread(), how time and memory grow, and
# what a wide file and the audit cost.
# Usage, with the package installed: Rscript bench/read.R [ROWS]
library(opinionscores)

rows <- as.numeric(c(commandArgs(trailingOnly = TRUE), 5e6)[1])
target <- 3
set.seed(1)

# "lab": 5,000 stimuli that each subject rates in turn, from 1 to 5.
# "numbers": the same with whole numbers for labels, which fread() does not turn into text.
# "crowd": 250 votes by each subject and 50 on each stimulus in random order, with continuous
# scores, a condition, and quotes around all text.
write_votes <- function(rows, form) {
  is_crowd <- form == "crowd"
  n_subjects <- rows / if (is_crowd) 250 else 5000
  n_stimuli <- if (is_crowd) rows / 50 else 5000
  subject <- if (is_crowd) sample.int(n_subjects, rows, TRUE) else rep(1:n_subjects, each = 5000)
  stimulus <- if (is_crowd) sample.int(n_stimuli, rows, TRUE) else rep(1:5000, n_subjects)
  label <- function(format, n) if (form == "numbers") seq_len(n) else sprintf(format, seq_len(n))
  votes <- data.frame(
    worker = label("w%05d", n_subjects)[subject],
    file = label("clip%06d.wav", n_stimuli)[stimulus],
    rating = if (is_crowd) round(stats::runif(rows, 1, 5), 4) else sample.int(5, rows, TRUE)
  )
  if (is_crowd) {
    votes$system <- label("system%02d", 60)[stimulus %% 60 + 1]
  }
  path <- tempfile(fileext = ".csv")
  data.table::fwrite(votes, path, quote = is_crowd)
  path
}

# The processor's time, which other work on the machine disturbs less than the clock's.
measure <- function(read, path) {
  before <- sum(gc(reset = TRUE)[, 2])
  seconds <- sum(system.time(suppressMessages(read(path)))[1:2])
  used <- gc()
  c(seconds = seconds, megabytes = sum(used[, ncol(used)]) - before)
}

compare <- function(rows, form) {
  path <- write_votes(rows, form)
  on.exit(unlink(path))
  fread <- function(path) data.table::fread(path, showProgress = FALSE)
  runs <- replicate(3, c(fread = measure(fread, path), ours = measure(read_votes, path)))
  medians <- apply(runs, 1, stats::median)
  data.frame(
    form, rows,
    fread_seconds = medians[["fread.seconds"]], seconds = medians[["ours.seconds"]],
    ratio = medians[["ours.seconds"]] / medians[["fread.seconds"]],
    megabytes = medians[["ours.megabytes"]]
  )
}

data.table::setDTthreads(1)
results <- rbind(
  compare(rows / 4, "lab"), compare(rows, "lab"), compare(rows, "crowd"), compare(rows, "numbers")
)
print(results, digits = 3, row.names = FALSE)
growth <- results[2, c("seconds", "megabytes")] / results[1, c("seconds", "megabytes")]
cat(sprintf("4 times the rows: %.1f times the time, %.1f times the memory\n", growth[1], growth[2]))
missed <- results$form[results$rows == rows & results$ratio > target]
cat("Above", target, "times the time of fread():", if (length(missed) > 0) missed else "none", "\n")

# A million votes as a wide table, against the same votes in long form.
compare_wide <- function(n_stimuli, n_subjects = 1e6 / n_stimuli) {
  file <- sprintf("clip%06d.wav", seq_len(n_stimuli))
  worker <- sprintf("w%05d", seq_len(n_subjects))
  scores <- matrix(sample.int(5, 1e6, TRUE), n_stimuli, dimnames = list(NULL, worker))
  paths <- c(long = tempfile(), wide = tempfile())
  on.exit(unlink(paths))
  long <- list(worker = rep(worker, each = n_stimuli), file = rep(file, n_subjects))
  data.table::fwrite(c(long, list(rating = c(scores))), paths[["long"]])
  data.table::fwrite(data.frame(file, scores), paths[["wide"]])
  runs <- replicate(3, vapply(paths, measure, numeric(2), read = read_votes))
  medians <- apply(runs, 1:2, stats::median)
  ratios <- medians[, "wide"] / medians[, "long"]
  data.frame(n_stimuli, n_subjects, time = ratios[["seconds"]], memory = ratios[["megabytes"]])
}
print(do.call(rbind, lapply(c(200, 1000, 20000), compare_wide)), digits = 2, row.names = FALSE)

# The audit's share, on a crowd test with further columns for it to look at.
audit_share <- function(rows) {
  path <- write_votes(rows, "crowd")
  on.exit(unlink(path))
  table <- data.table::fread(path)
  table$device <- sample(c("phone", "laptop", "tablet"), rows, TRUE)
  table$plays <- sample.int(4, rows, TRUE)
  data.table::fwrite(table, path)
  votes <- suppressMessages(read_votes(path))
  reading <- list(votes = votes, roles = list(score = "rating"))
  audit <- function(path) utils::getFromNamespace("audit_reading", "opinionscores")(reading, TRUE)
  seconds <- rowMeans(replicate(3, c(measure(audit, path)[1], measure(read_votes, path)[1])))
  seconds[1] / (seconds[2] - seconds[1])
}
for (size in c(1e4, 1e6)) {
  cat(sprintf("The audit adds %.0f%% to reading %.0f votes\n", 100 * audit_share(size), size))
}
