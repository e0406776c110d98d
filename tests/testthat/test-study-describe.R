test_that("each figure is that of base R", {
  withr::local_seed(1)
  votes <- lab_votes[sample(nrow(lab_votes), 700), ]
  table <- describe_votes(votes, conf.level = 0.9)
  expect_identical(names(table)[1:5], c("stimulus", "content", "condition", "n", "mos"))
  expected <- vapply(unique(votes$stimulus), FUN.VALUE = numeric(15), function(stimulus) {
    x <- votes$score[votes$stimulus == stimulus]
    ends <- mean(x) + stats::qt(c(0.05, 0.95), length(x) - 1) * sd(x) / sqrt(length(x))
    c(length(x), mean(x), sd(x), ends, quantile(x), tabulate(x, 5) / length(x))
  })
  expect_equal(as.matrix(table[4:18]), t(expected), ignore_attr = TRUE)
  expect_equal(table$good.or.better, table$share.4 + table$share.5)
  lower <- describe_votes(as_votes(votes, better = "lower"))
  expect_equal(lower$good.or.better, table$poor.or.worse)
})

test_that("any columns group the votes, and a fit's excluded subjects stay out", {
  fit <- fit_scores(lab_votes)
  kept <- subjects(fit)$subject[!subjects(fit)$excluded]
  expect_identical(describe_votes(fit, subject)$subject, kept)
  expect_identical(nrow(describe_votes(fit, c("content", "is_reference"))), 16L)
  expect_equal(describe_votes(lab_votes, NULL)$mos, mean(lab_votes$score))
  expect_error(describe_votes(fit, codec), "condition", class = "opinionscores_error_column")
  expect_error(describe_votes(), class = "opinionscores_error_argument")
})

test_that("gold questions are left out, sliders have no shares, and one vote has no interval", {
  rows <- data.frame(
    subject = 1:4, stimulus = c("a", "a", "b", "trap"), score = c(10.5, 80, 50, 0),
    gold = c(NA, NA, NA, 0)
  )
  table <- describe_votes(suppressWarnings(as_votes(rows, gold = gold)))
  expect_identical(table$stimulus, c("a", "b"))
  expect_identical(is.na(table$conf.low), c(FALSE, TRUE))
  expect_identical(names(table)[ncol(table)], "max")
  expect_identical(marks_of(autoplot(table), "GeomCrossbar")$x, c(45.25, 50))
  expect_draws(autoplot(table))
})

test_that("the shares are stacked from the lowest vote up, the best row on top", {
  table <- describe_votes(lab_votes, condition)
  plot <- autoplot(table)
  expect_identical(axis_names(plot), table$condition[order(-table$mos)])
  expect_equal(plot$data$reached[plot$data$category == "2"], table$poor.or.worse[table$share.2 > 0])
  expect_draws(plot)
})
