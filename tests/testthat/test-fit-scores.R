test_that("mean opinion scores are the means, with the normal interval", {
  scores <- quality(fit_scores(lab_votes, "mos"), conf.level = 0.9)
  by_stimulus <- split(lab_votes$score, factor(lab_votes$stimulus, unique(lab_votes$stimulus)))
  error <- unname(vapply(by_stimulus, function(x) sd(x) / sqrt(length(x)), 0))
  expect_identical(scores$stimulus, names(by_stimulus))
  expect_equal(scores$estimate, unname(vapply(by_stimulus, mean, 0)))
  expect_equal(scores$conf.high, scores$estimate + qnorm(0.95) * error)
})

test_that("the subject model is weighted least squares at its own weights", {
  set.seed(1)
  votes <- simulate_votes(20, 40, votes_per_stimulus = 15)
  fit <- fit_scores(votes, "ap")
  panel <- subjects(fit, conf.level = 0.8)
  weight <- 1 / panel$inconsistency[match(votes$subject, panel$subject)]^2
  peer <- lm(score ~ stimulus + subject, votes, weights = weight)
  expect_within(fitted(fit), unname(fitted(peer)), 1e-6)
  expect_within(sum(panel$bias), 0, 1e-12)
  squares <- tapply(residuals(peer)^2, votes$subject, sum)[panel$subject]
  expect_within(panel$inconsistency.high, sqrt(as.vector(squares) / qchisq(0.1, panel$n)), 1e-6)
})

test_that("order, labels and unit change nothing", {
  set.seed(2)
  votes <- rbind(lab_votes[-sample(1728, 200), ], lab_votes[sample(1728, 100), ])
  changed <- votes[sample(nrow(votes)), ]
  changed$subject <- paste0("{é} ", chartr("0123", "3210", changed$subject))
  changed$stimulus <- toupper(changed$stimulus)
  for (method in all_methods) {
    before <- quiet_fit(votes, method)
    for (map in list(c(0, 1), c(-100, 25), c(6, -1), c(0, 1e-160), c(0, 1e160), c(1e9, 1))) {
      moved <- changed
      moved$score <- map[1] + map[2] * changed$score
      attr(moved, "scale") <- sort(map[1] + map[2] * c(1, 5))
      after <- quiet_fit(moved, method)
      scores <- quality(after)[match(toupper(quality(before)$stimulus), quality(after)$stimulus), ]
      label <- paste(method, map[2])
      expect_within((scores$estimate - map[1]) / map[2], quality(before)$estimate, 1e-6, label)
      expect_within(scores$std.error / abs(map[2]), quality(before)$std.error, 1e-6, label)
      expect_identical(glance(after)$n.excluded, glance(before)$n.excluded)
      expect_equal(
        sort(conditions(after)$std.error) / abs(map[2]), sort(conditions(before)$std.error),
        tolerance = 1e-5
      )
    }
  }
})

test_that("plain data frames, factors and mixed encodings give the same fit", {
  expected <- quality(fit_scores(lab_votes))
  factors <- lab_votes
  factors$subject <- factor(factors$subject, c("unused", rev(unique(factors$subject))))
  expect_equal(quality(fit_scores(factors)), expected)
  # A plain data frame declares no scale.
  plain <- quality(fit_scores(as.data.frame(lab_votes)))
  expect_equal(plain, expected, ignore_attr = "rating_scale")

  mixed <- lab_votes
  mixed$subject[mixed$subject == "s01"] <- c("Zoë", iconv("Zoë", "UTF-8", "latin1"))
  expect_equal(quality(fit_scores(mixed)), expected)
})

test_that("votes that were spoiled after as_votes() are refused", {
  spoil <- function(column, value) {
    votes <- lab_votes
    attr(votes, "scale") <- c(1, 5)
    votes[[column]][5] <- value
    votes
  }
  expect_error(fit_scores(spoil("score", Inf)), class = "opinionscores_error_score")
  expect_error(fit_scores(spoil("score", 9)), class = "opinionscores_error_scale")
  expect_error(fit_scores(spoil("subject", NA)), class = "opinionscores_error_label")
  expect_error(fit_scores(spoil("stimulus", "")), class = "opinionscores_error_label")
  expect_error(fit_scores(spoil("condition", "other")), class = "opinionscores_error_conflict")
  expect_error(fit_scores(lab_votes[0, ]), class = "opinionscores_error_no_votes")
  expect_message(fit <- fit_scores(spoil("score", NA)), class = "opinionscores_message_dropped")
  expect_identical(nobs(fit), nrow(lab_votes) - 1L)
})

test_that("bad arguments are named", {
  refused <- function(code, pattern) {
    expect_error(code, pattern, class = "opinionscores_error_argument")
  }
  refused(fit_scores(lab_votes, "mle"), "method.*calibrated")
  refused(fit_scores(lab_votes, screen = TRUE), "screen")
  refused(fit_scores(lab_votes, convention = "ITU"), "convention")
  refused(fit_scores(lab_votes, control = list()), "score_control")
  refused(fit_scores(lab_votes, metod = "ap"), "metod")
  refused(fit_scores(), "votes")
  refused(score_control(tolerance = 0), "tolerance")
  refused(score_control(max_iterations = 1.5), "max_iterations")
  refused(score_control(threads = NA), "threads")
  refused(quality(lab_votes), "fit_scores")
  refused(quality(fit_scores(lab_votes), 95), "conf.level")
  refused(quality(fit_scores(lab_votes), interval = "stimulus"), "interval")
})

test_that("acceleration reaches the plain iteration's answer in far fewer rounds", {
  set.seed(3)
  votes <- chain_votes(5, subjects = 14, stimuli = 50)
  plain <- score_control(tolerance = 1e-11, max_iterations = 1e5, accelerate = FALSE)
  for (method in c("ap", "calibrated")) {
    quick <- fit_scores(votes, method)
    slow <- fit_scores(votes, method, control = plain)
    expect_within(tidy(quick)$estimate, tidy(slow)$estimate, 1e-6, method)
    expect_lt(glance(quick)$iterations, glance(slow)$iterations / 5)
  }
})

test_that("acceleration does not change which subjects collapse", {
  plain <- quiet_fit(crowd_votes, "ap", control = score_control(accelerate = FALSE))
  expect_true("collapsed" %in% summary(plain)$notes$kind)
  expect_identical(subjects(quiet_fit(crowd_votes, "ap")), subjects(plain))
})

test_that("the number of threads changes no digit", {
  set.seed(4)
  votes <- simulate_votes(200, 1000, votes_per_stimulus = 120)[sample(120000), ]
  votes$content <- substring(votes$stimulus, 8)
  for (method in c("calibrated", "ap", "p913", "content")) {
    fit_on <- function(threads) {
      tidy(fit_scores(votes, method, control = score_control(threads = threads)))
    }
    expect_identical(fit_on(2), fit_on(1))
  }
})

test_that("many stimuli in any order give the plain means, and the same fit as in order", {
  set.seed(7)
  votes <- simulate_votes(40, 9001, votes_per_stimulus = 4, repetitions = 2)
  votes$score <- votes$score + votes$true_quality * votes$true_bias
  votes$condition <- substring(votes$stimulus, 8)
  ordered <- votes[order(votes$stimulus), ]
  shuffled <- votes[sample(nrow(votes)), ]
  means <- c(tapply(votes$score, votes$stimulus, mean))
  expect_equal(coef(fit_scores(shuffled, "mos"))[names(means)], means)
  errors <- function(votes) sort(conditions(fit_scores(votes))$std.error)
  expect_equal(errors(shuffled), errors(ordered))
})

test_that("a forked worker can fit after its parent used threads", {
  skip_on_os("windows")
  skip_on_cran()
  set.seed(5)
  votes <- simulate_votes(100, 600)
  in_parent <- coef(fit_scores(votes, "ap"))
  job <- parallel::mcparallel(coef(fit_scores(votes, "ap")))
  withr::defer(tools::pskill(job$pid))
  expect_identical(parallel::mccollect(job, wait = FALSE, timeout = 120)[[1]], in_parent)
})

test_that("a long fit can be interrupted", {
  skip_on_os("windows")
  skip_on_cran()
  endless <- score_control(tolerance = 1e-300, max_iterations = 3e6, accelerate = FALSE)
  set.seed(6)
  votes <- chain_votes(30, shared = 1)
  system(paste("(sleep 1; kill -INT", Sys.getpid(), ")"), wait = FALSE)
  # Were the interrupt noticed only after the fit, its warning would come first.
  outcome <- tryCatch(
    fit_scores(votes, "nr", control = endless),
    interrupt = function(condition) "interrupted", warning = function(condition) "finished"
  )
  expect_identical(outcome, "interrupted")
})
