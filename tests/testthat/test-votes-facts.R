live <- difference_scores(lab_votes, "live")
rooms <- data.frame(subject = unique(live$subject), room = "dark")

test_that("plain tables made of votes keep the direction and what was subtracted", {
  skip_if_not_installed("dplyr")
  claims <- function(votes) replace(facts_of(votes), "stated_for", NULL)
  made <- list(
    transform(live, twice = 2), merge(live, rooms), cbind(live, twice = 2), as.data.frame(live),
    subset(merge(transform(live, twice = 2), rooms), twice == 2), augment(quiet_fit(live)),
    dplyr::group_by(live, subject, stimulus) |>
      dplyr::summarise(score = mean(score), .groups = "drop_last") |>
      dplyr::ungroup(),
    dplyr::filter(dplyr::group_by(transform(live, twice = 2), subject), twice == 2),
    subset(as.data.frame(live), score < 9), dplyr::rename(live, rater = subject, rating = score)
  )
  for (table in made) {
    expect_false(inherits(table, "opinionscores_votes"))
    fit <- suppressMessages(quiet_fit(table, "mos"))
    expect_mapequal(claims(fit$votes), claims(live))
  }
  expect_length(facts_of(merge(live, rooms)["subject"]), 0)
  expect_identical(class(merge(lab_votes, rooms)), "data.frame")
})

test_that("facts follow scores that are rescaled or reversed", {
  skip_if_not_installed("dplyr")
  better <- function(votes) better_of(suppressMessages(quiet_fit(votes, "mos"))$votes)
  gappy <- live
  gappy$score[1] <- NA
  same <- list(
    transform(live, score = 20 * score), dplyr::mutate(live, score = pmax(score, 0)),
    transform(live, score = score[order(sin(seq_along(score)))])
  )
  reversed <- list(
    transform(live, score = 5 - score), dplyr::mutate(gappy, score = -score),
    dplyr::mutate(tibble::as_tibble(live), score = round(-score / 2)),
    transform(live, subject = toupper(subject), score = -score),
    transform(live[rev(seq_len(nrow(live)))[1:200], ], score = -score),
    dplyr::summarise(dplyr::group_by(live, stimulus, subject), score = -score, .groups = "drop")
  )
  expect_identical(vapply(same, better, ""), rep("lower", 3))
  expect_identical(vapply(reversed, better, ""), rep("higher", 6))
  expect_message(as_votes(dplyr::mutate(live, mos = -score), score = mos), "reversed")
  expect_identical(better(as_votes(reversed[[1]], better = "lower")), "lower")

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

test_that("labels that came after a subtraction are warned of", {
  halves <- split(lab_votes, lab_votes$subject %in% lab_votes$subject[1:3])
  by_content <- split(lab_votes, lab_votes$content == lab_votes$content[1])
  late <- list(
    do.call(rbind, lapply(halves, remove_bias)),
    transform(remove_bias(lab_votes), subject = paste0("lab/", subject)),
    do.call(rbind, lapply(by_content, difference_scores, "sureal", top = 5))
  )
  for (votes in late) {
    expect_warning(as_votes(votes), "before", class = "opinionscores_warning_subtracted")
  }
  expect_no_warning(as_votes(remove_bias(lab_votes)[-(1:100), ]))
})
