expect_noted <- function(code, kind) {
  raised <- NULL
  fit <- withCallingHandlers(code, opinionscores_warning = function(warning) {
    raised <<- c(raised, class(warning)[1])
    invokeRestart("muffleWarning")
  })
  testthat::expect_true(paste0("opinionscores_warning_", kind) %in% raised)
  testthat::expect_true(kind %in% summary(fit)$notes$kind)
  testthat::expect_output(print(fit), "\n! ")
  invisible(fit)
}

test_that("a collapse warns, names the subject, and leaves no likelihood", {
  set.seed(1)
  votes <- simulate_votes(4, 20)
  for (method in c("ap", "nr")) {
    fit <- expect_noted(fit_scores(votes, method), "collapsed")
    copied <- subjects(fit)$subject[which.min(subjects(fit)$inconsistency)]
    expect_match(summary(fit)$notes$text, copied, all = FALSE)
    expect_identical(glance(fit)$nbic, NA_real_)
  }
  expect_silent(fit_scores(votes))
})

test_that("copied subjects cannot take all the weight of a calibrated fit", {
  set.seed(2)
  votes <- simulate_votes(4, 300)
  copy <- votes[votes$subject == votes$subject[1], ]
  copy$subject <- "copy"
  fit <- expect_noted(fit_scores(rbind(votes, copy)), "collapsed")
  expect_lt(max(subjects(fit)$weight) / min(subjects(fit)$weight), 1000)
})

test_that("unconnected groups are fitted as each would be alone", {
  set.seed(3)
  first <- simulate_votes(20, 40)
  second <- simulate_votes(25, 50, votes_per_stimulus = 22)
  second$subject <- paste0("b", second$subject)
  second$stimulus <- paste0("b", second$stimulus)
  fit <- expect_noted(fit_scores(rbind(first, second), "ap"), "unconnected")
  expect_within(coef(fit), c(coef(fit_scores(first, "ap")), coef(fit_scores(second, "ap"))), 1e-7)
})

test_that("every solver says when it stops short", {
  for (method in c("calibrated", "ap", "nr", "content", "bounded")) {
    short <- score_control(max_iterations = 2)
    fit <- expect_noted(fit_scores(lab_votes, method, control = short), "not_converged")
    expect_false(glance(fit)$converged)
  }
})

test_that("one subject gives their own votes, and no interval", {
  votes <- votes_from("a", 1:6, c(1, 2, 3, 4, 5, 3), content = rep(1:2, 3), scale = c(1, 5))
  for (method in all_methods) {
    kind <- if (method %in% c("mos", "bt500", "p913")) "single_vote" else "saturated"
    scores <- quality(expect_noted(fit_scores(votes, method), kind))
    expect_equal(scores$estimate, votes$score)
    expect_identical(scores$std.error, rep(NA_real_, 6))
  }
})

test_that("one stimulus gets the mean, and from the calibrated method about the t interval", {
  votes <- votes_from(1:8, "x", c(1, 2, 3, 4, 5, 3, 4, 4))
  scores <- quality(expect_noted(fit_scores(votes, "ap"), "saturated"))
  expect_equal(scores$estimate, 3.25)
  expect_identical(scores$conf.low, NA_real_)
  scores <- quality(expect_noted(fit_scores(votes), "confounded"))
  expect_within(c(scores$conf.low, scores$conf.high), t.test(votes$score)$conf.int[1:2], 0.2)
})

test_that("identical votes and votes without noise are reproduced", {
  design <- expand.grid(subject = 1:5, stimulus = 1:8)
  same <- votes_from(
    design$subject, design$stimulus, 0.7,
    content = design$stimulus %% 2, scale = c(0, 5)
  )
  for (method in all_methods) {
    fit <- expect_noted(fit_scores(same, method), "noise_free")
    expect_identical(unname(coef(fit)), rep(0.7, 8))
  }
  exact <- same
  exact$score <- design$stimulus / 2 + (design$subject - 3) / 10
  for (method in c("calibrated", "ap", "nr", "content")) {
    for (votes in list(exact, exact[-c(3, 9, 22), ])) {
      fit <- expect_noted(fit_scores(votes, method), "noise_free")
      expect_within(unname(coef(fit)), 1:8 / 2, 1e-6, method)
    }
  }
})

test_that("a stimulus whose subjects were all rejected is NA, unless for attention", {
  alone <- lab_votes[lab_votes$subject == "s07", ][1, ]
  alone$stimulus <- "alone"
  votes <- rbind(lab_votes, alone)
  for (method in c("mos", "ap", "calibrated", "content", "bounded")) {
    fit <- expect_noted(fit_scores(votes, method, screen = "pearson"), "unscored")
    expect_identical(coef(fit)[["alone"]], NA_real_)
    expect_false(anyNA(conditions(fit)))

    fit <- expect_noted(fit_scores(votes, method, screen = "attention"), "rescued")
    expect_equal(coef(fit)[["alone"]], alone$score)
    expect_gt(tail(quality(fit)$std.error, 1), sd(votes$score))
    expect_gt(tail(augment(fit)$.weight, 1), 0)
  }
})

test_that("any small test gives numbers or NA, and a reason for each NA", {
  set.seed(4)
  for (round in 1:60) {
    n <- sample(c(1:6, 12, 30), 1)
    stimulus <- sample(sample(6, 1), n, TRUE)
    votes <- votes_from(
      sample(sample(6, 1), n, TRUE), stimulus, sample(sample(5, 1), n, TRUE),
      content = stimulus %% 3, condition = stimulus %% 2, scale = c(1, 5)
    )
    for (method in all_methods) {
      screen <- sample(list(NULL, "attention", "correlation", "pearson", "kurtosis"), 1)[[1]]
      fit <- quiet_fit(votes, method, screen, convention = sample(c("sureal", "itu"), 1))
      tables <- suppressWarnings(c(
        quality(fit), subjects(fit), glance(fit), augment(fit), conditions(fit),
        suppressMessages(contents(fit)),
        if (max(stimulus) > min(stimulus)) compare_quality(fit), list(vcov(fit))
      ))
      numbers <- unlist(Filter(is.double, tables))
      sound <- !any(is.nan(numbers) | is.infinite(numbers)) &&
        (!anyNA(quality(fit)) || nrow(summary(fit)$notes) > 0)
      expect_true(sound, label = paste("round", round, method))
    }
  }
})

test_that("a fit prints on one screen", {
  expect_snapshot(fit_scores(lab_votes))
  expect_snapshot(summary(fit_scores(lab_votes, "p913")))
  awkward <- votes_from("{1 + 1}", c("a\nb", strrep("long", 12)), 1:2)
  expect_snapshot(quiet_fit(awkward, "mos"))
})
