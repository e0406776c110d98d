# A sound test of 12 subjects and 20 stimuli, with the columns that such tests have.
sound_test <- function(repeats = 1) {
  x <- expand.grid(stimulus = 1:20, subject = 1:12, session = seq_len(repeats))
  quality <- stats::runif(20, 1.3, 4.7)[x$stimulus]
  noisy <- function(mean) pmin(pmax(round(stats::rnorm(nrow(x), mean, 0.6)), 1), 5)
  x$score <- noisy(quality + stats::rnorm(12, sd = 0.4)[x$subject] + 0.2 * (x$session == 2))
  cbind(
    x,
    liking = noisy(x$score), verdict = ifelse(x$score > 3, "fine", "flawed"), lab = x$subject %% 2,
    genre = c("sport", "news")[x$stimulus %% 2 + 1],
    slot = as.vector(replicate(12 * repeats, sample(20)))
  )
}

doubt_of <- function(code, kind) {
  expect_warning(code, class = paste0("opinionscores_warning_", kind))
}

test_that("sound tests raise no doubt, whatever else they record", {
  withr::local_seed(1)
  for (i in 1:12) {
    x <- sound_test(repeats = 1 + i %% 2)
    expect_no_warning(as_votes(x[sample(nrow(x), nrow(x) / (1 + i %% 3)), ]))
  }
})

test_that("two questions are found whatever their column, unit and order, and reach the fit", {
  withr::local_seed(1)
  x <- rbind(cbind(sound_test(), k = 1), cbind(sound_test(), k = 2))[c(1:2, 4, 10)]
  for (y in list(x, transform(x, score = 20 * score)[sample(nrow(x)), ])) {
    offered <- run_offers(doubt_of(as_votes(y), "pooled"))
    expect_identical(count_votes(offered[["as_votes(subset(y, k == 1))"]])[1:3], c(240, 12, 20))
  }
  doubt_of(fit <- fit_scores(x, "mos"), "pooled")
  expect_true("pooled" %in% summary(fit)$notes$kind)
  expect_false(any(grepl("Nothing needs attention", utils::capture.output(print(fit)))))
})

test_that("the order of play is not taken for the stimulus", {
  withr::local_seed(1)
  x <- sound_test()
  names(x)[1] <- "thing"
  offered <- run_offers(doubt_of(as_votes(x, stimulus = slot), "disagree"))
  expect_named(offered, "as_votes(x, stimulus = thing)")
})

test_that("reused labels are told from one panel in two tests by their bias", {
  withr::local_seed(1)
  x <- expand.grid(stimulus = 1:30, subject = 1:20, k = 1:2)
  x$stimulus <- x$stimulus + 30 * x$k
  noise <- stats::rnorm(nrow(x), stats::runif(90, 1, 5)[x$stimulus], 0.5)
  bias <- stats::rnorm(60, sd = 0.5)
  x$score <- noise + bias[x$subject + 20 * x$k]
  expect_identical(count_votes(run_offers(doubt_of(as_votes(x), "reused"))[[1]])[2], 40)
  expect_no_warning(as_votes(transform(x, score = noise + bias[subject], test = k)))
})

test_that("details and counts are not taken for votes in silence", {
  withr::local_seed(1)
  x <- sound_test()[c("subject", "stimulus", "score")]
  for (detail in list(20:31, 1:12 %% 9 + 1)) {
    y <- rbind(x, data.frame(subject = 1:12, stimulus = 99, score = detail))
    expect_identical(nrow(run_offers(doubt_of(as_votes(y), "not_votes"))[[1]]), 240L)
    expect_no_warning(as_votes(y, scale = c(1, 100)))
  }
  doubt_of(as_votes(t(stats::rmultinom(8, 10, 5:1))), "counts")
})

test_that("anonymous votes are fitted by their means, and by nothing that needs subjects", {
  x <- data.frame(stimulus = rep(c("x", "y"), each = 3), score = c(4, 5, 3, 1, 2, 2))
  votes <- as_votes(x, anonymous = TRUE)
  expect_message(fit <- fit_scores(votes), class = "opinionscores_message_anonymous")
  expect_equal(quality(fit)$std.error, c(1, sqrt(1 / 3)) / sqrt(3))
  expect_identical(nrow(summary(fit)$notes), 0L)
  expect_refusal(fit_scores(votes, "ap"), "anonymous", "\"mos\"")
  expect_refusal(fit_scores(votes, "mos", screen = "kurtosis"), "anonymous", "\"mos\"")
  expect_refusal(remove_bias(votes), "anonymous", "bias")
})

test_that("labels that are no valid text are made so", {
  odd <- `Encoding<-`("caf\xe9", "UTF-8")
  votes <- as_votes(data.frame(subject = 1:2, stimulus = odd, score = 4:5))
  expect_identical(votes$stimulus, rep("caf<e9>", 2))
  votes$stimulus <- odd
  expect_identical(quality(fit_scores(votes, "mos"))$stimulus, "caf<e9>")
})

test_that("a rank or a second rating raises no doubt where stimuli hardly differ", {
  withr::local_seed(1)
  for (run in 1:5) {
    table <- expand.grid(subject = 1:60, stimulus = 1:10)
    table$score <- sample(5, 600, TRUE)
    table$rank <- stats::ave(table$score, table$subject, FUN = function(x) order(order(x)))
    table$again <- pmin(table$score + stats::rbinom(600, 1, 0.1), 5)
    expect_no_warning(as_votes(table))
  }
})

test_that("a fit keeps the doubts about its votes for as long as it keeps the votes", {
  withr::local_seed(1)
  table <- expand.grid(subject = 1:12, stimulus = 1:8, question = c("signal", "noise"))
  table$score <- table$stimulus / 2 + stats::rnorm(192)
  fit <- suppressWarnings(fit_scores(table))
  n_doubts <- function(fit) sum(summary(fit)$notes$kind == "pooled")
  expect_identical(n_doubts(update(update(fit, method = "mos"), method = "mos")), 1L)
  expect_identical(n_doubts(update(fit, votes = table[1:96, ], method = "mos")), 0L)
})

test_that("the shortest ways to mend a call are offered, and named people stay who they are", {
  withr::local_seed(1)
  x <- expand.grid(subject = letters[1:8], sound = 1:4, page = 1:3, question = c("sig", "bak"))
  x$url <- paste(x$page, x$sound)
  x$score <- stats::runif(24, 1, 5)[rep(1:24, each = 8)] + stats::rnorm(192, sd = 0.3)
  offered <- run_offers(expect_error(as_votes(x), class = "opinionscores_error_ambiguous"))
  expect_true("as_votes(subset(x, question == \"sig\"), stimulus = url)" %in% names(offered))
  expect_setequal(vapply(offered, function(votes) count_votes(votes)[2], 0), 8)
})
