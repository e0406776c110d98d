#!/usr/bin/env Rscript
# Scores a subjective test from the shell: a file of votes or choices in, tables and a report out.
# Usage: Rscript opinionscores.R --help

command_parser <- function() {
  valued <- function(name, metavar, ...) {
    optparse::make_option(
      paste0("--", name),
      type = "character", metavar = metavar, help = paste(...), dest = chartr("-", "_", name)
    )
  }
  switch_on <- function(name, ...) {
    optparse::make_option(
      paste0("--", name),
      action = "store_true", help = paste(...), dest = chartr("-", "_", name)
    )
  }
  optparse::OptionParser(
    usage = "Rscript opinionscores.R [options] FILE...",
    description = paste(
      "\nScores the votes or paired choices in FILE, prints the findings, and writes the tables as",
      "CSV and a report. Most files need no option. Lists are separated by commas. A FILE of - is",
      "standard input.",
      sep = "\n"
    ),
    epilogue = paste(
      "Warnings go to standard error. The exit status is 1 after an error, and 0 otherwise.",
      "Where a message suggests a call in R, its arguments are the options of the same names.",
      "But the `by` that makes a condition is --factors.",
      sep = "\n"
    ),
    option_list = list(
      valued("out", "FOLDER", "Where to write; by default NAME-results, for the file NAME.csv."),
      switch_on("overwrite", "Replace the results that are there."),
      switch_on("no-report", "Write only the tables, which needs no pandoc."),
      switch_on("print-only", "Write nothing."),
      switch_on("spreadsheet", "In the CSV, put ' before labels like =A1 or 007, to stay text."),
      valued("title", "TEXT", "The heading of the report."),
      valued("subject", "COLUMNS", "Who voted."),
      valued("stimulus", "COLUMNS", "What was rated."),
      valued("score", "COLUMNS", "The votes."),
      valued("questions", "COLUMNS", "In place of --score: a column for each question."),
      valued("by", "COLUMNS", "Score each question, database or device alone."),
      valued("content", "COLUMNS", "The source of each stimulus."),
      valued("condition", "COLUMNS", "How each stimulus was processed."),
      valued("is-reference", "COLUMN", "What marks the hidden references."),
      valued("gold", "COLUMN", "The right answers of gold questions, empty in other rows."),
      valued("scale", "LOW,HIGH", "The ends of the rating scale."),
      valued("better", "WORD", "Which scores are better: higher or lower."),
      valued("layout", "WORD", "long, wide, stimulus_rows, subject_rows, batch or counts."),
      valued("sheet", "NAMES", "The sheets of a workbook, by name or position."),
      valued("header", "ROWS", "The rows that name the columns, or 0 for none."),
      valued("sep", "CHARACTER", "What separates the cells."),
      valued("encoding", "NAME", "The encoding of a text file, such as CP1251."),
      valued("na", "CODES", "Further codes for no vote."),
      valued("answers", "WORD=VALUE,...", "What the answers mean, as in no=0,yes=1; or wins."),
      valued("rows", "COLUMN=VALUES", "Read only the rows with one of these values."),
      switch_on("anonymous", "No one knows whose each vote is."),
      switch_on("choices", "The file holds paired choices; mostly found without this."),
      valued("first", "COLUMNS", "For choices: the first stimulus."),
      valued("second", "COLUMNS", "For choices: the second stimulus."),
      valued("choice", "COLUMNS", "For choices: the answer, or a number for each side."),
      valued("grade", "COLUMN", "In place of --choice: how much better the second is."),
      valued("trial", "COLUMNS", "For choices: what the pairs of one ranking share."),
      valued("reference", "LABELS", "For choices: what scores 0 in each content."),
      valued("difference", "TYPE", "Score against the hidden reference: acr_hr, sureal or live."),
      valued("method", "NAME", "calibrated (the default), mos, ap, bounded, thurstone and others."),
      valued("screen", "NAMES", "A screening rule such as mushra or none, or subjects to exclude."),
      valued("convention", "WORD", "How the kurtosis rule counts: sureal or itu."),
      valued("covariates", "COLUMNS", "Columns to adjust for; numbers count as a trend."),
      valued("methods", "NAMES", "For votes: the methods to compare, or none."),
      valued("factors", "COLUMNS", "What makes a condition, such as codec,bitrate."),
      valued("contents", "WORD", "The confidence intervals are for new contents, or the same."),
      valued("subjects", "WORD", "The confidence intervals are for new subjects, or the same."),
      valued("metadata", "NAME=TEXT,...", "Details of the test for the report, as in Method=ACR."),
      valued("interval", "NAME", "Of the stimuli: model, or stimulus (the default for ap)."),
      valued("conf-level", "NUMBER", "The confidence level; by default 0.95.")
    )
  )
}

# optparse would take a negative number for an option, and of two options keep the last in silence.
tidy_words <- function(words) {
  is_option <- startsWith(words, "--")
  names <- sub("=.*", "", words[is_option])
  if (anyDuplicated(names)) {
    stop(names[anyDuplicated(names)], " is given twice. Lists take commas.", call. = FALSE)
  }
  negative <- which(is_option & !grepl("=", words) & grepl("^-[0-9.]", c(words[-1], "")))
  words[negative] <- paste0(words[negative], "=", words[negative + 1])
  words[!seq_along(words) %in% (negative + 1)]
}

as_items <- function(text) trimws(strsplit(text, ",", fixed = TRUE)[[1]])

# What is no number stays text, for the package to name in its error.
as_numbers <- function(items) {
  numbers <- suppressWarnings(as.numeric(items))
  if (anyNA(numbers)) items else numbers
}

as_answers <- function(text) {
  items <- as_items(text)
  if (text %in% c("label", "wins", "lower", "higher")) {
    return(text)
  }
  if (!all(grepl(".=.", items))) {
    stop("--answers takes pairs such as no=0,yes=1.", call. = FALSE)
  }
  meanings <- utils::type.convert(sub(".*=", "", items), as.is = TRUE)
  stats::setNames(meanings, sub("=[^=]*$", "", items))
}

# A text may hold commas, as the labels of a scale do.
as_metadata <- function(text) {
  items <- trimws(strsplit(text, ",(?=[^,]*=)", perl = TRUE)[[1]])
  if (length(items) == 0 || !all(grepl(".=.", items))) {
    stop("--metadata takes pairs such as Method=ACR,Language=German.", call. = FALSE)
  }
  stats::setNames(sub("^[^=]*=", "", items), sub("=.*", "", items))
}

as_row_filter <- function(text) {
  if (!grepl(".=.", text)) {
    stop("--rows takes a column and its values, such as phase=test.", call. = FALSE)
  }
  call("%in%", as.name(sub("=.*", "", text)), as_items(sub("^[^=]*=", "", text)))
}

# In the C locale R cannot tell what bytes beyond ASCII mean. Files are read as UTF-8, and so are
# the options.
use_utf8 <- function() {
  if (Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")) {
    works <- function(name) nzchar(suppressWarnings(Sys.setlocale("LC_CTYPE", name)))
    Find(works, c("C.UTF-8", "en_US.UTF-8", "UTF-8"))
  }
}

# Reading goes over a file more than once, so standard input is kept in one.
save_input <- function() {
  dir.create(folder <- tempfile())
  input <- file("stdin", "rb")
  output <- file(path <- file.path(folder, "stdin"), "wb")
  on.exit(lapply(list(input, output), close))
  size <- 0
  while (length(bytes <- readBin(input, "raw", 2^20)) > 0) {
    writeBin(bytes, output)
    flush(output)
    size <- size + length(bytes)
    if (file.size(path) < size) stop("There is no room to keep standard input.", call. = FALSE)
  }
  path
}

# The options as the arguments of the same names.
as_arguments <- function(options) {
  lists <- c(
    "subject", "stimulus", "score", "content", "condition", "first", "second", "choice", "na",
    "screen", "reference", "methods", "questions", "by", "grade", "trial", "factors"
  )
  Map(names(options), options, f = function(name, value) {
    if (name %in% lists) {
      if (!nzchar(trimws(value))) {
        stop("--", name, " is empty. Give it a value, or leave it out.", call. = FALSE)
      }
      as_items(value)
    } else if (name %in% c("scale", "sheet", "header", "conf_level")) {
      as_numbers(as_items(value))
    } else {
      switch(name,
        answers = as_answers(value),
        covariates = stats::reformulate(paste0("`", gsub("[`\\\\]", "", as_items(value)), "`")),
        metadata = as_metadata(value),
        rows = as_row_filter(value),
        sep = sub("^(tab|\\\\t)$", "\t", value),
        value
      )
    }
  })
}

own_options <- c(
  "help", "out", "overwrite", "no_report", "print_only", "spreadsheet", "title", "choices",
  "methods", "conf_level", "interval", "factors", "contents", "subjects", "metadata"
)

# Reads with the first function and fits with the second. Each takes the arguments that it knows.
read_and_fit <- function(files, arguments, reader, fitter) {
  run <- function(name, first) {
    known <- arguments[intersect(names(arguments), names(formals(name)))]
    do.call(name, c(list(first), known))
  }
  absent <- arguments[["rows"]][[3]]
  data <- withCallingHandlers(
    run(reader, files),
    opinionscores_matched = function(found) absent <<- setdiff(absent, found$values),
    # What is scored apart is not pooled.
    opinionscores_warning = function(found) {
      if (isTRUE(found[["column"]] %in% arguments[["by"]])) invokeRestart("muffleWarning")
    }
  )
  if (length(absent) > 0) {
    stop("--rows names what no row has: ", toString(absent), ". Check its spelling.", call. = FALSE)
  }
  known <- c(names(formals(reader)), names(formals(fitter)), own_options)
  idle <- setdiff(names(arguments), c(known, if (reader == "read_votes") "difference"))
  if (length(idle) > 0) {
    stop(
      "--", chartr("_", "-", idle[1]), " does not apply to ", sub("read_", "", reader), ".",
      call. = FALSE
    )
  }
  if (!is.null(arguments[["difference"]])) {
    data <- opinionscores::difference_scores(data, arguments[["difference"]])
    # Against themselves the references have no noise, which no method expects.
    data <- data[!data$is_reference %in% TRUE, ]
  }
  run(fitter, quote(data))
}

fit_files <- function(files, arguments) {
  as_choices <- function(...) read_and_fit(files, arguments, "read_choices", "fit_choices")
  if (any(c("choices", "first", "second", "choice", "grade", "trial") %in% names(arguments))) {
    return(as_choices())
  }
  tryCatch(
    read_and_fit(files, arguments, "read_votes", "fit_scores"),
    opinionscores_error_choices = as_choices
  )
}

run_command <- function(words) {
  if (!requireNamespace("optparse", quietly = TRUE)) {
    stop("The command needs the R package optparse: install.packages(\"optparse\").", call. = FALSE)
  }
  parser <- command_parser()
  parsed <- optparse::parse_args(parser, tidy_words(words), FALSE, positional_arguments = TRUE)
  files <- parsed$args
  if (parsed$options$help) {
    return(optparse::print_help(parser))
  }
  if (length(files) == 0 || any(startsWith(files, "--"))) {
    problem <- if (length(files) == 0) "No file was given" else "An option is unknown"
    stop(problem, ". See --help.", call. = FALSE)
  }
  arguments <- as_arguments(parsed$options)
  if (!is.null(arguments[["questions"]])) {
    arguments$by <- union("question", arguments[["by"]])
  }
  if ("-" %in% files) {
    files[files == "-"] <- save_input()
  }
  # Passed unevaluated, the fit is made only once the place for its results has been checked.
  opinionscores:::deliver_findings(fit_files(files, arguments), files, arguments)
}

# R ignores a write to standard output that fails, as on a full disk. cat does not.
write_output <- function(lines) {
  force(lines)
  if (interactive() || sink.number() > 0 || .Platform$OS.type != "unix") {
    return(writeLines(lines))
  }
  output <- pipe("cat", "w")
  writeLines(lines, output)
  if (!identical(close(output), 0L)) {
    stop("Could not write to standard output. Check that the disk has room.", call. = FALSE)
  }
}

# The exit status.
main <- function(words) {
  tell <- function(kind, condition) message(kind, ": ", conditionMessage(condition))
  tryCatch(
    withCallingHandlers(
      {
        use_utf8()
        library(opinionscores)
        write_output(utils::capture.output(invisible(run_command(words))))
        0
      },
      warning = function(warning) {
        tell("Warning", warning)
        invokeRestart("muffleWarning")
      }
    ),
    error = function(error) {
      tell("Error", error)
      1
    }
  )
}

if (sys.nframe() == 0) {
  quit(status = main(commandArgs(trailingOnly = TRUE)))
}
