lower_is_better <- function() fit_scores(as_votes(opinionscores::lab_votes, better = "lower"))

test_that("tables are drawn as their fit is", {
  fit <- fit_scores(lab_votes)
  figures <- function(plot) marks_of(plot, "GeomLinerange")[c("xmin", "xmax", "y")]
  expect_equal(figures(autoplot(quality(fit))), figures(autoplot(fit)))
  expect_equal(figures(autoplot(subjects(fit))), figures(autoplot(fit, "subjects")))
  expect_error(autoplot(quality(fit)[1:3]), "estimate", class = "opinionscores_error_plot")
  expect_error(autoplot(subjects(fit)[-4]), "bias.low", class = "opinionscores_error_plot")
})

test_that("where lower is better, every ranking starts with the lowest and says why", {
  fit <- lower_is_better()
  scores <- quality(fit)
  plot <- autoplot(scores[scores$content == "football", ])
  expect_false(is.unsorted(plot$data$estimate[order(plot$data$row)]))
  expect_match(plot$labels$x, "^Score \\(lower is better\\)")
  lowest <- names(which.min(tapply(scores$estimate, scores$condition, mean)))
  expect_identical(axis_names(autoplot(fit, "map"))[1], lowest)
  cells <- autoplot(fit$votes)$data
  expect_false(is.unsorted(round(tapply(cells$score, cells$row, mean), 9)))
  pairs <- autoplot(compare_quality(fit, baseline = scores$stimulus[which.max(scores$estimate)]))
  expect_true(any(pairs$data$status == "Better (lower)"))
  expect_false(any(pairs$data$status == "Worse (higher)"))
  expect_identical(axis_names(autoplot(conditions(fit)))[1], lowest)
  expect_identical(axis_names(autoplot(compare_quality(fit, "condition")))[1], lowest)
})

test_that("the map has each score under its content and beside its condition", {
  scores <- quality(fit_scores(lab_votes))
  scores$condition[1] <- NA
  plot <- autoplot(scores, "map")
  text <- marks_of(plot, "GeomText")
  expect_identical(axis_names(plot)[-text$y], scores$condition[-1])
  expect_identical(axis_names(plot, "x")[text$x], scores$content[-1])
  expect_equal(as.numeric(text$label), round(scores$estimate[-1], 2))
  expect_match(caption_text(plot), "Not shown: 1 stimulus")
  expect_error(autoplot(scores[-2], "map"), "content", class = "opinionscores_error_column")
})

test_that("groups are drawn with their bias, and marked where they differ", {
  votes <- votes_with_means(c(a = 4, b = 2))
  votes$lab <- ifelse(as.integer(votes$subject) > 10, "north", "south")
  votes$score <- votes$score - (votes$lab == "north")
  groups <- subjects(fit_scores(votes), by = lab)
  plot <- autoplot(groups)
  expect_identical(axis_names(plot), c("south (n = 10)", "north (n = 10)"))
  expect_equal(marks_of(plot, "GeomLinerange")$xmin[1:2], groups$bias.low)
  expect_identical(as.integer(plot$data$status), c(1L, 1L, 2L, 2L))
})

test_that("predictions and conflicts among pooled scores are marked in each picture", {
  stimuli <- unique(as.data.frame(lab_votes)[c("stimulus", "content", "condition")])
  votes <- lab_votes[lab_votes$stimulus != stimuli$stimulus[3], ]
  votes$score[votes$stimulus == stimuli$stimulus[10]] <- 1:2
  scores <- quietly(quality(fit_scores(votes), pool = TRUE, stimuli = stimuli))
  expect_identical(scores$stimulus[which(scores$conflict)], stimuli$stimulus[10])
  expected <- scores$estimate[match(stimuli$stimulus[c(3, 10)], scores$stimulus)]
  plots <- list(
    x = autoplot(scores) + ggplot2::facet_wrap("content"), y = autoplot(scores, along = condition)
  )
  for (axis in names(plots)) {
    layers <- ggplot2::ggplot_build(plots[[axis]])$data
    marks <- Filter(function(layer) nrow(layer) == 1, layers)
    expect_equal(unlist(lapply(marks, `[[`, axis)), expected)
    expect_match(caption_text(plots[[axis]]), "without votes.*contradict")
  }
  map <- autoplot(scores, "map")
  marked <- lapply(utils::tail(map$layers, 2), function(layer) layer$data(map$data)$estimate)
  expect_equal(unlist(marked, use.names = FALSE), expected)
  expect_identical(caption_text(autoplot(quality(fit_scores(votes)))), "")
})
