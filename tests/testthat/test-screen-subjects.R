test_that("kurtosis screening counts as a plain loop does, in both conventions", {
  set.seed(1)
  votes <- simulate_votes(15, 40, votes_per_stimulus = 12, repetitions = 2, scale = c(1, 5))
  repetition <- ave(votes$score, votes$subject, votes$stimulus, FUN = seq_along)
  side <- function(x, lost_df) {
    distance <- x - mean(x)
    kurtosis <- round(mean(distance^4) / mean(distance^2)^2, 8)
    factor <- if (isTRUE(kurtosis >= 2 && kurtosis <= 4)) 4 else 20
    sign(distance) * (distance^2 >= factor * sum(distance^2) / (length(x) - lost_df) - 1e-9)
  }
  sides <- list(
    sureal = ave(votes$score, votes$stimulus, FUN = function(x) side(x, 0)),
    itu = ave(votes$score, votes$stimulus, repetition, FUN = function(x) side(x, 1))
  )
  for (convention in names(sides)) {
    table <- screen_subjects(votes, "kurtosis", convention)
    count <- function(x) as.vector(tapply(x, votes$subject, sum)[table$subject])
    expect_identical(table$above, count(sides[[convention]] > 0))
    expect_identical(table$below, count(sides[[convention]] < 0))
    out_of <- if (convention == "itu") table$n else 80
    expect_equal(table$share, (table$above + table$below) / out_of)
  }
})

test_that("unanimous stimuli that change the verdict warn, and never reject everyone", {
  design <- expand.grid(subject = 1:6, stimulus = 1:10)
  score <- ifelse(design$stimulus == 1, 5, (design$subject + design$stimulus) %% 3 + 1)
  votes <- votes_from(design$subject, design$stimulus, score)
  expect_warning(
    expect_warning(table <- screen_subjects(votes), class = "opinionscores_warning_unanimous"),
    class = "opinionscores_warning_all_rejected"
  )
  expect_false(any(table$rejected))
  expect_silent(screen_subjects(votes, convention = "itu"))
})

test_that("the correlation rule matches cor()", {
  votes <- crowd_votes[ave(crowd_votes$score, crowd_votes$subject, FUN = length) >= 3, ]
  votes$score[votes$subject == "w001"] <- 3
  table <- screen_subjects(votes, "correlation")
  mos <- round(ave(votes$score, votes$stimulus), 10)
  for (kind in c("pearson", "spearman")) {
    expected <- vapply(table$subject, function(subject) {
      own <- votes$subject == subject
      if (sd(votes$score[own]) == 0) 0 else cor(votes$score[own], mos[own], method = kind)
    }, 0)
    expect_equal(table[[kind]], unname(expected))
  }
  least <- pmin(table$pearson, table$spearman)
  expect_identical(table$rejected, least <= min(0.7, mean(least) - sd(least)))
  expect_identical(screen_subjects(votes, "correlation", threshold = 0.1)$rejected, least <= 0.1)
})

test_that("the Pearson rule removes one subject at a time, as a plain loop does", {
  remove_in_turn <- function(votes) {
    repeat {
      votes$mos <- ave(votes$score, votes$stimulus)
      shortfall <- vapply(split(votes, votes$subject), function(own) {
        below <- 0.75 - cor(own$score, own$mos)
        if (!is.null(own$condition)) {
          means <- rowsum(own[c("score", "mos")], own$condition) / c(table(own$condition))
          below <- c(below, 0.8 - cor(means$score, means$mos))
        }
        if (all(below > 0)) mean(below) else 0
      }, 0)
      if (max(shortfall) == 0) {
        return(votes)
      }
      votes <- votes[votes$subject != names(which.max(shortfall)), ]
    }
  }
  set.seed(2)
  votes <- as.data.frame(simulate_votes(30, 60, 20, inconsistency = runif(30, 0.4, 2.5)))
  with_conditions <- cbind(votes, condition = substring(votes$stimulus, 6))
  for (case in list(votes, with_conditions)) {
    kept <- remove_in_turn(case)
    table <- screen_subjects(case, "pearson")
    expect_gt(sum(table$rejected), 5)
    expect_setequal(table$subject[!table$rejected], kept$subject)
    last <- kept[kept$subject == kept$subject[1], ]
    expect_equal(table$pearson[table$subject == kept$subject[1]], cor(last$score, last$mos))
  }
})

mushra_votes <- function() {
  conditions <- c(reference = 100, anchor35 = 20, anchor70 = 55, codec = 70)
  votes <- expand.grid(
    subject = letters[1:8], content = 1:20, condition = names(conditions), stringsAsFactors = FALSE
  )
  votes$stimulus <- paste(votes$content, votes$condition)
  votes$score <- unname(conditions[votes$condition])
  mark <- function(subjects, condition, contents, score) {
    rows <- votes$subject %in% subjects & votes$condition == condition & votes$content %in% contents
    votes$score[rows] <<- score
  }
  mark("a", "reference", 1:4, 89)
  mark("b", "reference", 1:3, 10) # exactly 15%
  mark("c", "reference", 1:20, 90) # exactly 90
  mark("d", "anchor70", 1:4, 91)
  mark(c("e", "f", "g"), "anchor70", 11:20, 95) # over a quarter of the subjects
  mark("h", "anchor35", 1:20, 95)
  as_votes(votes)
}

test_that("the MUSHRA rule minds its limits and its exemption", {
  rejected <- function(...) {
    table <- suppressMessages(screen_subjects(mushra_votes(), "mushra", ...))
    table$subject[table$rejected]
  }
  expect_identical(rejected(), c("a", "d"))
  expect_identical(rejected(anchor = NA), "a")
  expect_identical(rejected(anchor = "anchor35"), c("a", "h"))
  expect_error(rejected(anchor = "anchor"), class = "opinionscores_error_argument")
  panel <- subjects(suppressMessages(quiet_fit(mushra_votes(), "p913", "mushra")))
  expect_identical(panel$reason[panel$excluded], c(
    "scored the hidden reference under 90 on 20% of contents",
    "scored the mid anchor over 90 on 20% of contents"
  ))
})

test_that("the MUSHRA rule says what it lacks", {
  votes <- mushra_votes()
  screen <- function(votes) suppressMessages(screen_subjects(votes, "mushra"))
  expect_error(screen(lab_votes), class = "opinionscores_error_scale")
  expect_error(
    screen(votes[votes$condition != "reference", ]), class = "opinionscores_error_column"
  )
  votes$condition <- sub("35", "A", sub("70", "B", votes$condition))
  expect_error(screen(votes), "anchorA", class = "opinionscores_error_ambiguous")
})

test_that("the MUSHRA rule rejects the subjects that a real study's authors did", {
  table <- suppressMessages(screen_subjects(real_votes("mushra-codecs"), "mushra"))
  expect_setequal(table$subject[table$rejected], c("6", "17"))
})

test_that("the attention rule judges no one on few votes, nor one of two", {
  brief <- lab_votes[lab_votes$subject != "s07" | lab_votes$stimulus %in% lab_votes$stimulus[1], ]
  table <- screen_subjects(brief, "attention")
  expect_identical(table$probability[table$subject == "s07"], NA_real_)
  expect_identical(table$subject[table$rejected], c("s15", "s22"))
  pair <- lab_votes[lab_votes$subject %in% c("s01", "s07"), ]
  expect_identical(screen_subjects(pair, "attention")$probability, c(NA_real_, NA_real_))
})

test_that("a table of verdicts serves as the screen of a fit", {
  table <- screen_subjects(lab_votes, "correlation")
  expect_identical(
    coef(fit_scores(lab_votes, "ap", table)), coef(fit_scores(lab_votes, "ap", "correlation"))
  )
  own <- data.frame(subject = "s01", rejected = TRUE)
  expect_equal(
    coef(fit_scores(lab_votes, "mos", own)),
    coef(fit_scores(subset(lab_votes, subject != "s01"), "mos"))
  )
  own$subject <- "S1"
  expect_error(fit_scores(lab_votes, "mos", own), "S1", class = "opinionscores_error_argument")
  expect_error(screen_subjects(lab_votes, threshold = 1), class = "opinionscores_error_argument")
  expect_error(
    screen_subjects(lab_votes, "pearson", threshold = 1), class = "opinionscores_error_argument"
  )
})

test_that("subjects excluded by name have no say, and no one else is excluded", {
  named <- c("s02", "s01")
  rest <- lab_votes[!lab_votes$subject %in% named, ]
  for (method in c("mos", "ap", "calibrated")) {
    fit <- fit_scores(lab_votes, method, screen = named)
    expect_equal(coef(fit), coef(fit_scores(rest, method, screen = "none")), tolerance = 1e-6)
    expect_identical(subjects(fit)$reason[1:3], c("excluded by name", "excluded by name", NA))
    expect_identical(glance(fit)$n.excluded, 2L)
  }
  expect_identical(glance(fit_scores(lab_votes, screen = character()))$n.excluded, 0L)
  numbered <- votes_from(rep(c(6, 17, 1e5), 2), rep(1:2, each = 3), c(1, 2, 4, 3, 3, 5))
  expect_equal(unname(coef(fit_scores(numbered, "mos", screen = 1e5))), c(1.5, 3))
})

test_that("a rule beside the names judges the rest", {
  panel <- subjects(fit_scores(lab_votes, "mos", screen = c("s01", "s07", "attention")))
  expect_identical(panel$subject[panel$excluded], c("s01", "s07", "s15", "s22"))
  expect_identical(panel$reason[panel$excluded] == "excluded by name", c(TRUE, TRUE, FALSE, FALSE))
})

test_that("unknown names and the whole panel are refused", {
  bad <- list(
    "no subject or rule \"s99\"" = c("s01", "s99"), "no subject or rule NA" = NA_character_,
    "every subject" = unique(lab_votes$subject),
    "TRUE" = TRUE
  )
  for (words in names(bad)) {
    expect_error(
      fit_scores(lab_votes, screen = bad[[words]]), words,
      class = "opinionscores_error_argument"
    )
  }
})

test_that("subjects who were shown only stimuli that hardly differ are kept", {
  withr::local_seed(1)
  votes <- rbind(
    expand.grid(subject = 1:24, stimulus = 1:60), expand.grid(subject = 25:32, stimulus = 41:60)
  )
  truth <- c(stats::runif(40, 1, 5), stats::rnorm(20, 3.5, 0.15))
  votes$score <- truth[votes$stimulus] + stats::rnorm(nrow(votes), sd = 0.6)
  expect_false(any(screen_subjects(votes, "attention")$rejected))
})
