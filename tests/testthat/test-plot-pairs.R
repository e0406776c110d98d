test_that("the matrix has each verdict both ways, in the order of the ranking", {
  fit <- fit_scores(crowd_votes)
  pairs <- compare_quality(fit, "condition", adjust = "BH", conf.level = 0.99)
  plot <- autoplot(pairs)
  ranked <- axis_names(autoplot(conditions(fit)))
  expect_identical(axis_names(plot), ranked)
  expect_identical(axis_names(plot, "x"), ranked)
  cells <- plot$data
  verdict <- as.character(cells$status)
  names(verdict) <- paste(ranked[cells$row], ranked[cells$column])
  words <- c("Row is worse (lower)", "Not significant", "Row is better (higher)")
  side <- ifelse(pairs$p.value < 0.01, sign(pairs$estimate), 0)
  expect_setequal(side, -1:1)
  expect_identical(unname(verdict[paste(pairs$first, pairs$second)]), words[2 + side])
  expect_identical(unname(verdict[paste(pairs$second, pairs$first)]), words[2 - side])
  expect_match(caption_text(plot), "p < 0.01, with the Benjamini-Hochberg")
})

test_that("a filtered and shuffled table keeps the order of the ranking", {
  withr::local_seed(1)
  fit <- fit_scores(crowd_votes)
  pairs <- compare_quality(fit, "condition")
  expect_identical(
    axis_names(autoplot(pairs[sample(nrow(pairs), 30), ], "matrix")),
    axis_names(autoplot(conditions(fit)))
  )
})

test_that("scores come back from differences, centred in each linked group", {
  scores <- scores_from_pairs(c(1, 3, 4, 6), c(2, 2, 5, 1), c(3, 6, -2, NA))
  expect_equal(scores, c(0, -3, 3, -1, 1, NA))
})

test_that("a baseline and chosen pairs are drawn as differences", {
  fit <- fit_scores(crowd_votes)
  pairs <- compare_quality(fit, "condition", baseline = "hmm")
  plot <- autoplot(pairs)
  lines <- marks_of(plot, "GeomLinerange")
  expect_identical(axis_names(plot)[-lines$y], pairs$first)
  expect_equal(c(lines$xmin, lines$xmax), c(pairs$conf.low, pairs$conf.high))
  expect_identical(plot$data$status == "Worse (lower)", pairs$p.value < 0.05 & pairs$estimate < 0)
  expect_match(plot$labels$x, "from hmm")

  wanted <- cbind(c("hmm", "natural"), c("diphone", "hmm"))
  chosen <- compare_quality(fit, "condition", pairs = wanted)
  expect_identical(axis_names(autoplot(chosen)), c("natural vs hmm", "hmm vs diphone"))
  expect_draws(autoplot(chosen, "matrix"))
  expect_error(autoplot(chosen, "grid"), "type", class = "opinionscores_error_argument")
})

test_that("pairs without a p-value are not called equal", {
  pairs <- suppressWarnings(compare_quality(fit_scores(scant_votes()$one_subject, "mos")))
  for (type in c("matrix", "differences")) {
    expect_setequal(as.character(autoplot(pairs, type)$data$status), "Not testable")
    expect_draws(autoplot(pairs, type))
  }
})

test_that("hundreds of stimuli are pooled", {
  plot <- autoplot(compare_quality(fit_scores(crowd_votes)))
  cells <- plot$data
  expect_identical(nrow(cells), 160L * 160L)
  expect_setequal(as.character(cells$status[cells$row == cells$column]), "Not significant")
  expect_true(all((cells$row < cells$column)[cells$status == "Row is better (higher)"]))
  expect_match(caption_text(plot), "3 rows by 3 columns")
  expect_draws(plot)
})
