# The texts of a plot that is drawn at this size in inches, with their widths.
texts_drawn <- function(plot, width, height) {
  withr::local_pdf(NULL, width = width, height = height)
  table <- ggplot2::ggplotGrob(plot)
  inches <- function(x) sum(grid::convertWidth(x, "in", valueOnly = TRUE))
  part <- function(name) table$grobs[[match(name, table$layout$name)]]
  labels_in <- function(grob) c(grob$label, unlist(lapply(c(grob$children, grob$grobs), labels_in)))
  legends <- Filter(function(x) !is.null(x$widths), table$grobs[grep("^guide", table$layout$name)])
  list(
    names = labels_in(table$grobs[[grep("^axis-l", table$layout$name)[1]]]),
    caption = labels_in(part("caption")), panel = width - inches(table$widths),
    title = inches(grid::grobWidth(part("xlab-b")$children[[1]])),
    legend = sum(vapply(legends, function(x) inches(x$widths), 0))
  )
}

test_that("titles and legends fit a journal's column", {
  fit <- fit_scores(lab_votes, "mos")
  methods <- c("calibrated", "bounded", "p913", "bt500")
  plot <- autoplot(fit, methods = methods, stimuli = lab_votes$stimulus[1])
  drawn <- texts_drawn(plot, 3.5, 3)
  expect_lt(drawn$legend, 3.4)
  expect_lt(drawn$title, drawn$panel + 0.3)
  expect_gt(drawn$panel, 1.4)
})

test_that("long names are whole where there is room, and missing ones are remarked on", {
  scores <- quality(fit_scores(lab_votes, "mos"))
  scores$stimulus <- paste0(scores$content, "_harmonic_8bit_", scores$condition, "_2160p_59.94fps")
  few <- texts_drawn(autoplot(scores[1:4, ]), 3.5, 3)
  expect_setequal(gsub("\n", "", few$names), scores$stimulus[1:4])
  many <- texts_drawn(autoplot(scores), 3.5, 7)
  conditions <- gsub(".*[._]((av1|h264)_[0-9]+k|ref).*", "\\1", many$names)
  expect_setequal(conditions, sub("erence", "", scores$condition))
  expect_match(texts_drawn(autoplot(scores), 3.5, 3)$caption, "names are left out")
})

test_that("a codec has one colour, and the panels one order, in every plot", {
  votes <- merge(lab_votes, lab_rates)
  fit <- fit_scores(votes[rev(seq_len(nrow(votes))), ], "mos")
  look <- function(plot) {
    built <- ggplot2::ggplot_build(plot)
    panels <- built$layout$layout
    list(
      built$plot$scales$get_scales("colour")$map(c("av1", "h264")),
      as.character(panels[["content"]] %||% panels$panel)
    )
  }
  rates <- autoplot(quietly(compare_rates(fit, bitrate, codec, "h264")), "curves")
  expect_identical(look(rates), look(autoplot(fit, along = bitrate, by = codec)))
})

test_that("text is wrapped between words, and kept whole", {
  expect_identical(
    wrap_text(c("short", "one two three four", "a_long_file_name", "abcdefghijk"), 9),
    c("short", "one two\nthree\nfour", "a_long_\nfile_name", "abcdefghi\njk")
  )
})

test_that("a ranking spans the declared scale, and beyond a dozen gives ranges of ranks", {
  votes <- as_votes(lab_votes, scale = c(0, 6))
  plot <- autoplot(conditions(fit_scores(votes, "mos"), rank = TRUE))
  expect_identical(ggplot2::layer_scales(plot)$x$get_limits(), c(0, 6))
  expect_match(plot$labels$x, "higher is better")
  table <- data.frame(group = "a", rank.low = 1:13, rank.high = pmin(3:15, 13))
  expect_identical(rank_marks(table)$text[c(1, 13)], c("1-3", "13"))
  expect_identical(rank_marks(table[-1, ])$text[1], "a")
})
