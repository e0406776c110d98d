command_path <- function() system.file("scripts", "opinionscores.R", package = "opinionscores")

# Runs the command in this process, in the test's own folder.
command <- function(...) {
  testthat::skip_if_not_installed("optparse")
  script <- new.env(parent = globalenv())
  sys.source(command_path(), script)
  err <- character()
  out <- withCallingHandlers(
    utils::capture.output(status <- script$main(c(...))),
    message = function(message) {
      err <<- c(err, conditionMessage(message))
      invokeRestart("muffleMessage")
    }
  )
  in_one_line <- function(lines) gsub("\\s+", " ", paste(lines, collapse = " "))
  list(status = status, out = in_one_line(out), err = in_one_line(err))
}

local_test_file <- function(votes = opinionscores::lab_votes, .local_envir = parent.frame()) {
  withr::local_dir(withr::local_tempdir(.local_envir = .local_envir), .local_envir = .local_envir)
  utils::write.csv(votes, "votes.csv", row.names = FALSE)
}

quick <- c("--no-report", "--methods", "none")

test_that("the options reach the reader and the fit, and the tables are theirs", {
  votes <- lab_votes
  names(votes)[1:3] <- c("a b", "c", "d")
  local_test_file(votes)
  ran <- command(
    "votes.csv", "--subject", "a b", "--stimulus=c", "--score", "d", "--scale", "1,5", "--better",
    "lower", "--method", "ap", "--screen", "s07,s15", "--conf-level", "0.9", quick
  )
  expect_identical(ran$status, 0)
  fit <- fit_scores(lab_votes, "ap", c("s07", "s15"))
  scores <- utils::read.csv("votes-results/quality.csv")
  expect_equal(scores$conf.low, quality(fit, 0.9, "stimulus")$conf.low)
  ranking <- utils::read.csv("votes-results/conditions.csv")
  expect_equal(ranking$estimate, sort(conditions(fit)$estimate))
  expect_match(ran$out, paste0(ranking$condition[1], "\" is best"))
})

test_that("a value may be negative", {
  votes <- as.data.frame(lab_votes)
  votes$score <- replace(votes$score - 3, 1, -9)
  local_test_file(votes)
  expect_identical(command("votes.csv", "--scale", "-2,2", "--na", "-9", quick)$status, 0)
  expect_identical(sum(utils::read.csv("votes-results/subjects.csv")$n), nrow(votes) - 1L)
})

test_that("nothing is replaced unasked, and the votes never", {
  local_test_file()
  dir.create("out")
  writeLines("mine", "out/subjects.csv")
  refused <- command("votes.csv", "--out", "out", quick)
  expect_identical(refused$status, 1)
  expect_match(refused$err, "--overwrite")
  expect_identical(readLines(list.files("out", full.names = TRUE)), "mine")
  expect_identical(command("votes.csv", "--out", "out", "--overwrite", quick)$status, 0)
  expect_identical(nrow(utils::read.csv("out/subjects.csv")), 24L)
  file.copy("votes.csv", "quality.csv")
  expect_match(command("quality.csv", "--out", ".", "--overwrite", quick)$err, "holds the votes")
})

test_that("a mistake is named, and writes nothing", {
  local_test_file()
  mistakes <- list(
    "No file" = NULL, "absent.csv" = "absent.csv", "colour" = c("votes.csv", "--colour", "red"),
    "median" = c("votes.csv", "--method", "median"), "high" = c("votes.csv", "--conf-level=high"),
    "no folder" = c("votes.csv", "--out", "votes.csv"),
    "--screen is given twice" = c("votes.csv", "--screen", "s01", "--screen=s02"),
    "--screen is empty" = c("votes.csv", "--screen", ""),
    "--title` has no effect" = c("votes.csv", "--title", "Codecs"),
    "--out` has no effect" = c("votes.csv", "--out", "there", "--print-only"),
    "from 1 to 4" = c("votes.csv", "--scale", "1,4"),
    "does not apply to votes" = c("votes.csv", "--reference", "a")
  )
  for (words in names(mistakes)) {
    ran <- command(mistakes[[words]], quick)
    expect_identical(ran$status, 1)
    expect_match(ran$err, words)
  }
  expect_identical(list.files(), "votes.csv")
})

test_that("labels stay as they are, unless the tables are for a spreadsheet", {
  local_test_file(votes_with_means(c("=1+1" = 4, "007" = 2)))
  labels <- function() utils::read.csv("votes-results/conditions.csv")$condition
  expect_match(command("votes.csv", quick)$err, "Warning: .*--spreadsheet")
  expect_identical(labels(), c("=1+1", "007"))
  command("votes.csv", "--spreadsheet", "--overwrite", quick)
  expect_identical(utils::read.csv("votes-results/differences.csv")$second, "'007")
})

test_that("from a shell, findings go to the output, warnings and errors elsewhere", {
  skip_if_not_installed("optparse")
  skip_without_pandoc()
  skip_on_cran()
  local_test_file(votes_from(c("a", "b", "a"), c("x", "x", "y"), 1:3))
  shell <- function(...) {
    system2(
      file.path(R.home("bin"), "Rscript"), shQuote(c(command_path(), ...)),
      stdout = "out.txt", stderr = "err.txt"
    )
  }
  status <- shell("votes.csv", "--method=mos", "--methods=none", "--metadata=Scale=bad, good,A=b")
  expect_identical(status, 0L)
  expect_match(readLines("out.txt")[1], "Of the 2 stimuli")
  expect_match(readLines("err.txt"), "^Warning: One vote", all = FALSE)
  expect_match(read_page("votes-results/report.html"), "One vote.*<th>Scale</th><td>bad, good<")
  expect_identical(shell("votes.csv"), 1L)
  expect_length(readLines("out.txt"), 0)
})

test_that("--help lists an option for every argument of the readers and the fits", {
  help <- command("--help")
  expect_identical(help$status, 0)
  functions <- c(read_votes, read_choices, fit_scores, fit_choices)
  arguments <- unique(unlist(lapply(functions, function(f) names(formals(f))[-1])))
  for (name in setdiff(arguments, c("...", "control"))) {
    expect_match(help$out, paste0("--", chartr("_", "-", name), "[= ]"))
  }
})

test_that("a file of choices is recognised, and ranked", {
  local_test_file(stats::setNames(lab_choices, sub("subject", "observer", names(lab_choices))))
  ran <- command("votes.csv", "--method", "thurstone", "--no-report")
  expect_identical(ran$status, 0)
  ranking <- conditions(fit_choices(lab_choices, "thurstone"))
  saved <- utils::read.csv("votes-results/conditions.csv")
  expect_equal(saved$estimate, sort(ranking$estimate, TRUE))
  for (option in c("--better=lower", "--methods=mos", "--convention=itu", "--difference=live")) {
    refused <- command("votes.csv", option, "--print-only")
    expect_identical(refused$status, 1)
    expect_match(refused$err, paste0(sub("=.*", "", option), "`? does not apply to choices"))
  }
})

test_that("the ambiguity of contents is written where the method has it", {
  local_test_file()
  command("votes.csv", "--method", "content", quick)
  expect_equal(
    utils::read.csv("votes-results/contents.csv")$ambiguity,
    contents(fit_scores(lab_votes, "content"))$ambiguity
  )
})

test_that("a value of --rows that no row has is refused", {
  local_test_file(transform(lab_votes, phase = "test"))
  refused <- command("votes.csv", "--rows", "phase=test,tset", "--print-only")
  expect_identical(refused$status, 1)
  expect_match(refused$err, "no row has: tset")
})

test_that("results that cannot all be put in place leave the old ones", {
  local_test_file()
  dir.create("out/subjects.csv", recursive = TRUE)
  writeLines("old", "out/quality.csv")
  expect_identical(command("votes.csv", "--out", "out", "--overwrite", quick)$status, 1)
  expect_identical(dir("out", all.files = TRUE, no.. = TRUE), c("quality.csv", "subjects.csv"))
  expect_identical(readLines("out/quality.csv"), "old")
})

test_that("standard input is read in the C locale, and a short write is an error", {
  skip_on_cran()
  skip_on_os(c("windows", "mac"))
  skip_if_not_installed("optparse")
  skip_if_not(l10n_info()[["UTF-8"]])
  votes <- lab_votes[lab_votes$subject %in% unique(lab_votes$subject)[1:3], ]
  local_test_file(transform(votes[1:3], phase = c("\u00e9t\u00e9", "x")[1 + votes$is_reference]))
  shell <- function(before) {
    line <- paste(
      before, "LC_ALL=C", shQuote(file.path(R.home("bin"), "Rscript")), shQuote(command_path()),
      "- --rows phase=\u00e9t\u00e9 --method mos --overwrite", paste(quick, collapse = " "),
      "< votes.csv"
    )
    system2("sh", c("-c", shQuote(line)), stdout = FALSE, stderr = FALSE)
  }
  expect_identical(shell(""), 0L)
  files <- dir("stdin-results", full.names = TRUE)
  expect_identical(nrow(utils::read.csv("stdin-results/quality.csv")), 64L)
  before <- tools::md5sum(files)
  expect_identical(shell("trap '' XFSZ; ulimit -f 12;"), 1L)
  expect_identical(tools::md5sum(dir("stdin-results", full.names = TRUE)), before)
})

test_that("the interval of the stimuli can be chosen", {
  local_test_file(lab_votes)
  command("votes.csv", "--method", "ap", "--interval", "model", "--methods", "none", "--no-report")
  saved <- utils::read.csv("votes-results/quality.csv")
  expect_equal(saved$conf.low, quality(fit_scores(lab_votes, "ap"))$conf.low)
})

test_that("questions are read from columns or from rows, and scored apart", {
  wide <- utils::read.csv(system.file("extdata", "p835.csv", package = "opinionscores"))
  votes <- suppressMessages(as_votes(wide, questions = c(sig, bak)))
  known <- quality(fit_scores(votes, "mos", by = question))
  tables <- list("--questions=sig,bak" = wide, "--by=question" = votes)
  for (option in names(tables)) {
    local_test_file(tables[[option]])
    ran <- command("votes.csv", option, "--method", "mos", quick)
    expect_no_match(ran$err, "pooled|Error")
    scores <- utils::read.csv("votes-results/quality.csv")
    expect_equal(c(scores[c("question", "estimate")]), c(known[c("question", "estimate")]))
  }
})

test_that("grades give the CMOS, also in the table of several questions", {
  test <- utils::read.csv(system.file("extdata", "cmos.csv", package = "opinionscores"))
  test <- rbind(cbind(test, asked = "mild"), transform(test, asked = "bold", score = 2 * score))
  local_test_file(rbind(test, transform(test[1, ], score = 99)))
  ran <- command("votes.csv", "--grade=score", "--by=asked", "--answers", "99=NA", "--print-only")
  expect_match(ran$out, "^ CMOS, .* new over old 0.598 \\(0.343 to 0.853\\) 1.20 ")
})

test_that("the pairs of a trial count as one draw", {
  choices <- transform(as.data.frame(lab_choices)[1:400, ], screen = subject, subject = "judge")
  local_test_file(choices)
  command("votes.csv", "--trial", "screen", "--no-report")
  fit <- suppressWarnings(fit_choices(as_choices(choices, trial = screen)))
  expect_equal(utils::read.csv("votes-results/quality.csv")$std.error, quality(fit)$std.error)
})

test_that("the factors, and whom the intervals are for, reach the tables", {
  local_test_file(coded_votes())
  steered <- c("--factors", "codec,bitrate", "--contents", "same", "--subjects", "same")
  ran <- command("votes.csv", "--condition", "condition", steered, quick)
  expect_match(ran$out, "averaged over bitrate.*this panel and these contents")
  fit <- fit_scores(coded_votes())
  expected <- conditions(fit, by = c(codec, bitrate), contents = "same", subjects = "same")
  saved <- utils::read.csv("votes-results/conditions.csv")
  expect_equal(sort(saved$conf.low), sort(expected$conf.low))
  expect_match(command("votes.csv", "--factors", "colour", "--print-only")$err, "colour")
})

test_that("a failure leaves none of the folders that it made", {
  local_test_file(votes_with_means(c(a = 4, b = 2)))
  dir.create("kept")
  failed <- command("votes.csv", "--out", file.path("kept", "new", "er", strrep("x", 300)), quick)
  expect_identical(failed$status, 1)
  expect_identical(list.dirs(full.names = FALSE), c("", "kept"))
  expect_identical(command("votes.csv", "--out", "kept/new/er", quick)$status, 0)
  expect_true(file.exists("kept/new/er/quality.csv"))
})

test_that("a full standard output is an error", {
  skip_on_cran()
  skip_if_not_installed("optparse")
  skip_if_not(file.exists("/dev/full"))
  rscript <- file.path(R.home("bin"), "Rscript")
  status <- system2(rscript, c(shQuote(command_path()), "--help"), "/dev/full", stderr = FALSE)
  expect_identical(status, 1L)
})
