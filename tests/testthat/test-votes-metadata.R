live <- difference_scores(lab_votes, "live")
rooms <- data.frame(subject = unique(live$subject), room = "dark")

# The direction that a fit of `votes` takes, with "?" if it warns of it.
direction_taken <- function(votes) {
  mark <- ""
  fit <- withCallingHandlers(
    suppressMessages(fit_scores(votes, "mos")),
    warning = function(warning) {
      if (inherits(warning, "opinionscores_warning_direction")) mark <<- "?"
      invokeRestart("muffleWarning")
    }
  )
  paste0(better_of(fit$votes), mark)
}

expect_directions <- function(tables, direction) {
  testthat::expect_identical(vapply(tables, direction_taken, ""), rep(direction, length(tables)))
}

holds_text <- function(x, text) {
  length(grepRaw(text, serialize(x, NULL), fixed = TRUE)) > 0
}

test_that("plain tables made of votes keep the direction and what was subtracted", {
  skip_if_not_installed("dplyr")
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
    again <- expect_no_warning(suppressMessages(as_votes(table)))
    expect_mapequal(metadata_of(again), metadata_of(live))
  }
  expect_length(metadata_of(merge(live, rooms)["subject"]), 0)
  expect_identical(class(merge(lab_votes, rooms)), "data.frame")
})

test_that("a step that keeps the order of the scores keeps the direction, and one that reverses it
          turns it", {
  skip_if_not_installed("dplyr")
  gappy <- live
  gappy$score[1] <- NA
  by_cell <- dplyr::group_by(live, stimulus, subject)
  ranks <- as_votes(rbind(a = c(1, 1, 2), b = c(2, 3, 1), c = c(3, 2, 3)), better = "lower")
  expect_directions(direction = "lower", list(
    transform(live, score = 20 * score), dplyr::mutate(live, score = pmax(score, 0)), gappy,
    dplyr::mutate(dplyr::group_by(live, subject), score = score - mean(score)), ranks[-1, ],
    transform(transform(live, score = -score), score = -score), live[1:3], rbind(live, live),
    dplyr::bind_rows(live, live), dplyr::summarise(by_cell, score = mean(score), .groups = "drop")
  ))
  expect_directions(direction = "higher", list(
    transform(live, score = 5 - score), dplyr::mutate(gappy, score = -score),
    dplyr::mutate(tibble::as_tibble(live)[-1, ], score = round(-score / 2)),
    transform(live, subject = toupper(subject), score = -score)[-1, ],
    transform(live[rev(seq_len(nrow(live)))[1:200], ], score = -score),
    dplyr::summarise(by_cell, score = -score, .groups = "drop"), within(ranks, score <- 4 - score),
    dplyr::select(dplyr::mutate(live, mos = 5 - score), subject, stimulus, score = mos)
  ))
  expect_message(as_votes(dplyr::mutate(live, mos = -score), score = mos), "reversed")
  expect_directions(list(as_votes(transform(live, score = -score), better = "lower")), "lower")
})

test_that("the direction outlasts the verbs that drop attributes", {
  skip_if_not_installed("dplyr")
  skip_if_not_installed("tidyr", "1.3.0")
  wide <- tidyr::pivot_wider(live, names_from = subject, values_from = score)
  made <- list(
    tidyr::separate(live, stimulus, c("a", "b"), 3, remove = FALSE),
    dplyr::left_join(rooms, live, by = "subject"),
    dplyr::group_modify(dplyr::group_by(live, subject), function(x, key) x),
    tidyr::pivot_longer(wide, rooms$subject, names_to = "subject", values_to = "score")
  )
  bare <- tidyr::pivot_wider(live, id_cols = stimulus, names_from = subject, values_from = score)
  made <- c(made, list(
    tidyr::separate(live[1:3], stimulus, c("a", "b"), 3, remove = FALSE)[-1, ],
    dplyr::left_join(rooms, live[1:3], by = "subject"), data.frame(live),
    tidyr::unite(live, "cell", content, condition), tidyr::complete(live[-1, ], subject, stimulus),
    dplyr::ungroup(tidyr::drop_na(dplyr::group_by(live, subject))),
    tidyr::unnest(tidyr::nest(live, data = -subject), data),
    tidyr::separate_wider_regex(live, stimulus, c(a = ".", ".*"), cols_remove = FALSE),
    tidyr::pivot_longer(bare, -stimulus, names_to = "subject", values_to = "score")
  ))
  expect_directions(made, "lower")
  expect_directions(lapply(made, transform, score = 5 - score), "higher")
  expect_warning(merge(rooms, live), "votes first", class = "opinionscores_warning_direction")
  expect_no_warning(merge(live, rooms))
  expect_output(print(made[[2]]$score), "Lower scores were better")
})

test_that("the direction adds no column, and leaves the scores of votes bare numbers", {
  skip_if_not_installed("dplyr")
  skip_if_not_installed("tidyr")
  lower <- as_votes(lab_votes[1:3], better = "lower")
  expect_named(lower, c("subject", "stimulus", "score"))
  wide <- tidyr::pivot_wider(lower, names_from = subject, values_from = score)
  expect_true(is.numeric(as.matrix(wide[-1])))
  expect_directions(list(rbind(lower, list("new", "x", 1))), "lower")
  made <- list(
    lower, as_votes(tibble::as_tibble(lower)), transform(lower, twice = 2),
    dplyr::left_join(lower, rooms, by = "subject"), dplyr::group_by(lower, subject)
  )
  for (table in made) {
    expect_identical(table$score, lab_votes$score)
  }
})

test_that("after any other step the best stimuli stay the best, and the direction is asked for", {
  skip_if_not_installed("dplyr")
  mended <- live
  mended$score[which.max(live$score)] <- -1
  joined <- dplyr::inner_join(rooms[1:5, ], live, by = "subject")
  noisy <- dplyr::mutate(live, score = score + sin(seq_along(score)))
  renamed <- dplyr::filter(dplyr::rename(live, dmos = score), subject != subject[1])
  unclear <- list(mended, mended[-1, ], joined, noisy, dplyr::rename(renamed, score = dmos))
  expect_directions(unclear, "lower?")
  reversed <- lapply(unclear, dplyr::mutate, score = exp(-score / 5))
  expect_directions(reversed, "higher?")
  expect_directions(list(rbind(live, mended)), "lower?")
  expect_directions(list(as_votes(mended, better = "lower")), "lower")
  other <- suppressMessages(as_votes(dplyr::mutate(live, mos = exp(-score / 5)), score = mos))
  expect_directions(list(other), "higher")
})

test_that("mending a score turns nothing, even where the stimuli do not differ", {
  withr::local_seed(1)
  votes <- as_votes(matrix(stats::runif(120), 6), better = "lower")
  mend <- function(x) within(x, score[which.max(score)] <- stats::median(score) - 0.01)
  panels <- split(seq_len(nrow(votes)), number_values(votes$subject) %% 5)
  expect_directions(unname(lapply(panels, function(rows) mend(votes)[rows, ])), "lower?")
  expect_directions(unname(lapply(panels, function(rows) mend(votes[rows, ]))), "lower?")
})

test_that("votes of opposite directions cannot be bound", {
  skip_if_not_installed("dplyr")
  for (bind in c(rbind, dplyr::bind_rows)) {
    expect_error(bind(live, lab_votes), class = "opinionscores_error_direction")
    expect_error(bind(lab_votes, as.data.frame(live)[1, ], live), "lower is better")
    expect_error(bind(dplyr::group_by(live, subject), lab_votes), "lower is better")
    expect_directions(list(bind(lab_votes, transform(live, score = 3 - score / 2))), "higher")
  }
})

test_that("what was subtracted follows the unit of the scores and the labels of the subjects", {
  skip_if_not_installed("dplyr")
  votes <- subset(difference_scores(lab_votes, "sureal", top = 5), !is_reference)
  errors <- function(votes) {
    fit <- quiet_fit(votes)
    c(quality(fit)$std.error, quality(fit, pool = TRUE)$std.error, conditions(fit)$std.error)
  }
  larger <- dplyr::mutate(votes, score = 100 - 20 * score)
  expect_equal(errors(larger), 20 * errors(votes), tolerance = 1e-4)
  z_scores <- lapply(list(votes, dplyr::mutate(votes, score = 20 * score)), standardize_scores)
  expect_equal(errors(z_scores[[2]]), errors(z_scores[[1]]), tolerance = 1e-4)
  for (made in list(votes, remove_bias(lab_votes))) {
    renamed <- dplyr::mutate(made, subject = paste0("p", 99 - number_values(subject)))
    expect_equal(errors(expect_no_warning(as_votes(renamed))), errors(made))
    back <- suppressMessages(as_votes(dplyr::rename(made, rater = subject)))
    expect_equal(errors(back), errors(made))
  }
})

test_that("votes that came after a subtraction are warned of", {
  halves <- split(lab_votes, lab_votes$subject %in% lab_votes$subject[1:3])
  by_content <- split(lab_votes, lab_votes$content == lab_votes$content[1])
  late <- list(
    do.call(rbind, lapply(halves, remove_bias)),
    do.call(rbind, lapply(by_content, difference_scores, "sureal", top = 5))
  )
  for (votes in late) {
    expect_warning(as_votes(votes), "before", class = "opinionscores_warning_subtracted")
  }
  expect_no_warning(as_votes(remove_bias(lab_votes)[-(1:100), ]))
})

test_that("no label and no vote outlasts its row", {
  skip_if_not_installed("dplyr")
  named <- as_votes(transform(lab_votes, subject = paste0("secret", subject)))
  steps <- list(
    as_votes(named, better = "lower"), remove_bias(named), difference_scores(named, "live"),
    difference_scores(named, "sureal", top = 5)
  )
  for (votes in steps) {
    expect_false(holds_text(attributes(votes), "secret"))
    kept <- votes[votes$subject != votes$subject[1], ]
    kept$subject <- as.character(number_values(kept$subject))
    summary <- dplyr::summarise(dplyr::group_by(votes, condition), score = mean(score))
    for (made in list(kept, summary, quiet_fit(kept))) {
      expect_false(holds_text(made, "secret"))
    }
    expect_false(any(metadata_of(summary)$differenced$offsets$offset != 0))
    expect_length(metadata_of(summary)$removed_bias$bias, 0)
  }
})

test_that("the copy in votes of 0.2.0 is dropped as they are opened, and its direction kept", {
  copy <- c(list(subject = paste0("secret", live$subject)), live[c("stimulus", "score")])
  stored <- function(score) {
    columns <- list(subject = live$subject, stimulus = live$stimulus, score = score)
    new_table(columns, "opinionscores_votes", better = "lower", stated_for = copy)
  }
  expect_directions(list(stored(live$score)), "lower")
  expect_directions(list(stored(5 - live$score)), "higher")
  fit <- quiet_fit(live, "mos")
  fit$votes <- stored(live$score)
  fit$format_version <- 3L
  for (opened in list(as_votes(fit$votes), fit$votes[-1, ], open_fit(fit), augment(fit))) {
    expect_false(holds_text(opened, "secret"))
  }
})

test_that("the codes that SPSS declares missing are no votes", {
  spss <- function(x, ...) structure(x, ..., class = c("haven_labelled_spss", "haven_labelled"))
  x <- data.frame(subject = 1:4, stimulus = "a")
  x$score <- spss(c(4, 9, 98, 2), na_values = 9, na_range = c(97, 99))
  expect_message(votes <- as_votes(x), "2 rows")
  expect_identical(votes$score, c(4, 2))
})

test_that("a ranking names the direction that it took", {
  ranking <- function(votes) conditions(quiet_fit(votes, "mos"), rank = TRUE)
  expect_output(print(ranking(lab_votes)), "higher scores are better")
  lower <- as_votes(lab_votes, better = "lower")
  expect_output(print(ranking(lower)), "lower scores are better")
})
