# Simulated votes and choices, with the answers of two other programs stored beside them. The
# README in their folder says how each was made.
peer_table <- function(name) {
  utils::read.csv(test_path("fixtures", "peers", paste0(name, ".csv")))
}

peer_fit <- function(data, method) {
  votes <- peer_table("votes")
  quiet_fit(votes[votes$data == data, -1], method)
}

test_that("scores and their standard errors match sureal on simulated votes", {
  expected <- peer_table("sureal-quality")
  parts <- split(expected, paste(expected$data, expected$method))
  expect_length(parts, 10)
  for (label in names(parts)) {
    part <- parts[[label]]
    fit <- peer_fit(part$data[1], part$method[1])
    ours <- quality(fit)
    rows <- match(part$stimulus, ours$stimulus)
    expect_within(ours$estimate[rows], part$estimate, 1e-6, label)
    expect_within(ours$std.error[rows], part$std.error, 1e-6, label)
    if (part$method[1] == "ap") {
      second <- quality(fit, interval = "stimulus")$std.error
      expect_within(second[rows], part$std.error.stimulus, 1e-6, label)
    }
  }
})

test_that("NBIC, interval length and the rejected subjects match sureal on simulated votes", {
  expected <- peer_table("sureal-summary")
  expect_true(any(expected$rejected != ""))
  for (row in split(expected, seq_len(nrow(expected)))) {
    label <- paste(row$data, row$method)
    fit <- peer_fit(row$data, row$method)
    # sureal rounds the normal quantile to 1.95996.
    scores <- quality(fit, 2 * pnorm(1.95996) - 1)
    expect_within(mean(scores$conf.high - scores$conf.low), row$ci.length, 1e-6, label)
    expect_within(glance(fit)$nbic, row$nbic, 1e-6, label)
    panel <- subjects(fit)
    expect_setequal(panel$subject[panel$excluded], strsplit(row$rejected, " ")[[1]])
  }
})

test_that("bias and inconsistency match sureal on simulated votes", {
  expected <- peer_table("sureal-subjects")
  for (part in split(expected, expected$data)) {
    ours <- subjects(peer_fit(part$data[1], "ap"))
    rows <- match(part$subject, ours$subject)
    ours$bias.std.error <- (ours$bias.high - ours$bias) / qnorm(0.975)
    ours$p913.bias <- subjects(peer_fit(part$data[1], "p913"))$bias
    for (column in names(part)[-(1:2)]) {
      expect_within(ours[[column]][rows], part[[column]], 1e-6, paste(part$data[1], column))
    }
  }
})

test_that("the textbook methods match BradleyTerry2 on simulated choices", {
  known <- peer_table("bradleyterry2")
  for (link in c("probit", "logit")) {
    method <- c(probit = "thurstone", logit = "bradley-terry")[[link]]
    unit <- c(probit = 1 / qnorm(0.75), logit = 1)[[link]]
    ours <- quality(fit_choices(peer_table("choices"), method))
    rows <- match(paste(known$content, known$label, sep = "/"), ours$stimulus)
    expect_within(ours$estimate[rows] / unit, known[[link]], 1e-6, link)
    expect_within(ours$std.error[rows] / unit, known[[paste0(link, ".se")]], 1e-6, link)
  }
})
