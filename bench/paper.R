# Prints the tables of Li et al. (2020) beside ours. With --write, they replace those in
# the vignette of measurements.
source("bench/setup.R")

arguments <- commandArgs(trailingOnly = TRUE)
if (!all(arguments == "--write")) {
  stop("Usage: Rscript bench/paper.R [--write]", call. = FALSE)
}
paper <- read.csv(data_file("expected", "paper-tables.csv"))
paper_labs <- read.csv(data_file("expected", "paper-labs.csv"))

# From the paper's table of run times: milliseconds for a fit, then iterations.
paper_times <- read.table(header = TRUE, text = "
  data                    ms.mos ms.bt500 ms.p913 ms.nr ms.ap   iter.nr   iter.ap
  vqeg-hd3                  0.52       15      15   210   4.3      26.2      12.1
  nflx-public-4-outliers    0.57       18      19   280   4.5      34.5      11.8
  its4s2                    3.3       250     250  1100  13        49.8      13.3
  its4s-agh                 0.87       41      42   350   5.3      39.4      11.6
  its4s-ntia                2.6       160     160   640  11        46.2      11.3
  vqeg-hdtv-1               0.77       33      34   200   4.6      23.4      10.3
  vqeg-hdtv-2               0.78       33      34   280   4.9      33.2      11.3
  vqeg-hdtv-3               0.78       33      34   250   4.7      29.4      10.7
  vqeg-hdtv-4               0.76       33      34   330   5.0      38.3      11.5
  vqeg-hdtv-5               0.78       33      34   270   4.7      31.3      10.8
  vqeg-hdtv-6               0.76       33      34   220   4.6      25.8      10.7
")
paper <- cbind(paper, paper_times[match(paper$data, paper_times$data), -1])

runs <- count_runs(500)
# Warnings are expected: in some tests, unanimous stimuli change whom BT.500 rejects.
options(warn = 1)

named <- function(values, ...) setNames(values, paste(..., sep = "."))

# Our figures for one data set, under the names of the paper's columns.
measure <- function(name) {
  message("Measuring ", name)
  votes <- read_real(name)
  fits <- compare_methods(votes, c("mos", "bt500", "p913", "ap"))
  second <- quality(fit_scores(votes, "ap"), interval = "stimulus")
  cover <- study_coverage(votes, c("mos", "bt500", "p913", "nr", "ap"), runs = runs)
  part <- paste0(cover$component, ifelse(cover$interval %in% "stimulus", ".stimulus", ""))
  once <- cover[!duplicated(cover$method), ]
  c(
    named(fits$nbic, "nbic", fits$method),
    named(fits$ci.length, "ci", fits$method),
    ci.ap.stimulus = mean(second$conf.high - second$conf.low),
    named(100 * cover$coverage, "cover", cover$method, part),
    # The error of our mean less the paper's, which had 100 runs.
    named(100 * cover$std.error * sqrt(1 + runs / 100), "error.cover", cover$method, part),
    named(1000 * once$seconds, "ms", once$method),
    named(once$iterations, "iter", once$method)
  )
}

names(paper)[names(paper) == "cover.mos"] <- "cover.mos.quality"
set.seed(1)
ours <- as.data.frame(do.call(rbind, lapply(paper$data, measure)))

# `columns` are named by their headings. A star marks a gap of over 2.5 standard errors.
beside_paper <- function(columns, format) {
  cells <- lapply(columns, function(column) {
    error <- ours[[paste0("error.", column)]]
    is_far <- if (is.null(error)) FALSE else abs(ours[[column]] - paper[[column]]) > 2.5 * error
    paste0(ifelse(is_far, "\\* ", ""), sprintf(format, ours[[column]], paper[[column]]))
  })
  data.frame(data = paper$data, cells, check.names = FALSE)
}

compare_labs <- function() {
  found <- do.call(rbind, lapply(unique(paper_labs$data), function(name) {
    cbind(data = name, study_labs(read_real(name), "lab", unique(paper_labs$method)))
  }))
  both <- merge(found, paper_labs, by = c("data", "method", "lab1", "lab2"))
  both$cell <- sprintf("%.4f (%s)", both$pearson.x, vapply(both$pearson.y, format, "", nsmall = 3))
  both$labs <- paste(both$lab1, "and", both$lab2)
  table <- unique(both[c("data", "labs")])
  for (method in unique(paper_labs$method)) {
    table[[method]] <- both$cell[both$method == method]
  }
  table
}

compare_corruption <- function() {
  set.seed(1)
  result <- study_corruption(read_real("nflx-public"), n_subjects = 10, runs = count_runs(100))
  data.frame(
    method = result$method, RMSE = sprintf("%.3f", result$rmse),
    `standard error` = sprintf("%.3f", result$std.error), check.names = FALSE
  )
}

by_method <- function(prefix, methods) setNames(paste(prefix, methods, sep = "."), methods)
four <- c("mos", "bt500", "p913", "ap")
tables <- list(
  NBIC = beside_paper(by_method("nbic", four), "%.3f (%.2f)"),
  `Interval length` = beside_paper(
    c(by_method("ci", four), `ap, stimulus` = "ci.ap.stimulus"), "%.3f (%.2f)"
  ),
  `Coverage of quality` = beside_paper(c(
    mos = "cover.mos.quality", nr = "cover.nr.quality", ap = "cover.ap.quality",
    `ap, stimulus` = "cover.ap.quality.stimulus"
  ), "%.1f (%.1f)"),
  `Coverage of bias and inconsistency` = beside_paper(c(
    `bias, nr` = "cover.nr.bias", `bias, ap` = "cover.ap.bias",
    `inconsistency, nr` = "cover.nr.inconsistency", `inconsistency, ap` = "cover.ap.inconsistency"
  ), "%.1f (%.1f)"),
  Milliseconds = beside_paper(by_method("ms", c("mos", "bt500", "p913", "nr", "ap")), "%.2f (%g)"),
  Iterations = beside_paper(by_method("iter", c("nr", "ap")), "%.1f (%.1f)"),
  Labs = compare_labs(),
  `Ten shuffled subjects` = compare_corruption()
)

as_markdown <- function(table) {
  align <- ifelse(names(table) %in% c("data", "labs", "method"), "l", "r")
  as.character(knitr::kable(table, "pipe", row.names = FALSE, align = align))
}

writeLines("Our figures, with the paper's in brackets.")
for (name in names(tables)) {
  writeLines(c("", paste("##", name), "", as_markdown(tables[[name]])))
}

if ("--write" %in% arguments) {
  for (name in names(tables)) {
    write_table(name, as_markdown(tables[[name]]))
  }
}
