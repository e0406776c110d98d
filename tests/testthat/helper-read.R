# A temporary file of `lines`, or of raw bytes.
file_of <- function(..., name = "votes.csv", end = "\n") {
  content <- c(...)
  if (is.character(content)) {
    content <- charToRaw(enc2utf8(paste0(content, end, collapse = "")))
  }
  folder <- tempfile()
  dir.create(folder)
  writeBin(content, file.path(folder, name))
  file.path(folder, name)
}

read_quietly <- function(...) {
  suppressMessages(read_votes(...))
}

# Votes as text that is easy to write down: "subject stimulus score", in the order of the rows.
spell_votes <- function(votes) {
  paste(votes$subject, votes$stimulus, votes$score)
}

read_lines <- function(lines, ...) {
  spell_votes(read_quietly(file_of(lines), ...))
}

# The text of a condition on one line, however cli wraps it.
text_of <- function(condition) {
  gsub("\\s+", " ", cli::ansi_strip(conditionMessage(condition)))
}

expect_refusal <- function(code, kind, says) {
  error <- testthat::expect_error(code, class = paste0("opinionscores_error_", kind))
  testthat::expect_match(text_of(error), says, fixed = TRUE)
}

message_of <- function(code) {
  text_of(testthat::expect_message(code, class = "opinionscores_message"))
}

# The votes in each file of fixtures/read.
fixture_votes <- c(
  "ann park_hi.mp4 5", "bo park_hi.mp4 4", "cy park_hi.mp4 5",
  "ann park_lo.mp4 2", "bo park_lo.mp4 3", "cy park_lo.mp4 1",
  "ann city_hi.mp4 4", "bo city_hi.mp4 4",
  "ann city_lo.mp4 1", "bo city_lo.mp4 2", "cy city_lo.mp4 2"
)

fixture_path <- function(name) {
  testthat::test_path("fixtures", "read", name)
}

# The calls that a condition shows, and the votes that each gives, which must raise no warning.
run_offers <- function(condition, env = parent.frame()) {
  said <- cli::ansi_strip(conditionMessage(condition))
  calls <- regmatches(said, gregexpr("(?<=: `)[^`]+(?=`\\s+gives)", said, perl = TRUE))[[1]]
  lapply(stats::setNames(nm = calls), function(call) {
    testthat::expect_no_warning(votes <- suppressMessages(eval(str2lang(call), env)))
    votes
  })
}

count_votes <- function(votes) {
  n_subjects <- if (is_anonymous(votes)) NA else length(unique(votes$subject))
  c(nrow(votes), n_subjects, length(unique(votes$stimulus)), round(mean(votes$score), 4))
}

# Replaces an object of the package until the caller ends.
local_swap <- function(name, value, env = parent.frame()) {
  namespace <- asNamespace("opinionscores")
  swap <- function(value) {
    rlang::env_binding_unlock(namespace, name)
    assign(name, value, namespace)
    rlang::env_binding_lock(namespace, name)
  }
  saved <- namespace[[name]]
  swap(value)
  withr::defer(swap(saved), env)
}

# The votes in a file or the error, as they come by the quick path and without it, and whether
# fread() gave the cells.
both_ways <- function(file) {
  attempt <- function() {
    tryCatch(
      suppressWarnings(read_quietly(file), classes = "opinionscores_warning"),
      opinionscores_error = function(error) class(error)
    )
  }
  request <- list(origin = new_origin("read_votes", "file", NULL))
  cells <- tryCatch(read_cells(file, request), opinionscores_error = function(error) NULL)
  quick <- attempt()
  local_swap("read_regular", function(...) NULL)
  list(quick = quick, slow = attempt(), used_fread = !is.null(cells[[1]]$source))
}

expect_counts <- function(votes, truth) {
  testthat::expect_equal(count_votes(votes), truth, tolerance = 1e-3)
}
