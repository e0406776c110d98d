cmos_of <- function(grades, ...) {
  compare_quality(fit_choices(grades, screen = "none"), "condition", baseline = "q1", ...)
}
grades_from <- function(...) suppressMessages(as_choices(...))

test_that("the CMOS is the t-test on subjects' means, whether or not their tastes differ", {
  for (seed in 1:6) {
    withr::local_seed(seed)
    test <- expand.grid(subject = 1:9, first = c("q1", "q2"), turn = 1:2, stringsAsFactors = FALSE)
    test$second <- ifelse(test$first == "q1", "q2", "q1")
    side <- ifelse(test$second == "q2", 1, -1)
    test$cmos <- round(side * rnorm(9, 0.6, seed %% 2)[test$subject] + rnorm(36, 0.3))
    known <- t.test(tapply(side * test$cmos, test$subject, mean))
    found <- cmos_of(grades_from(test, grade = cmos))
    expect_equal(found$estimate, unname(known$estimate))
    expect_equal(c(found$conf.low, found$conf.high), c(known$conf.int), tolerance = 1e-4)
    expect_equal(found$p.value, known$p.value, tolerance = 1e-4)
  }
})

test_that("the mixed model of two systems is that of lme4", {
  skip_if_not_installed("lme4")
  withr::local_seed(2)
  grades <- draw_grades(
    c(0, 0.5), taste = 0.4, content_sd = 0.4, lean = 0.3, lean_sd = 0.4, second = 0.7, kept = 0.8
  )
  test <- transform(as.data.frame(grades), side = ifelse(second == "q2", 1, -1))
  peer <- lme4::lmer(grade ~ side + (side || subject) + (0 + side | content), test)
  known <- unname(coef(summary(peer)))
  found <- cmos_of(grades, variance = "pooled")
  expect_equal(c(found$estimate, found$std.error), known[2, 1:2], tolerance = 1e-3)
  lean <- utils::tail(tidy(fit_choices(grades, screen = "none")), 1)
  expect_equal(c(-lean$estimate, lean$std.error), known[1, 1:2], tolerance = 1e-3)
})

test_that("the order of rows, the sides and the unit of the grades change nothing", {
  withr::local_seed(3)
  grades <- draw_grades(c(0, 0.4, 1), taste = 0.3, content_sd = 0.3, lean = 0.2, kept = 0.7)
  other <- as.data.frame(grades[sample(nrow(grades)), ])
  other$slider <- -25 * other$grade
  other <- grades_from(
    other[c("subject", "content", "first", "second", "slider")],
    first = second, second = first, grade = slider
  )
  sorted <- function(x) x[order(x$first), ]
  found <- sorted(cmos_of(other))
  known <- sorted(cmos_of(grades))
  expect_equal(found$estimate, 25 * known$estimate, tolerance = 1e-5)
  expect_equal(found$p.value, known$p.value, tolerance = 1e-3)
})

test_that("grades are read as numbers, words or codes, and the message says which way", {
  test <- data.frame(
    listener = 1:4, system_a = c("x", "y"), system_b = c("y", "x"),
    said = c("Much better", "slightly worse", "About the same", "\u22122")
  )
  expect_message(grades <- as_choices(test, grade = said), "\"system_b\" is better")
  expect_equal(grades$grade, c(3, -1, 0, -2))
  expect_equal(grades$choice, c("second", "first", "tie", "first"))
  grades$grade <- -grades$grade
  expect_equal(expect_silent(as_choices(grades))$choice, c("first", "second", "tie", "second"))
  expect_named(as_choices(grades), names(grades))
  plain <- data.frame(lapply(as_choices(grades), c))
  expect_warning(grades_from(plain), class = "opinionscores_warning_unused_column")

  test$said[1] <- "B!"
  expect_error(as_choices(test, grade = said), "row 1", class = "opinionscores_error_score")
  expect_equal(grades_from(test, grade = said, answers = c("B!" = 2))$grade, c(2, -1, 0, -2))
  expect_error(as_choices(test, grade = said, choice = said), "not both")
  test <- transform(test[rep(1:4, 3), ], said = 1:6)
  expect_warning(grades_from(test, grade = said), class = "opinionscores_warning_grade")
})

test_that("a file of grades is never guessed, and gives its CMOS in one line", {
  file <- system.file("extdata", "cmos.csv", package = "opinionscores")
  expect_error(read_choices(file), "grade.=.score", class = "opinionscores_error_column")
  grades <- suppressMessages(read_choices(file, grade = score))
  expect_output(print(fit_choices(grades)), "CMOS: +0.[0-9]+ for \"new\" over \"old\" \\(95% CI")
  file.copy(file, copy <- withr::local_tempfile(fileext = ".csv"))
  both <- suppressMessages(read_choices(c(file, copy), grade = score))
  expect_equal(grade_of(both), rep(grades$grade, 2))
})

test_that("a fit of grades answers the tables and generics", {
  withr::local_seed(4)
  grades <- draw_grades(c(0, 0.4, 1), contents = 3, taste = 0.3, lean = 0.3)
  fit <- expect_silent(fit_choices(grades, reference = "q1"))
  scores <- quality(fit)
  expect_equal(scores$std.error == 0, scores$condition == "q1")
  pairs <- compare_quality(fit, baseline = "q1")
  expect_equal(pairs$std.error, scores$std.error[match(pairs$first, scores$stimulus)])
  ranking <- conditions(fit)
  expect_equal(ranking$estimate[order(ranking$condition)], c(0, 0.4, 1), tolerance = 0.3)
  expect_equal(unname(sqrt(diag(vcov(fit, by = "condition")))), ranking$std.error)
  expect_lt(anova(fit)$p.value, 0.01)
  expect_equal(augment(fit)$.resid, grades$grade - fitted(fit))
  expect_lt(sd(residuals(fit)), sd(grades$grade))
  expect_type(simulate(fit, seed = 1)$sim_1, "double")
  expect_match(summary(update(fit, method = "thurstone"))$notes$text, "only the sign", all = FALSE)
})

test_that("a single grade for each content gives conditions, and stimuli without intervals", {
  withr::local_seed(5)
  grades <- draw_grades(c(0, 1), contents = 40)
  fit <- fit_choices(grades[12 * 0:39 + 0:39 %% 12 + 1, ])
  expect_true(all(is.na(quality(fit)$std.error)))
  gap <- compare_quality(fit, "condition", baseline = "q1")
  expect_lt(abs(gap$estimate - 1), 2 * gap$std.error)
})

test_that("a pilot of grades or of choices plans the confidence interval of a larger test", {
  withr::local_seed(9)
  for (draw in list(draw_grades, draw_choices)) {
    fit_of <- function(subjects) {
      test <- draw(0:2 * 0.3, subjects = subjects, contents = 40, taste = 0.3, content_sd = 0.2)
      fit_choices(test, screen = "none")
    }
    gaps <- compare_quality(fit_of(60), "condition")
    planned <- plan_test(fit_of(30), subjects = 60)$half.width.difference
    expect_equal(planned / mean(gaps$conf.high - gaps$estimate), 1, tolerance = 0.2)
  }
})

cmos_file <- system.file("extdata", "cmos.csv", package = "opinionscores")

test_that("codes for no answer are no grades, unless the scale says so", {
  test <- read.csv(cmos_file)
  for (unit in c(1, 50 / 3)) {
    for (code in c(99, -99, 999, if (unit == 1) c(-9, 8, 33))) {
      coded <- transform(test, score = replace(score * unit, 3:4, code))
      expect_warning(grades_from(coded, grade = score), class = "opinionscores_warning_code")
      mended <- grades_from(coded, grade = score, answers = stats::setNames(NA, code))
      expect_equal(mended$grade, coded$score[-(3:4)])
    }
  }
  grades <- suppressWarnings(grades_from(coded, grade = score))
  expect_true("code" %in% summary(fit_choices(grades))$notes$kind)
  grades <- as_choices(grades, scale = c(-999, 999))
  expect_false("code" %in% summary(fit_choices(grades))$notes$kind)
  expect_refusal(as_choices(coded, grade = score, scale = c(-50, 50)), "scale", "rows 3 and 4")
  expect_refusal(as_choices(lab_choices, scale = c(-3, 3)), "argument", "for grades")
  seven <- transform(test, score = score + 4)
  expect_message(grades <- as_choices(seven, grade = score, scale = c(1, 7)), "above 4")
  expect_equal(grades$grade, test$score)
})

test_that("sound grades raise no diagnostic, on any scale and with many ties", {
  withr::local_seed(1)
  for (end in rep(c(2, 3, 10, 50, 100), 4)) {
    score <- pmax(-end, pmin(end, round(rnorm(40, 0, end * runif(1, 0.2, 0.6)))))
    expect_silent(grades_from(data.frame(subject = 1:4, a = "x", b = "y", score), grade = score))
  }
  fit <- fit_choices(suppressMessages(read_choices(cmos_file, grade = score)))
  expect_identical(nrow(summary(fit)$notes), 0L)
})

test_that("grades are read from what spreadsheets write", {
  file <- withr::local_tempfile(fileext = ".csv", lines = c(
    "CMOS test;Lab 2;June;", "", "listener;system_a;system_b;score",
    paste0(1:5, ";old;new;", c("1,5", "#N/A", "-0,5", "much_better", "NaN"))
  ))
  expect_equal(suppressMessages(read_choices(file, grade = score))$grade, c(1.5, -0.5, 3))
})

test_that("a few rows out of a fixed order do not decide the position bias", {
  withr::local_seed(6)
  for (truth in list(c(0, 0.8), 0:4 / 4)) {
    fixed <- draw_grades(truth, subjects = 10, contents = 4, second = 1)
    slips <- fixed
    rows <- order(fixed$first == "q1" & fixed$second == paste0("q", length(truth)))
    rows <- utils::tail(rows, 3)
    slips[rows, c("first", "second")] <- fixed[rows, c("second", "first")]
    slips$grade[rows] <- -fixed$grade[rows]
    expect_equal(suppressWarnings(cmos_of(slips)), cmos_of(fixed), tolerance = 1e-5)
    for (choices in list(slips, as.data.frame(as_choices(slips))[1:5])) {
      class <- "opinionscores_warning_fixed_order"
      expect_warning(fit_choices(choices, screen = "none"), class = class)
    }
  }
})

test_that("an error in the right answers names the gold column", {
  test <- transform(read.csv(cmos_file), right = replace(rep(NA, 160), 5, "zzz"))
  expect_refusal(as_choices(test, grade = score, gold = right), "score", "`gold` column \"right\"")
  test$score <- ifelse(test$score > 0, "B", "A")
  expect_refusal(as_choices(test, choice = score, gold = right), "answer", "`gold` column")
  expect_refusal(as_choices(test, choice = score, gold = c(right, sentence)), "column", "`gold`")
})

# Whole grades from -3 to 3 of each of the `pairs`, in random order, with each subject's own `bias`.
bounded_grades <- function(truth, pairs, bias = numeric(20), contents = 10) {
  rows <- expand.grid(subject = seq_along(bias), content = 1:contents, pair = seq_len(nrow(pairs)))
  side <- sample(2, nrow(rows), replace = TRUE)
  test <- data.frame(
    rows[1:2], first = pairs[cbind(rows$pair, side)], second = pairs[cbind(rows$pair, 3 - side)]
  )
  felt <- stats::rnorm(nrow(test), truth[test$second] - truth[test$first] + bias[test$subject], 0.6)
  cbind(test, grade = pmax(-3, pmin(3, round(felt))))
}
fit_table <- function(test) fit_choices(suppressMessages(as_choices(test, grade = "grade")))

test_that("an anchor beyond the end of the scale is seen to bend the other differences", {
  withr::local_seed(11)
  pairs <- t(utils::combn(c("A", "B", "low"), 2))
  test <- bounded_grades(c(A = 0, B = 1, low = -4), pairs)
  warning <- expect_warning(
    conditions(fit_table(test)), "own grades", class = "opinionscores_warning_inconsistent"
  )
  expect_gt(abs(warning$joint - warning$direct), 0.2)
  expect_lt(min(abs(warning$direct - c(1, 3))), 0.1)
  expect_no_warning(conditions(fit_table(bounded_grades(c(A = 0, B = 1, low = -1), pairs))))
})

test_that("a position bias of one's own is not careless, but one grade for all is", {
  withr::local_seed(12)
  test <- bounded_grades(c(A = 0, B = 0.5), cbind("A", "B"), c(rep(1.5, 4), numeric(16)), 30)
  test$grade[test$subject == 20] <- 3
  expect_equal(which(subjects(fit_table(test))$excluded), 20)
})

test_that("a null pair under its own label leaves the CMOS in the printout", {
  withr::local_seed(13)
  test <- bounded_grades(c(A = 0, B = 0.5, null = 0), rbind(c("A", "B"), c("null", "null")))
  expect_output(print(expect_silent(fit_table(test))), "CMOS: .* for \"B\" over \"A\" \\(95% CI")
  test$grade <- 3 * ((test$second == "B") - (test$first == "B"))
  expect_output(print(fit_table(test)), "without a confidence interval.*answers.that.differ")
})

test_that("a column of grades for each question is stacked, and a pair runs alike in all fits", {
  withr::local_seed(14)
  test <- bounded_grades(c(A = 0, B = 0.5), cbind("A", "B"), contents = 4)
  test <- transform(test, natural = grade, similar = -grade, grade = NULL)
  expect_warning(
    grades <- suppressMessages(as_choices(test, grade = c(natural, similar))), "by.=.question"
  )
  expect_equal(grades$grade[grades$question == "similar"], test$similar)
  grades <- grades[order(xor(grades$first == "A", grades$question == "natural")), ]
  for (method in c("calibrated", "thurstone")) {
    fit <- fit_choices(grades, method, screen = "none", by = question)
    pairs <- compare_quality(fit, "condition")
    expect_equal(pairs$first[1], pairs$first[2])
    expect_equal(pairs$conf.low[1], -pairs$conf.high[2], tolerance = 1e-5)
  }
  expect_equal(pairs$probability.low[1], 1 - pairs$probability.high[2])
  expect_length(autoplot(fit)$data$plot, 2)
})
