fit_with_rates <- function() {
  votes <- opinionscores::lab_votes
  votes$codec <- sub("_.*", "", votes$condition)
  votes$rate <- suppressWarnings(as.numeric(gsub(".*_|k", "", votes$condition)))
  fit_scores(votes)
}

test_that("each codec has a line in each content's panel, through its own scores", {
  fit <- fit_with_rates()
  scores <- stats::na.omit(quality(fit, keep = c(codec, rate)))
  plot <- autoplot(fit, along = rate, by = codec)
  lines <- marks_of(plot, "GeomLine")
  rows <- match(lines$y, scores$estimate)
  expect_setequal(rows, 1:64)
  expect_equal(10^lines$x, scores$rate[rows])
  expect_identical(nrow(unique(data.frame(lines$colour, scores$codec[rows]))), 2L)
  expect_identical(nrow(unique(data.frame(lines$PANEL, scores$content[rows]))), 8L)
  expect_identical(plot$labels$colour, "codec")
  expect_match(caption_text(plot), "Not shown: 8 rows without rate")
})

test_that("points that share a place are joined by their mean, with a remark", {
  scores <- quality(fit_with_rates(), keep = c(codec, rate))
  scores <- scores[scores$content == "football" & !is.na(scores$rate), ]
  plot <- autoplot(scores, along = "rate")
  expect_equal(marks_of(plot, "GeomLine")$y, as.vector(tapply(scores$estimate, scores$rate, mean)))
  expect_match(caption_text(plot), "their mean")
  expect_draws(autoplot(scores, along = codec, by = c(rate, content)))
})

test_that("a column that is absent, or an argument that is idle, is named", {
  fit <- fit_with_rates()
  expect_error(autoplot(quality(fit), along = rate), "keep", class = "opinionscores_error_plot")
  expect_error(autoplot(fit, by = codec), "along", class = "opinionscores_error_plot")
  expect_error(autoplot(fit, "map", along = rate), "along", class = "opinionscores_error_argument")
})
