# What the scripts in bench/ share. Each is run from the root of the repository, on the installed
# package, as `Rscript bench/NAME.R [PART...]`, and reads these from the environment:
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

# Prints what each part returns: all of them, or those named on the command line.
run_parts <- function(...) {
  parts <- list(...)
  chosen <- commandArgs(trailingOnly = TRUE)
  if (!all(chosen %in% names(parts))) {
    stop("The parts are ", toString(names(parts)), ".", call. = FALSE)
  }
  for (part in if (length(chosen) > 0) chosen else names(parts)) {
    cat("\n##", part, "\n")
    set.seed(1)
    print(parts[[part]](), digits = 4)
  }
}
