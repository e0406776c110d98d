# Draws the plot, since ggplot2 reports many faults only then.
expect_draws <- function(plot) {
  withr::local_png(withr::local_tempfile(fileext = ".png"), width = 500, height = 500)
  testthat::expect_silent(print(plot))
}

# The names along an axis, from the top or from the left.
axis_names <- function(plot, axis = "y") {
  scale <- plot$scales$get_scales(axis)
  scale$labels[order(scale$breaks)]
}

# Where the first layer with this geom puts its marks.
marks_of <- function(plot, geom) {
  ggplot2::layer_data(plot, which(vapply(plot$layers, function(x) inherits(x$geom, geom), NA))[1])
}

caption_text <- function(plot) {
  gsub("\n", " ", paste0("", plot$labels$caption))
}

awkward_labels <- c(
  "<script>alert(1)</script>", "**bold** _x_ [a](http://example.org)", "{stop('run')} {{x}}",
  "`r stop('run')`", "a\n```\n# b", "$x^2$ \\alpha 100% &amp;", "\"quoted\" it's", "<!-- open",
  "<img src=\"absent.png\">", "caf\u00e9"
)

awkward_votes <- function() {
  withr::local_seed(1)
  design <- expand.grid(i = seq_along(awkward_labels), j = seq_along(awkward_labels), k = 1:2)
  rows <- data.frame(
    subject = awkward_labels[design$i], stimulus = paste0(awkward_labels[design$j], design$k),
    score = ifelse(design$i == 1, 3, design$j / 3 + stats::rnorm(nrow(design), sd = 0.4)),
    content = awkward_labels[design$k], condition = awkward_labels[design$j]
  )
  # The audit rightly doubts that a label of markup is a stimulus.
  suppressWarnings(as_votes(rows), classes = "opinionscores_warning_not_votes")
}

# The least that votes can be.
scant_votes <- function() {
  make <- function(subject, stimulus, score) {
    as_votes(data.frame(subject, stimulus, score, condition = stimulus))
  }
  list(
    one_vote = make("a", "x", 3),
    one_subject = make("a", c("x", "y", "z"), c(1, 2, 4)),
    one_stimulus = make(c("a", "b", "c"), "x", c(1, 2, 4)),
    constant = make(rep(c("a", "b", "c"), 2), rep(c("x", "y"), each = 3), 3)
  )
}

large_votes <- function() {
  withr::local_seed(1)
  stimulus <- rep(1:6000, each = 4)
  as_votes(data.frame(
    subject = sample(480, length(stimulus), replace = TRUE),
    stimulus = sprintf("/a/long/folder/of/the/test/recording_%04d_at_48kHz.wav", stimulus),
    score = stats::runif(6000, 1, 5)[stimulus] + stats::rnorm(length(stimulus), sd = 0.5)
  ))
}

# Each version of ggplot2 draws a little differently, so pictures compare only under their own.
expect_picture <- function(name, plot) {
  testthat::announce_snapshot_file(name = paste0(name, ".svg"))
  testthat::skip_if_not_installed("vdiffr")
  testthat::skip_if(utils::packageVersion("ggplot2") != "3.4.1", "drawn with ggplot2 3.4.1")
  vdiffr::expect_doppelganger(name, plot)
}
