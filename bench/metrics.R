# How often compare_metrics() calls equal metrics different, what it finds among unequal ones, how
# often its intervals hold the truth, and how long it takes.
source("bench/setup.R")

# Each metric is the true quality plus an error of size `errors`, most of which a content's stimuli
# share, in level and in slope. `bent` metrics saturate, and low `tails` give a few contents large
# errors.
draw_test <- function(contents, errors, conditions = 8, bent = FALSE, tails = Inf) {
  content <- rep(seq_len(contents), each = conditions)
  level <- seq(-1.3, 1.3, length.out = conditions)
  truth <- 3 + level + rnorm(contents, sd = 0.3)[content] + rnorm(length(content), sd = 0.2)
  stimulus <- paste0("s", seq_along(truth))
  metrics <- lapply(errors, function(size) {
    shared <- function() rt(contents, tails)[content]
    x <- truth + size * (0.8 * shared() + 0.4 * level * shared() + 0.5 * rnorm(length(truth)))
    if (bent) plogis(x - 2) else x
  })
  score <- rep(truth, 8) + rnorm(8 * length(truth), sd = 0.4)
  votes <- data.frame(subject = rep(1:8, each = length(truth)), stimulus, content, score)
  list(
    fit = fit_scores(votes, "mos"),
    metrics = data.frame(stimulus, setNames(metrics, paste0("m", seq_along(errors))))
  )
}

judge <- function(test, ...) suppressMessages(compare_metrics(test$fit, test$metrics, ...))

percent <- function(f) {
  set.seed(1)
  round(100 * average(400, f), 1)
}

# The percentage of tests in which any of several equal metrics is called worse than the best.
false_alarms <- function() {
  cases <- rbind(
    expand.grid(contents = c(6, 12, 30), metrics = c(2, 5), criterion = "pearson", hard = FALSE),
    expand.grid(contents = c(6, 12), metrics = 10, criterion = "pearson", hard = FALSE),
    expand.grid(contents = 12, metrics = c(2, 5), criterion = "pearson", hard = TRUE),
    expand.grid(
      contents = 12, metrics = 3, hard = FALSE,
      criterion = c("spearman", "kendall", "rmse", "auc.different", "auc.better")
    )
  )
  cases$false.alarm <- unlist(Map(function(contents, metrics, criterion, hard) {
    percent(function() {
      test <- draw_test(contents, rep(0.5, metrics), bent = hard, tails = if (hard) 4 else Inf)
      table <- judge(test, criterion = criterion, mapping = if (hard) "logistic" else "cubic")
      any(table$p.value < 0.05, na.rm = TRUE)
    })
  }, cases$contents, cases$metrics, as.character(cases$criterion), cases$hard))
  cases
}

# The percentage of tests that find the worse of two metrics.
findings <- function() {
  errors <- c(0.45, 0.6, 0.9)
  best <- judge(draw_test(2000, 0.3))$pearson
  worse <- judge(draw_test(2000, errors))$pearson
  by_row(setNames(errors, sprintf("%.2f against %.2f", worse, best)), function(error) {
    sapply(c("6 contents" = 6, "12 contents" = 12, "30 contents" = 30), function(contents) {
      percent(function() isTRUE(judge(draw_test(contents, c(0.3, error)))$p.value[2] < 0.05))
    })
  })
}

# The percentage of intervals that hold the figure of 3,000 contents.
intervals <- function() {
  figures <- c("pearson", "spearman", "kendall", "rmse", "auc.different", "auc.better")
  lapply(c("normal errors" = Inf, "Student's t on 5 degrees of freedom" = 5), function(tails) {
    set.seed(1)
    truth <- unlist(judge(draw_test(3000, 0.5, tails = tails))[figures])
    by_row(c("6" = 6, "12" = 12, "30" = 30), function(contents) {
      percent(function() {
        table <- judge(draw_test(contents, 0.5, tails = tails))
        end <- function(suffix) unlist(table[paste0(figures, suffix)])
        end(".low") <= truth & truth <= end(".high")
      }) |> setNames(figures)
    })
  })
}

# 10,000 stimuli and ten metrics, against one Kendall correlation by cor().
speed <- function() {
  test <- draw_test(1250, rep(0.5, 10))
  base <- cpu_seconds(cor(test$metrics$m1, test$metrics$m2, method = "kendall"))
  taken <- sapply(c("linear", "cubic", "logistic"), \(x) cpu_seconds(judge(test, mapping = x)))
  larger <- draw_test(12500, 0.5)
  taken["one metric on 100,000"] <- cpu_seconds(judge(larger))
  round(rbind(seconds = taken, ratio = taken / base), 1)
}

run_parts(equal = false_alarms, unequal = findings, coverage = intervals, speed = speed)
