# Panels with bad or indifferent subjects, for the tests and for bench/robustness.R.

# After Saupe and Bleile (2025): 30 sound subjects rate 20 close stimuli on five points, and five
# more are corrupted by corrupt_votes(...), or left out if nothing is given.
draw_benchmark <- function(...) {
  votes <- expand.grid(subject = sprintf("s%02d", 1:35), stimulus = 1:20, stringsAsFactors = FALSE)
  truth <- stats::setNames(stats::rnorm(20, 3.2, 0.54), 1:20)
  bias <- stats::rnorm(35, sd = 0.27)
  noise <- stats::rlnorm(35, log(0.55), 0.2)
  seen <- stats::rnorm(700, truth[votes$stimulus] + bias, noise)
  votes <- as_votes(transform(votes, score = pmin(pmax(round(seen), 1), 5)), scale = c(1, 5))
  bad <- sprintf("s%02d", 31:35)
  spoilt <- if (...length() > 0) corrupt_votes(votes, bad, ...) else votes[votes$subject < bad[1], ]
  list(votes = spoilt, truth = truth, bad = bad)
}

benchmark_columns <- list(
  none = list(), random = list(type = "random"), "always 1" = list(type = "constant", value = 1),
  "always 3" = list(type = "constant", value = 3), "always 4" = list(type = "constant", value = 4),
  shuffled = list(type = "shuffled"), reversed = list(type = "reversed"),
  opposed = list(type = "opposed"), ring = list(type = "ring"), "too low" = list(type = "shifted")
)

# A against B on `contents` clips. Each subject is `indifferent` with that chance, and the others
# prefer B by `gap`, so that the true difference is `(1 - indifferent) * gap`.
draw_indifferent_votes <- function(subjects, contents, indifferent, gap = 1, content_sd = 0) {
  votes <- expand.grid(subject = seq_len(subjects), content = seq_len(contents), condition = 1:2)
  hears <- stats::runif(subjects) > indifferent
  level <- 3 + stats::rnorm(subjects, sd = 0.3) + gap * (votes$condition - 1.5) * hears +
    stats::rnorm(contents, sd = content_sd)[votes$content]
  votes$score <- stats::rnorm(nrow(votes), level, 0.6)
  votes$stimulus <- paste(votes$content, votes$condition)
  votes$condition <- LETTERS[votes$condition]
  as_votes(votes)
}

# The same for choices: the others choose B with the chance `keen`.
draw_indifferent_choices <- function(subjects, contents, indifferent, keen = 0.9) {
  rows <- expand.grid(subject = seq_len(subjects), content = seq_len(contents))
  chance <- ifelse(stats::runif(subjects) < indifferent, 0.5, keen)
  b_first <- stats::runif(nrow(rows)) < 0.5
  rows$first <- ifelse(b_first, "B", "A")
  rows$second <- ifelse(b_first, "A", "B")
  rows$choice <- ifelse((stats::runif(nrow(rows)) < chance) == b_first, "first", "second")
  as_choices(rows)
}

# The `value` of some code, and the `warnings` of the package that it raised.
with_warnings <- function(code) {
  warnings <- list()
  value <- withCallingHandlers(suppressMessages(code), opinionscores_warning = function(warning) {
    warnings <<- c(warnings, list(warning))
    invokeRestart("muffleWarning")
  })
  list(value = value, warnings = warnings)
}

# The fits that the calls in the warnings of sensitivity give.
suggested_fits <- function(heard, fit = heard$value) {
  lapply(Filter(function(warning) !is.null(warning$code), heard$warnings), function(warning) {
    with_warnings(eval(str2lang(warning$code), list(fit = fit)))$value
  })
}
