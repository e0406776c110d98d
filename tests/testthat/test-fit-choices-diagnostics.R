fit_warning <- function(choices, kind, says, ...) {
  class <- paste0("opinionscores_warning_", kind)
  warning <- expect_warning(fit <- fit_choices(choices, ...), class = class)
  expect_match(text_of(warning), says, fixed = TRUE)
  expect_true(kind %in% summary(fit)$notes$kind)
  fit
}
is_finite <- function(fit) all(is.finite(as.matrix(quality(fit)[c("estimate", "conf.low")])))
sound <- rbind(tally_choices("a", "b", c(6, 4)), tally_choices("b", "c", c(7, 3)))

test_that("a stimulus that never loses gets a finite score, and the textbook methods warn", {
  choices <- rbind(sound, tally_choices("best", "a", 10))
  for (method in c("thurstone", "bradley-terry")) {
    fit <- fit_warning(choices, "separated", "1 stimulus (\"best\")", method)
    expect_true(is_finite(fit) && names(which.max(coef(fit))) == "best")
  }
  expect_true(is_finite(expect_silent(fit_choices(choices))))
  # Each stimulus wins and loses, and still two of them never lose to the rest.
  two_apart <- rbind(choices, tally_choices("best", "d", c(5, 5)))
  fit_warning(two_apart, "separated", "\"d\"", "thurstone")
  expect_silent(fit_choices(rbind(choices, tally_choices("best", "a", c(0, 0, 1))), "thurstone"))
})

test_that("unconnected stimuli are scaled apart", {
  choices <- rbind(sound, tally_choices("x", "y", c(8, 2)))
  fit <- fit_warning(choices, "unconnected", "\"a\" and \"x\"")
  expect_equal(c(sum(coef(fit)[1:3]), sum(coef(fit)[4:5])), c(0, 0))
  expect_identical(nrow(compare_quality(fit)), 4L)
  expect_warning(
    across <- compare_quality(fit, pairs = c("a", "x")),
    class = "opinionscores_warning_no_interval"
  )
  expect_identical(c(across$estimate, across$p.value, across$probability), rep(NA_real_, 3))
  expect_warning(conditions(fit), class = "opinionscores_warning_unconnected")
})

test_that("each content is centred on its reference", {
  choices <- rbind(cbind(sound, content = 1), cbind(tally_choices("x", "y", c(8, 2)), content = 2))
  expect_identical(
    coef(expect_silent(fit_choices(choices, reference = c("b", "y"))))[c(2, 5)],
    c("1/b" = 0, "2/y" = 0)
  )
  fit_warning(choices, "no_reference", "\"2/x\"", reference = "b")
  expect_refusal(fit_choices(choices, reference = "z"), "argument", "\"z\"")
  expect_refusal(fit_choices(choices, reference = c("a", "b")), "argument", "share a scale")
  expect_refusal(fit_choices(choices, reference = NA), "argument", "one or more labels")
})

test_that("a stimulus against itself is left out, by row", {
  fit <- fit_warning(rbind(sound, tally_choices("a", "a", 2)), "self_comparison", "rows 21 and 22")
  expect_equal(coef(fit), coef(fit_choices(sound)))
  expect_identical(augment(fit)$.weight, rep(c(1, 0), c(20, 2)))
  expect_refusal(fit_choices(tally_choices("a", "a", 3)), "no_choices", "against itself")
})

test_that("one subject, or none known, gives the intervals of independent choices", {
  one <- fit_warning(transform(sound, subject = "ann"), "one_subject", "There is one subject")
  none <- fit_warning(transform(sound, subject = NA), "one_subject", "No one knows")
  expect_identical(quality(one), quality(none))
  expect_identical(subjects(one)$agreement, NA_real_)
  textbook <- quality(fit_choices(sound, "thurstone"))
  expect_equal(quality(one)$std.error, textbook$std.error, tolerance = 0.05)
  expect_true(is_finite(fit_warning(sound[1, ], "one_subject", "one subject")))
})

test_that("nothing but ties is an error, and a content of ties scores 0", {
  ties <- tally_choices("a", "b", c(0, 0, 10))
  expect_refusal(fit_choices(ties), "no_choices", "All are ties")
  fit <- fit_choices(rbind(cbind(ties, content = 1), cbind(sound, content = 2)))
  expect_true(is_finite(fit))
  expect_equal(unname(coef(fit)[1:2]), c(0, 0))
})

test_that("a stimulus that only the excluded saw has no score", {
  choices <- rbind(sound, tally_choices("a", "z", 1, subjects = 1))
  fit <- fit_warning(choices, "unscored", "\"z\"", screen = "s1")
  expect_identical(is.na(quality(fit)$estimate), c(FALSE, FALSE, FALSE, TRUE))
  expect_identical(nrow(compare_quality(fit)), 3L)
  expect_refusal(fit_choices(choices, screen = "kurtosis"), "argument", "no subject or rule")
})

test_that("a fit that stops early says so", {
  control <- score_control(max_iterations = 1)
  fit <- fit_warning(sound, "not_converged", "1 iteration", control = control)
  expect_false(glance(fit)$converged)
})

test_that("any small table of choices gives finite scores or a classed error", {
  set.seed(8)
  for (run in 1:150) {
    n <- sample(12, 1)
    draw <- function(from) sample(from, n, replace = TRUE)
    choices <- data.frame(
      subject = draw(1:3), content = draw(1:2), first = draw(letters[1:4]),
      second = draw(letters[1:4]), choice = draw(c("first", "second", "tie"))
    )
    for (method in c("calibrated", "thurstone")) {
      fit <- tryCatch(
        suppressWarnings(fit_choices(choices, method), classes = "opinionscores_warning"),
        opinionscores_error = identity
      )
      if (inherits(fit, "error")) {
        expect_s3_class(fit, "opinionscores_error_no_choices")
      } else {
        scores <- quality(fit)
        expect_true(glance(fit)$converged && all(is.finite(scores$conf.low) == (scores$n > 0)))
      }
    }
  }
})

test_that("a fixed order is remarked on, since it hides any position bias", {
  choices <- data.frame(
    subject = rep(1:6, each = 4), first = "a", second = "b", choice = c("first", "first", "second")
  )
  expect_remark <- function(choices, wanted) {
    kinds <- summary(suppressMessages(fit_choices(choices)))$notes$kind
    expect_identical("fixed_order" %in% kinds, wanted)
  }
  expect_remark(choices, TRUE)
  expect_remark(transform(choices, first = c("a", "b"), second = c("b", "a")), FALSE)
})

test_that("a stimulus against itself measures the position bias, even where the order is fixed", {
  answers <- function(first, n) rep(c("first", "second"), c(first, n - first))
  test <- data.frame(
    subject = 1:20, first = "A", second = rep(c("A", "B"), each = 400),
    choice = c(answers(260, 400), answers(260, 400))
  )
  fit <- expect_silent(fit_choices(test, screen = "none"))
  expect_equal(glance(fit)$lean, qnorm(0.65) / qnorm(0.75), tolerance = 0.01)
  expect_lt(abs(compare_quality(fit)$estimate), 0.01)
  test$grade <- ifelse(test$choice == "first", -1, 1) + c(-0.5, 0.5)
  grades <- as_choices(test[names(test) != "choice"], grade = grade) |> suppressMessages()
  expect_equal(glance(fit_choices(grades, screen = "none"))$lean, 0.3)
})

test_that("the pairs of one trial count as one draw", {
  withr::local_seed(6)
  once <- as.data.frame(draw_choices(c(0, 0.5, 1), subjects = 15))
  thrice <- transform(once[rep(seq_len(nrow(once)), 3), ], screen = subject, subject = "judge")
  error_of <- function(x) {
    compare_quality(suppressWarnings(fit_choices(x, screen = "none")))$std.error
  }
  in_trials <- as_choices(thrice, trial = screen)
  expect_equal(error_of(in_trials), error_of(transform(thrice, subject = screen)), tolerance = 0.01)
  expect_true(all(error_of(in_trials) > 1.3 * error_of(thrice)))
})

test_that("contents without an estimate raise no warning where the conditions have one", {
  withr::local_seed(7)
  choices <- draw_choices(c(0, 0.5, 1), subjects = 2, contents = 40)
  fit <- expect_silent(fit_choices(choices, "bradley-terry"))
  expect_match(summary(fit)$notes$remedy, "need no prior", all = FALSE)
})

test_that("thousands of contents without an estimate take a few iterations, and raise no warning", {
  withr::local_seed(1)
  first <- sample(20, 2e4, replace = TRUE)
  second <- (first + sample(19, 2e4, replace = TRUE) - 1) %% 20 + 1
  choice <- ifelse(stats::rlogis(2e4) < (first - second) / 6, "first", "second")
  choices <- data.frame(subject = 1:10, content = sample(2000, 2e4, TRUE), first, second, choice)
  fit <- expect_silent(fit_choices(choices, "bradley-terry"))
  expect_lt(glance(fit)$iterations, 15)
  expect_setequal(summary(fit)$notes$kind, c("separated", "unconnected"))
})

test_that("a well-covered content that falls apart warns, though others link its conditions", {
  whole <- rbind(sound, tally_choices("c", "d", c(6, 4)))
  choices <- rbind(cbind(whole, content = 1), cbind(whole[whole$first != "b", ], content = 2))
  fit <- fit_warning(choices, "unconnected", "\"2/a\" and \"2/c\"")
  expect_silent(conditions(fit, contents = "same"))
})

test_that("a reference without the factors' levels still links the conditions", {
  withr::local_seed(8)
  truth <- c(0, -1.3, -1.3, -0.5, -0.5)
  choices <- draw_choices(truth, subjects = 20, contents = 6, pairs = cbind(1, 2:5))
  labels <- sort(unique(c(choices$first, choices$second)))
  for (side in c("first", "second")) {
    place <- match(choices[[side]], labels)
    choices[[paste0("codec_", side)]] <- c(NA, "x", "x", "y", "y")[place]
    choices[[paste0("light_", side)]] <- c(NA, "dim", "bright", "dim", "bright")[place]
  }
  fit <- fit_choices(choices, reference = labels[1], screen = "none")
  tests <- suppressMessages(expect_no_warning(anova(fit, by = c(codec, light))))
  expect_equal(tests$p.value < 0.001, c(TRUE, FALSE, FALSE))
  cells <- suppressMessages(conditions(fit, by = c(codec, light)))
  expect_equal(sort(cells$estimate), sort(conditions(fit)$estimate)[1:4])

  skip_if_not_installed("emmeans")
  means <- function(...) suppressMessages(summary(emmeans::emmeans(fit, ~codec, ...)))
  expect_equal(c(means()), c(means(factors = c("codec", "light"))))
  expect_equal(suppressMessages(anova(fit, by = codec)), tests[1, ])
  fit <- update(fit, choices = choices[choices$first != labels[5] & choices$second != labels[5], ])
  expect_warning(means(), "light", class = "opinionscores_warning_unequal_mixtures")
  grid <- suppressMessages(summary(emmeans::emmeans(fit, ~ codec * light)))
  expect_equal(is.na(grid$emmean), grid$codec == "y" & grid$light == "bright")
  expect_equal(grid$emmean[grid$codec == "y" & grid$light == "dim"], -0.5, tolerance = 0.5)
})
