skip_without_runs()

run_all_repeated_studies <- function(votes = opinionscores::lab_votes) {
  set.seed(1)
  ignoring_fit_warnings(list(
    study_corruption(votes, c("mos", "ap"), n_subjects = c(2, 5), runs = 3),
    study_subsample(votes, c("mos", "ap"), runs = 3),
    study_coverage(votes, c("mos", "ap"), runs = 3)[c("coverage", "ci.length", "iterations")],
    next_draw = runif(1)
  ))
}

test_that("a seed gives the same result under any plan", {
  skip_on_cran()
  sequential <- run_all_repeated_studies()
  plan <- future::plan()
  withr::defer(future::plan(plan))
  future::plan("multisession", workers = 2)
  expect_identical(run_all_repeated_studies(), sequential)
  skip_if_not(future::supportsMulticore())
  future::plan("multicore", workers = 2)
  expect_identical(run_all_repeated_studies(), sequential)
})

test_that("runs differ from each other, and from those of the next call", {
  set.seed(2)
  first <- study_corruption(lab_votes, "mos", n_subjects = 3, runs = 3)
  expect_gt(first$std.error, 0)
  expect_false(first$rmse == study_corruption(lab_votes, "mos", n_subjects = 3, runs = 3)$rmse)
})

test_that("a study that makes a session's first draw leaves its kind of generator", {
  withr::local_seed(1)
  kind <- RNGkind()
  rm(".Random.seed", envir = globalenv())
  study_corruption(lab_votes, "mos", n_subjects = 1, runs = 2)
  expect_identical(RNGkind(), kind)
})

test_that("each run reports its progress once", {
  withr::local_options(progressr.enable = TRUE, progressr.enable_after = 0)
  steps <- 0
  count <- function(progression) steps <<- steps + identical(progression$type, "update")
  withCallingHandlers(
    progressr::with_progress(
      study_corruption(lab_votes, "mos", n_subjects = 1:2, runs = 3),
      handlers = progressr::handler_void()
    ),
    progression = count
  )
  expect_identical(steps, 6)
})

test_that("a bar shows without any set-up, once the wait is over", {
  withr::local_options(progressr.enable = TRUE, progressr.handlers = NULL)
  shown_after <- function(seconds) {
    two_steps <- function(tick = progressr::progressor(2)) c(tick(), tick())
    capture.output(invisible(show_progress(two_steps(), seconds)), type = "message")
  }
  expect_match(paste(shown_after(0), collapse = ""), "50%")
  expect_length(shown_after(1e6), 0)
})

test_that("the warnings of all fits come as one, and stay with the result", {
  set.seed(3)
  votes <- simulate_votes(3, 20)
  votes$subject <- paste0("{stop('run')}", votes$subject)
  raised <- list()
  result <- withCallingHandlers(
    study_subsample(votes, c("mos", "ap"), share = 1, runs = 4),
    warning = function(warning) {
      raised[[length(raised) + 1]] <<- warning
      invokeRestart("muffleWarning")
    }
  )
  expect_length(raised, 1)
  expect_s3_class(raised[[1]], "opinionscores_warning_study")
  expect_match(conditionMessage(raised[[1]]), "5 of 5")
  collapsed <- subset(attr(result, "warnings"), kind == "collapsed")
  expect_identical(collapsed$method, "ap")
  expect_identical(c(collapsed$n, collapsed$n.fits), c(5L, 5L))
  expect_match(collapsed$text, "{stop('run')}", fixed = TRUE)
})

test_that("a study without trouble is silent", {
  expect_silent(result <- study_subsample(lab_votes, "mos", share = 0.5, runs = 2))
  expect_identical(nrow(attr(result, "warnings")), 0L)
})

test_that("settings reach the fits, and anything else is refused", {
  unscreened <- study_agreement(lab_votes, c("mos", "bt500"), screen = "none")
  expect_equal(unscreened$sd.diff, 0)
  expect_gt(study_agreement(lab_votes, c("mos", "bt500"))$sd.diff, 0.01)
  refuses <- function(code, text) expect_error(code, text, class = "opinionscores_error_argument")
  refuses(study_coverage(lab_votes, seed = 1), "seed")
  refuses(study_coverage(lab_votes, "median"), "methods")
  refuses(study_coverage(lab_votes, runs = 0), "runs")
  refuses(study_coverage(lab_votes, screen = "all"), "screen")
  refuses(study_coverage(), "votes")
})
