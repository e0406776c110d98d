few_votes <- lab_votes[lab_votes$content == "football", c("subject", "stimulus", "score")]

test_that("a report has every part, the fit's own figures, and needs nothing else", {
  skip_without_pandoc()
  folder <- withr::local_tempdir("a folder's name")
  withr::local_dir(folder)
  fit <- fit_scores(lab_votes)
  expect_silent(result <- withVisible(report_votes(fit, "my report.html")))
  expect_false(result$visible)
  expect_identical(list.files(all.files = TRUE, no.. = TRUE), "my report.html")
  page <- read_page(result$value)
  expect_identical(texts_in(page, "h2"), c(
    "Ranking", "Differences", "Distribution of the votes", "Reliability", "Scores", "Subjects",
    "Design", "Residuals", "Other methods", "Method"
  ))
  rows <- gsub(" ", "", texts_in(page, "tr"))
  scores <- do.call(sprintf, c("%s%s%s%d%.3f%.3f%.3f", unname(quality(fit)[-6])))
  expect_true(all(scores %in% rows))
  expect_true(all(stats::na.omit(subjects(fit)$reason) %in% texts_in(page, "td")))
  expect_match(texts_in(page, "li"), "arXiv:2004.02067", all = FALSE)

  saved <- saved_table(page, "conditions")
  expect_equal(saved$estimate, sort(conditions(fit)$estimate, TRUE), tolerance = 1e-6)
  expect_identical(nrow(saved_table(page, "differences")), 36L)

  screening <- saved_table(page, "screening")
  expect_equal(screening$mos.before, describe_votes(lab_votes, condition)$mos, tolerance = 1e-6)
  expect_equal(screening$mos.after, describe_votes(fit, condition)$mos, tolerance = 1e-6)
  expect_true("Comparison of methods" %in% texts_in(page, "summary"))
  expect_match(texts_in(page, "p"), "for a new panel and new contents. Higher", all = FALSE)
  expect_match(texts_in(page, "p"), "stimuli are for this panel", all = FALSE)

  links <- regmatches(page, gregexpr("(src|href)=\"[^\"]{0,22}", page))[[1]]
  expect_identical(sum(links == "src=\"data:image/png;base64,"), 10L)
  expect_match(links, "=\"(#|data:)")
  expect_false(grepl("<script|<link|@import|url\\(", page))
})

test_that("labels and the title stay text", {
  skip_on_cran()
  skip_without_pandoc()
  title <- paste(awkward_labels[-5], collapse = " ")
  page <- suppressWarnings(report_of(awkward_votes(), title = title, method = "content"))
  expect_true(all(gsub("\n", " ", awkward_labels) %in% texts_in(page, "td")))
  expect_identical(texts_in(page, "h1"), title)
  expect_identical(texts_in(page, "title"), title)
  expect_false(grepl("<script|<strong|<!--|<img src=\"absent|href=\"http", page))
  expect_setequal(saved_table(page, "subjects")$subject, awkward_labels)
  expect_true("Contents" %in% texts_in(page, "h2"))
})

test_that("warnings reach both the page and the console", {
  skip_on_cran()
  skip_without_pandoc()
  votes <- rbind(few_votes, votes_from("alone", "`r 1 + 1` <b>", 3))
  expect_warning(
    page <- report_of(votes, method = "mos", methods = NULL),
    class = "opinionscores_warning_single_vote"
  ) |> expect_warning(class = "opinionscores_warning_no_interval")
  expect_match(texts_in(page, "li"), "1 stimulus (\"`r 1 + 1` <b>\")", fixed = TRUE, all = FALSE)
  expect_false(any(c("Ranking", "Comparison of methods") %in% texts_in(page, "(?:h2|summary)")))
})

test_that("the scantest votes get a report", {
  skip_without_pandoc()
  skip_on_cran()
  for (votes in scant_votes()) {
    expect_true("Scores" %in% texts_in(suppressWarnings(report_of(votes)), "h2"))
  }
})

test_that("thousands of stimuli all fit in a small page", {
  skip_without_pandoc()
  skip_on_cran()
  page <- suppressWarnings(report_of(large_votes(), methods = NULL, pictures = TRUE))
  expect_length(gregexpr("48kHz.wav</td>", page, fixed = TRUE, useBytes = TRUE)[[1]], 6000)
  expect_lt(nchar(page, "bytes"), 3e6)
})

test_that("a file is replaced only when told", {
  file <- withr::local_tempfile(fileext = ".html")
  writeLines("mine", file)
  expect_error(report_votes(lab_votes, file), "overwrite", class = "opinionscores_error_exists")
  expect_identical(readLines(file), "mine")
  skip_without_pandoc()
  expect_error(report_votes(1, file, overwrite = TRUE), class = "opinionscores_error")
  expect_identical(readLines(file), "mine")
  skip_on_cran()
  local_no_pictures()
  report_votes(few_votes, file, methods = NULL, overwrite = TRUE)
  expect_match(read_page(file), "<h1>")
})

test_that("a bad path or argument is refused before any work", {
  file <- withr::local_tempfile(fileext = ".html")
  report <- function(...) report_votes(stop("The votes were looked at."), ...)
  expect_refusal(report(), "argument", "file")
  expect_refusal(report("a.pdf"), "argument", "HTML")
  expect_refusal(report(tempdir()), "file", "folder")
  expect_refusal(report(file.path(file, "a.html")), "file", "exist")
  expect_refusal(report(file, title = 1), "argument", "title")
  expect_refusal(report(file, metadata = "ACR"), "argument", "metadata")
  expect_refusal(report(file, level = 1), "argument", "level")
  skip_without_pandoc()
  expect_refusal(report_votes(fit_scores(lab_votes), file, "mos"), "argument", "own `method`")
})

test_that("without pandoc, the error says what to install", {
  skip_if_not_installed("rmarkdown")
  expect_error(
    check_report_tools(has_pandoc = FALSE), "pandoc.org",
    class = "opinionscores_error_pandoc"
  )
})

test_that("a report can be made from within a knitted document, and leaves it unharmed", {
  skip_without_pandoc()
  skip_on_cran()
  withr::local_dir(withr::local_tempdir())
  text <- knitr::knit(quiet = TRUE, envir = environment(), text = c(
    "```{r report-setup}",
    "knitr::opts_chunk$set(comment = 'OUTER', fig.show = 'hide', error = FALSE)",
    "report_votes(few_votes, 'inner.html', methods = NULL)", "```",
    "```{r report-title}", "1 + 1", "```"
  ))
  expect_match(text, "OUTER [1] 2", fixed = TRUE)
  expect_match(read_page("inner.html"), "data:image/png")
})

test_that("anonymous votes get a report without subjects or a comparison of methods", {
  skip_on_cran()
  skip_without_pandoc()
  votes <- suppressMessages(as_votes(few_votes[-1], anonymous = TRUE))
  page <- suppressMessages(report_of(fit_scores(votes, "mos")))
  expect_false(any(c("Subjects", "Comparison of methods") %in% texts_in(page, "(?:h2|summary)")))
  expect_match(texts_in(page, "p"), "216 votes by unknown subjects on 9 stimuli", all = FALSE)
  expect_refusal(report_of(fit_scores(votes, "mos"), methods = "ap"), "argument", "anonymous")
})

test_that("a report is steered, and with factors leads with their effects", {
  skip_on_cran()
  skip_without_pandoc()
  fit <- fit_scores(coded_votes())
  fitted <- 0
  count <- as.call(list(function() fitted <<- fitted + 1))
  remembered$entries <- NULL
  suppressMessages(trace("core_fit_conditions", count, where = fit_scores, print = FALSE))
  withr::defer(suppressMessages(untrace("core_fit_conditions", where = fit_scores)))
  page <- report_of(
    fit,
    by = c(codec, bitrate), contents = "same", subjects = "new", methods = NULL,
    metadata = list(Method = "<ACR>", Labels = c("Bad", "Good"))
  )
  expect_identical(fitted, 1)
  expect_identical(texts_in(page, "h2")[1], "Effects of the factors")
  expect_match(texts_in(page, "p")[1], "over bitrate: \"av1\" is better than \"h264\"")
  expect_true(all(c("<ACR>", "Bad, Good") %in% texts_in(page, "td")))
  same <- function(name, column, table) {
    expect_equal(sort(saved_table(page, name)[[column]]), sort(table[[column]]), tolerance = 1e-6)
  }
  same("effects", "statistic", anova(fit, by = c(codec, bitrate), contents = "same"))
  same("conditions", "conf.low", conditions(fit, by = c(codec, bitrate), contents = "same"))
  same("quality", "conf.low", quality(fit, subjects = "new"))
})

test_that("the template knits, and calls only what is exported", {
  skip_without_pandoc()
  skip_on_cran()
  withr::local_dir(withr::local_tempdir())
  file <- rmarkdown::draft("analysis.Rmd", "analysis", "opinionscores", edit = FALSE)
  outside <- new.env(parent = globalenv())
  word <- rmarkdown::render(file, "word_document", envir = outside, quiet = TRUE)
  text <- read_page(utils::unzip(word, "word/document.xml"))
  expect_match(text, "We analysed 1,728 votes.*icc_single.*partial.eta.squared")
})
