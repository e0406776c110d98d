# What the scripts in bench/ share. Each is run from the root of the repository, on the installed
# package, as `Rscript bench/NAME.R [--write] [PART...]`, and reads these from the environment:
#   OPINIONSCORES_DATA  the folder of real votes
#   EFFORT              multiplies the number of runs
#   METHOD              replaces the default, in the scripts that judge any one method
library(opinionscores)
options(width = 200, scipen = 10)

chosen_method <- Sys.getenv("METHOD", "calibrated")

data_file <- function(...) {
  folder <- Sys.getenv("OPINIONSCORES_DATA")
  if (!dir.exists(folder)) {
    stop("Set OPINIONSCORES_DATA to the folder of real votes, which holds tidy/.", call. = FALSE)
  }
  file.path(folder, ...)
}

read_real <- function(name) as_votes(read.csv(data_file("tidy", paste0(name, ".csv"))))

crowd_names <- c("vcc2020-en", "vcc2020-ja")

lab_names <- function() setdiff(sub("[.]csv$", "", list.files(data_file("tidy"))), crowd_names)

# Simulated designs are shared with the tests.
test_helpers <- function(topic) {
  helpers <- new.env()
  sys.source(file.path("tests", "testthat", paste0("helper-", topic, ".R")), helpers)
  helpers
}

quietly <- function(code) suppressMessages(suppressWarnings(code))

fit_quietly <- function(...) quietly(fit_scores(...))

count_runs <- function(runs) ceiling(runs * as.numeric(Sys.getenv("EFFORT", "1")))

average <- function(runs, measure) {
  rowMeans(rbind(replicate(count_runs(runs), measure())), na.rm = TRUE)
}

by_row <- function(items, measure) t(sapply(items, measure))

covers <- function(table, truth) table$conf.low <= truth & truth <= table$conf.high

coverage <- function(table, truth) 100 * mean(covers(table, truth), na.rm = TRUE)

cpu_seconds <- function(code) sum(system.time(code)[c("user.self", "sys.self")])

# Replaces the table between its two marks in the page of measurements, if the page has one.
write_table <- function(name, markdown) {
  script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1])
  page <- file.path("vignettes", "measurements.Rmd")
  lines <- readLines(page)
  start <- match(sprintf("<!-- bench/%s: %s -->", basename(script), name), lines)
  if (!is.na(start)) {
    end <- start + match("<!-- end -->", lines[-seq_len(start)])
    writeLines(c(lines[1:start], "", markdown, "", lines[end:length(lines)]), page)
  }
}

# Prints what each part returns: all of them, or those named on the command line. With --write, a
# part's table also replaces its copy in the page of measurements.
run_parts <- function(...) {
  parts <- list(...)
  chosen <- setdiff(commandArgs(trailingOnly = TRUE), "--write")
  if (!all(chosen %in% names(parts))) {
    stop("The parts are ", toString(names(parts)), ".", call. = FALSE)
  }
  for (part in if (length(chosen) > 0) chosen else names(parts)) {
    cat("\n##", part, "\n")
    set.seed(1)
    result <- parts[[part]]()
    print(result, digits = 4)
    if ("--write" %in% commandArgs(trailingOnly = TRUE)) {
      write_table(part, as.character(knitr::kable(result, "pipe")))
    }
  }
}
