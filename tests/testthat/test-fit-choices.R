test_that("the textbook methods are generalised linear models", {
  set.seed(1)
  choices <- draw_choices(c(0, 1, 0.4, -1, 2), threshold = 0.3, repeats = 2)
  x <- outer(choices$first, paste0("c", 2:5), `==`) - outer(choices$second, paste0("c", 2:5), `==`)
  won <- c(first = 1, second = 0, tie = 0.5)[choices$choice]
  for (link in c("probit", "logit")) {
    peer <- glm(won ~ 0 + x, quasibinomial(link), control = list(epsilon = 1e-13))
    unit <- c(probit = jod, logit = 1)[[link]]
    fit <- fit_choices(choices, c(probit = "thurstone", logit = "bradley-terry")[[link]], "c1")
    terms <- paste0("scene1/c", 2:5)
    expect_equal(coef(fit)[terms], unit * coef(peer), ignore_attr = TRUE, tolerance = 1e-6)
    expect_equal(
      vcov(fit, terms), unit^2 * summary(peer)$cov.unscaled,
      ignore_attr = TRUE, tolerance = 1e-6
    )
    expect_equal(fitted(fit), fitted(peer), ignore_attr = TRUE, tolerance = 1e-6)
    expect_equal(c(logLik(fit)), sum(won * log(fitted(peer)) + (1 - won) * log1p(-fitted(peer))))
  }
})

test_that("the textbook methods match BradleyTerry2 on real choices", {
  expected <- expected_table("choices")
  for (known in split(expected, expected$data)) {
    choices <- read.csv(real_data_path("choices", paste0(known$data[1], ".csv")))
    rows <- paste(known$content, known$label, sep = "/")
    figures <- function(method) {
      scores <- quality(fit_choices(choices, method))
      as.matrix(scores[match(rows, scores$stimulus), c("estimate", "std.error")])
    }
    expect_lt(max(abs(figures("thurstone") / jod - known[c("probit", "probit.se")])), 1e-4)
    expect_lt(max(abs(figures("bradley-terry") - known[c("logit", "logit.se")])), 1e-4)
  }
})

test_that("75% is one JOD, and the prior is Firth's", {
  expect_equal(coef(fit_choices(tally_choices("a", "b", c(30, 10)), "thurstone", "b"))[["a"]], 1)
  firth <- uniroot(function(d) 5 * dnorm(d) / pnorm(d) - d / 2, c(0, 5))$root
  fit <- expect_silent(fit_choices(tally_choices("a", "b", 5), reference = "b"))
  expect_equal(coef(fit)[["a"]], jod * firth, tolerance = 0.01)
})

test_that("the default recovers the scale, the lean and the threshold", {
  set.seed(2)
  truth <- c(-2, -0.5, 0, 1, 1.5)
  fit <- fit_choices(draw_choices(truth, 60, repeats = 15, lean = 0.4, threshold = 0.7))
  expect_lt(max(abs(coef(fit) - truth_of(quality(fit), truth))), 0.1)
  expect_equal(glance(fit)$lean, 0.4, tolerance = 0.12)
  expect_equal(glance(fit)$threshold, 0.7, tolerance = 0.07)
})

test_that("no lean is estimated from a fixed order, or from winners listed first", {
  set.seed(3)
  choices <- draw_choices(1:4 / 2, 20)
  turn <- function(rows) {
    choices[rows, c("first", "second")] <- choices[rows, c("second", "first")]
    choices$choice[rows] <- ifelse(choices$choice[rows] == "first", "second", "first")
    fit_choices(choices)
  }
  fixed <- turn(choices$first > choices$second)
  winners <- turn(choices$choice == "second")
  expect_identical(c(glance(fixed)$lean, glance(winners)$lean), c(NA_real_, NA_real_))
  expect_equal(coef(winners)[names(coef(fixed))], coef(fixed), tolerance = 1e-6)
  expect_false(any(subjects(winners)$excluded))
})

test_that("the order of rows, the labels and a mirror of the sides change nothing", {
  set.seed(4)
  other <- lab_choices[sample(nrow(lab_choices)), ]
  other[c("first", "second")] <- lapply(other[c("second", "first")], toupper)
  other$choice <- unname(c(first = "second", second = "first", tie = "tie")[other$choice])
  for (method in c("calibrated", "thurstone", "bradley-terry")) {
    for (table in list(quality, conditions)) {
      one <- table(fit_choices(lab_choices, method))
      two <- table(fit_choices(other, method))
      rows <- match(tolower(one[[1]]), tolower(two[[1]]))
      figures <- c("n", "estimate", "std.error", "conf.low")
      expect_equal(c(two[rows, figures]), c(one[figures]), tolerance = 1e-6)
    }
  }
})

test_that("intervals hold with tastes, with five subjects, and far from the centre", {
  set.seed(5)
  covered <- function(method, truth, ...) {
    design <- list(truth, ...)
    mean(replicate(150, {
      scores <- quality(with_warnings(fit_choices(do.call(draw_choices, design), method))$value)
      abs(truth_of(scores, truth) - scores$estimate) < scores$conf.high - scores$estimate
    }))
  }
  expect_lt(covered("thurstone", 1:5 / 2, subjects = 8, taste = 0.6, repeats = 8), 0.8)
  expect_equal(covered("calibrated", 1:5 / 2, 8, taste = 0.6, repeats = 8), 0.95, tolerance = 0.03)
  expect_equal(covered("calibrated", 1:8 * 0.85, 5), 0.95, tolerance = 0.03)
})

test_that("careless subjects are named, and a minority's taste is kept", {
  set.seed(6)
  truth <- seq(0, 3, length.out = 8)
  habit <- rep(c("attentive", "random", "first"), c(12, 3, 3))
  choices <- draw_choices(truth, 18, contents = 4, habit = habit)
  expect_warning(fit <- fit_choices(choices), class = "opinionscores_warning_swayed")
  expect_identical(
    subjects(fit)$reason,
    rep(c(NA, "chooses at random", "keeps to the first stimulus"), c(12, 3, 3))
  )
  expect_equal(coef(fit), coef(fit_choices(choices[choices$subject <= "s12", ])), tolerance = 1e-6)
  expect_identical(summary(fit)$notes$kind, "swayed")
  expect_false(any(subjects(update(fit, screen = "none"))$excluded))
  expect_identical(subjects(update(fit, screen = "s01"))$excluded, 1:18 == 1)
  both <- suppressWarnings(update(fit, screen = c("s01", "attention")))
  expect_identical(which(subjects(both)$excluded), c(1L, 13:18))

  habit[13:18] <- "contrary"
  apart <- draw_choices(truth, 18, 4, habit = habit, other_truth = truth[c(5, 1, 8, 3, 6, 2, 7, 4)])
  expect_false(any(subjects(fit_choices(apart))$excluded))
  mirrored <- fit_choices(draw_choices(truth, 18, 4, habit = habit))
  expect_false(any(subjects(mirrored)$excluded))
  expect_identical(summary(mirrored)$notes$kind, "opposed")
})

test_that("a large group gets nearly the exact errors, wherever its pairs lie", {
  set.seed(7)
  n <- 1050
  for (reach in c(1, n - 1)) {
    first <- rep(seq_len(n), if (reach == 1) 1 else 8)
    second <- (first + sample(reach, length(first), replace = TRUE) - 1) %% n + 1
    choice <- rep(c("first", "second"), each = length(first))
    fit <- fit_choices(data.frame(subject = 1:2, first, second, choice), "thurstone")
    # Each pair is won once and lost once, so each choice has the information 2 / pi.
    links <- 2 * table(factor(first, 1:n), factor(second, 1:n))
    links <- unclass(links + t(links))
    inverse <- chol2inv(chol(diag(rowSums(links)) - links + 1 / n)) - 1 / n
    exact <- jod * sqrt(diag(inverse) * pi / 2)
    ratio <- quality(fit)$std.error / exact[as.integer(quality(fit)$stimulus)]
    spread <- if (reach == 1) 0.07 else 0.03
    expect_lt(sqrt(mean((ratio - 1)^2)), 1.5 * spread)
    expect_lt(max(abs(ratio - 1)), 4 * spread)
    expect_identical(summary(fit)$notes$kind, "drawn")
  }
})

test_that("stored choices and fits of every format open, and give the same tables", {
  folders <- list.files(test_path("fixtures"), "^choices-format-", full.names = TRUE)
  expect_length(folders, fit_choices(lab_choices)$format_version)
  for (folder in folders) {
    stored <- readRDS(file.path(folder, "stored.rds"))
    expect_identical(expect_silent(as_choices(stored$choices)), stored$choices)
    for (method in names(stored$fits)) {
      fit <- stored$fits[[method]]
      now <- all_choice_tables(fit)
      for (name in names(now)) {
        then <- stored$tables[[method]][[name]]
        # A fit that screened no one holds no such chance, and today's rule works it out.
        if (fit$rule == "none") then$careless <- NULL
        # Standard errors over subjects are not stored, and follow today's rule too.
        if (name %in% c("conditions", "systems", if (method == "calibrated") "stimuli")) {
          expect_equal(now[[name]]$std.error, then$std.error, tolerance = 0.05)
          then <- then[!grepl("^std|[.](low|high|value)$", names(then))]
        }
        expect_equal(.subset(now[[name]], names(then)), c(then), tolerance = 1e-6, label = name)
      }
      expect_output(print(fit), method)
    }
    if (!is.null(stored$graded)) {
      then <- stored$graded$conditions
      expect_equal(c(conditions(stored$graded$fit))[names(then)], c(then), tolerance = 1e-6)
    }
    expect_equal(coef(update(fit, method = "thurstone")), coef(stored$fits$thurstone))
  }
  changed <- fit
  changed$choices <- changed$choices[1:3, ]
  expect_error(augment(changed), "update", class = "opinionscores_error_argument")
  fit$format_version <- length(folders) + 1L
  expect_error(quality(fit), class = "opinionscores_error_version")
})

test_that("subjects who each compared one pair keep their tastes", {
  withr::local_seed(1)
  pairs <- utils::combn(4, 2)
  excluded <- replicate(4, {
    rows <- expand.grid(content = 1:20, subject = 1:90)
    swapped <- stats::runif(nrow(rows)) < 0.5
    rows$first <- pairs[cbind(1 + swapped, rows$subject %% 6 + 1)]
    rows$second <- pairs[cbind(2 - swapped, rows$subject %% 6 + 1)]
    seen <- matrix(stats::rnorm(360, 1:4 / 2, 0.6), 4)
    gap <- seen[cbind(rows$first, rows$subject)] - seen[cbind(rows$second, rows$subject)]
    rows$choice <- ifelse(stats::rnorm(nrow(rows), gap, 1.48) > 0, "first", "second")
    subjects(suppressMessages(fit_choices(rows)))$excluded
  })
  expect_lt(mean(excluded), 0.005)
})
