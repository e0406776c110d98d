p835_file <- system.file("extdata", "p835.csv", package = "opinionscores")
p835 <- suppressMessages(read_votes(p835_file, questions = c(sig, bak, ovrl)))

test_that("a column for each question reads in one call, from a file or a data frame", {
  wide <- read.csv(p835_file)
  expect_equal(p835$score[p835$question == "bak"], wide$bak)
  expect_equal(suppressMessages(as_votes(wide, questions = sig:ovrl)), p835, ignore_attr = TRUE)
  expect_warning(fit_scores(p835), "by.=.question", class = "opinionscores_warning_pooled")
  long <- data.frame(lapply(p835, c))
  expect_warning(as_votes(long), "by.=.question", class = "opinionscores_warning_pooled")
  expect_equal(expect_silent(fit_scores(long, by = question)), fit_scores(p835, by = question))
  expect_error(as_votes(wide, questions = sig), class = "opinionscores_error_column")
  wide$bak[5] <- "loud"
  expect_error(as_votes(wide, questions = sig:ovrl), "row 5")
})

test_that("each table stacks those of separate fits, and begins with the column", {
  fit <- expect_silent(fit_scores(p835, "mos", by = question))
  alone <- fit_scores(p835[p835$question == "bak", ], "mos")
  level <- 0.9
  for (ask in list(
    function(x) quality(x, level), function(x) conditions(x, by = content, contents = "same"),
    function(x) compare_quality(x, "condition", baseline = "noisy"), subjects, tidy, glance,
    function(x) anova(x, by = condition), describe_votes, panel_reliability
  )) {
    table <- ask(fit)
    expect_equal(unique(table[[1]]), c("sig", "bak", "ovrl"))
    expect_equal(c(table[table$question == "bak", -1]), c(ask(alone)))
  }
  expect_equal(coef(fit)$bak, coef(alone))
  expect_equal(vcov(fit, by = condition)$bak, vcov(alone, by = condition))
  expect_equal(BIC(fit)[["bak"]], BIC(alone))
  expect_equal(describe_fit(fit)[2], paste("For question \"bak\":", describe_fit(alone)[1]))
  expect_error(plan_test(fit), "fit\\[\\[\"sig\"\\]\\]", class = "opinionscores_error_by")
  expect_error(compare_quality(fit, baseline = "none"), "For question \"sig\"")
  expect_equal(update(fit, method = "ap"), fit_scores(p835, "ap", by = "question"))
  expect_output(print(fit), "question \"ovrl\"")
})

test_that("who is careless on one question is excluded from all, with the evidence", {
  withr::local_seed(1)
  other <- lab_votes[lab_votes$subject != "s02", ]
  kept <- with(subjects(fit_scores(lab_votes)), setdiff(subject[!excluded], "s02"))[1]
  other$score[other$subject == kept] <- sample(5, sum(other$subject == kept), replace = TRUE)
  fit <- fit_scores(list(quality = lab_votes, effort = other), by = asked)
  panel <- subjects(fit)
  expect_equal(panel$excluded[panel$subject == kept], c(TRUE, TRUE))
  expect_match(panel$reason[panel$subject == kept][1], "^for asked \"effort\": ")
  panel <- subjects(suppressWarnings(update(fit, screen = "s02")))
  expect_equal(panel$subject[panel$excluded], "s02")
})

test_that("an exclusion that passes to a part without a common stimulus warns", {
  withr::local_seed(1)
  parts <- split(p835, p835$question)[c("sig", "bak")]
  parts$bak$score[parts$bak$subject == "L03"] <- 5
  panel <- subjects(expect_silent(fit_scores(parts, by = question)))
  expect_equal(panel$excluded[panel$subject == "L03"], c(FALSE, TRUE))

  other <- transform(data.frame(lapply(lab_votes, c)), stimulus = paste0("other ", stimulus))
  kept <- with(subjects(fit_scores(lab_votes)), subject[!excluded])[1]
  other$score[other$subject == kept] <- sample(5, sum(other$subject == kept), replace = TRUE)
  expect_warning(
    fit <- fit_scores(list(one = lab_votes, two = other), by = database), "different labels",
    class = "opinionscores_warning_shared_exclusion"
  )
  expect_output(print(fit[["one"]]), "evidence for database \"two\"")
})

test_that("questions keep their own scales and directions", {
  effort <- data.frame(lapply(p835[p835$question == "sig", ], c))
  effort$score <- 100 - 20 * effort$score
  parts <- list(sig = p835[p835$question == "sig", ], effort = as_votes(effort, better = "lower"))
  ranking <- conditions(fit_scores(parts, by = question), rank = TRUE)
  expect_equal(ranking$rank[1:4], ranking$rank[5:8])
  drawn <- autoplot(ranking)$data
  expect_equal(levels(drawn$panel), c("sig", "effort (lower is better)"))
  expect_equal(drawn$place[1:4], ranking$rank[1:4])
})

test_that("a row without a question is refused, unless it is a gold question", {
  votes <- data.frame(lapply(p835, c), right = NA)
  votes$question[1] <- NA
  expect_error(fit_scores(votes, by = question), "row 1", class = "opinionscores_error_column")
  votes[1, c("stimulus", "score", "right")] <- list("trap", 1, 5)
  panel <- subjects(fit_scores(suppressWarnings(as_votes(votes, gold = right)), by = question))
  expect_equal(panel$subject[panel$excluded], rep(votes$subject[1], 3))
})

test_that("choices are fitted by question, and metrics are averaged over the fits", {
  choices <- rbind(lab_choices, transform(lab_choices, first = second, second = first))
  choices$asked <- rep(c("sharp", "soft"), each = nrow(lab_choices))
  scores <- conditions(fit_choices(choices, "thurstone", by = asked))
  sorted <- function(asked) with(scores[scores$asked == asked, ], estimate[order(condition)])
  expect_equal(sorted("soft"), -sorted("sharp"))

  halves <- split(lab_votes, lab_votes$subject > "s12")
  table <- suppressMessages(compare_metrics(fit_scores(halves, "mos", by = lab), lab_metrics))
  own <- table$pearson[table$metric == table$metric[1]]
  expect_equal(atanh(own[3]), mean(atanh(own[1:2])))
})

test_that("the report opens with the conditions by the questions, whose labels stay text", {
  skip_on_cran()
  skip_if_not(rlang::is_installed("rmarkdown") && rmarkdown::pandoc_available("2.0"))
  parts <- stats::setNames(split(p835, p835$question)[1:2], c("<b>`r 1+1`*x*", "plain"))
  file <- withr::local_tempfile(fileext = ".html")
  page <- readLines(report_votes(fit_scores(parts, by = question), file, methods = NULL))
  expect_match(grep("<td>", page, value = TRUE)[1], "large_net</td><td>[0-9.]+ \\(.*\\)</td><td>")
  expect_length(grep("<h3.*>Ranking", page), 2)
  expect_false(any(grepl("<b>|<em>x", page)))
})

test_that("any plot of one fit is drawn for each, as it would be alone", {
  fit <- fit_scores(p835, "mos", by = question)
  for (draw in list(
    function(x) autoplot(x, "map"), function(x) autoplot(x, "residuals"),
    function(x) autoplot(x, along = condition),
    function(x) autoplot(subjects(update(x, method = "ap"))),
    function(x) autoplot(conditions(x), along = condition)
  )) {
    expect_equal(draw(fit)$data$plot[[2]]$data, draw(fit$bak)$data, ignore_attr = TRUE)
  }
  withr::local_pdf(NULL)
  expect_silent(print(autoplot(fit, "map")))
  expect_refusal(autoplot(glance(fit)), "argument", "no figures")
})
