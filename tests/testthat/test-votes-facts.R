live <- difference_scores(lab_votes, "live")
rooms <- data.frame(subject = unique(live$subject), room = "dark")

test_that("plain tables made of votes keep the direction and what was subtracted", {
  skip_if_not_installed("dplyr")
  made <- list(
    transform(live, twice = 2), merge(live, rooms), cbind(live, twice = 2), as.data.frame(live),
    subset(merge(transform(live, twice = 2), rooms), twice == 2), augment(quiet_fit(live)),
    dplyr::group_by(live, subject, stimulus) |>
      dplyr::summarise(score = mean(score), .groups = "drop")
  )
  for (table in made) {
    expect_false(inherits(table, "opinionscores_votes"))
    expect_mapequal(facts_of(quiet_fit(table, "mos")$votes), facts_of(live))
  }
  expect_length(facts_of(merge(live, rooms)["subject"]), 0)
  expect_identical(class(merge(lab_votes, rooms)), "data.frame")
})

test_that("facts follow scores that are rescaled or reversed", {
  skip_if_not_installed("dplyr")
  expect_identical(better_of(transform(live, score = 20 * score)), "lower")
  expect_identical(better_of(transform(live, score = 5 - score)), "higher")
  expect_identical(better_of(dplyr::mutate(live, score = -score)), "higher")
  expect_identical(better_of(dplyr::mutate(live, score = pmax(score, 0))), "lower")

  votes <- subset(difference_scores(lab_votes, "sureal", top = 5), !is_reference)
  errors <- function(votes) {
    fit <- quiet_fit(votes)
    c(quality(fit)$std.error, quality(fit, pool = TRUE)$std.error, conditions(fit)$std.error)
  }
  larger <- dplyr::mutate(votes, score = 100 - 20 * score)
  expect_equal(errors(larger), 20 * errors(votes), tolerance = 1e-4)
  z_scores <- lapply(list(votes, dplyr::mutate(votes, score = 20 * score)), standardize_scores)
  expect_equal(errors(z_scores[[2]]), errors(z_scores[[1]]), tolerance = 1e-4)
})
