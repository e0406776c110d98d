skip_without_runs <- function() {
  testthat::skip_if_not_installed("future.apply")
  testthat::skip_if_not_installed("progressr")
}

# For studies whose fits are bound to warn, in tests that are about something else.
ignoring_fit_warnings <- function(code) {
  suppressWarnings(code, classes = "opinionscores_warning_study")
}

mos_by_hand <- function(votes) {
  c(tapply(votes$score, votes$stimulus, mean))
}

# What a plot draws with one kind of geom, after making sure that all of it can be drawn.
drawn_by <- function(plot, geom) {
  withr::with_pdf(NULL, testthat::expect_silent(ggplot2::ggplotGrob(plot)))
  marks_of(plot, geom)
}
