test_that("the design is counted", {
  votes <- votes_from(c("a", "a", "a", "b"), c("x", "x", "y", "x"), c(1, 2, 4, 2.5))
  expect_identical(describe_design(votes), c(
    "Votes" = "4", "Subjects" = "2", "Stimuli" = "2", "Scores given" = "1 to 4",
    "Votes by a subject" = "1 to 3, median 2", "Votes on a stimulus" = "1 to 3, median 2",
    "Pairs of subject and stimulus with a vote" = "75%", "Repeated votes" = "1"
  ))
})

test_that("the comparison repeats itself, and leaves the random numbers alone", {
  withr::local_seed(5)
  compare <- function() compare_for_report(fit_scores(lab_votes, "mos"), "mos")
  state <- globalenv()$.Random.seed
  first <- compare()
  expect_identical(globalenv()$.Random.seed, state)
  rm(".Random.seed", envir = globalenv())
  expect_identical(compare()$holdout.rmse, first$holdout.rmse)
  expect_false(exists(".Random.seed", globalenv()))
})
