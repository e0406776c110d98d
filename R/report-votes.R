#' Write an HTML report on a subjective test
#'
#' Writes one HTML page, which needs no other file and no network. It opens with a few sentences:
#' which condition is best, by how much, which are not significantly different, and what the
#' diagnostics found. The ranking and the differences follow. Then come groups of subjects such as
#' labs, the votes' distribution, the reliability, the scores of the stimuli, the subjects with the
#' means before and after screening, the design and the residuals, with long parts folded, and a
#' paragraph on the method with citations. Where the votes look like MUSHRA, the page says what that
#' standard's screening would do.
#'
#' With several columns in `by`, the page leads with the factors: their tests, the curves, and the
#' differences between the levels of each, averaged over the cells that both levels have. A
#' warning says where that is under half of the cells, as with measured bitrates.
#'
#' For a document of your own, in HTML, Word or PDF, start from
#' `rmarkdown::draft("analysis.Rmd", "analysis", "opinionscores")`.
#'
#' Each table can be saved from the page as CSV. There, a label that a spreadsheet would run as a
#' formula or turn into a number or a date, such as `=A1` or `007`, has an apostrophe in front. On
#' the page a table stops at 10,000 rows and says so.
#'
#' The report needs the packages rmarkdown and knitr, and the program pandoc, which comes with
#' RStudio. Labels are shown as text, whatever they hold. The cross-validation is run
#' with a seed of its own, so the same votes give the same figures, and your random numbers are left
#' as they were.
#'
#' @section From the shell:
#' The package ships a command for pipelines that are not in R. It reads a file of votes or choices,
#' prints the findings, and writes the tables as CSV and this report into a folder. Warnings go to
#' standard error, an error gives the exit status 1, and no file is replaced without `--overwrite`.
#' An option that does not apply is an error. `--factors` is this function's `by`, since `--by` is
#' that of [fit_scores()]. The command needs the package optparse.
#'
#' ```sh
#' command=$(Rscript -e 'cat(system.file("scripts/opinionscores.R", package = "opinionscores"))')
#' Rscript "$command" votes.csv --out results --better lower
#' Rscript "$command" --help
#' ```
#'
#' @inheritParams fit_scores
#' @inheritParams quality
#' @param votes A fit of votes or of choices; or votes or choices, to be fitted with `method`,
#'   `screen`, `control` and, for votes, `convention`.
#' @param file A string: the path of the page, such as `"report.html"`.
#' @param method A string: the method of [fit_scores()] or [fit_choices()] to report.
#' @param methods A character vector of methods to compare, each with its own screening, as in
#'   [compare_methods()]. The fit's method is added to them. `NULL` leaves the comparison out, which
#'   saves most of the time on a very large test. Choices and anonymous votes have no comparison,
#'   and take only `NULL`.
#' @param title A string: the heading of the page.
#' @param overwrite `TRUE` or `FALSE`: whether to replace a file that exists.
#' @param by `NULL` for the column `condition`, or the columns that make a condition, as in
#'   [conditions()]: `c(codec, bitrate)`.
#' @param contents,subjects `"new"` or `"same"`: whether the confidence intervals are for new
#'   contents or a new panel, or for those tested. With `NULL`, conditions are scored for a new
#'   panel and, if there are several, new contents; and stimuli for this panel.
#' @param interval The stimuli's confidence interval, as in [quality()]. `NULL` is `"stimulus"` for
#'   `"ap"`, which is the interval of ITU-T P.910, and otherwise `"model"`.
#' @param metadata `NULL`, or a named character vector or list, printed as given. ITU-T P.800.2 asks
#'   that a MOS come with such details as the method, the question, the labels of the scale, the
#'   language, the presentation and the kind of subjects: `c(Method = "ACR", Language = "German")`.
#' @return A string, invisibly: the full path of the page.
#' @concept ITU-T P.800.2
#' @family plots and reports
#' @examplesIf rlang::is_installed("rmarkdown") && rmarkdown::pandoc_available("2.0")
#' \donttest{
#' # A part of the test, and no comparison of methods, to be quick.
#' votes <- subset(lab_votes, content == "football", c(subject, stimulus, score))
#' page <- report_votes(fit_scores(votes), tempfile(fileext = ".html"), methods = NULL)
#' if (interactive()) utils::browseURL(page)
#' }
#' @export
report_votes <- function(votes, file, method = "calibrated", screen = NULL,
                         methods = c("mos", "bt500", "p913", "ap", "calibrated"), conf.level = 0.95,
                         title = "Results of a subjective test", overwrite = FALSE,
                         convention = "sureal", control = score_control(), ..., by = NULL,
                         contents = NULL, subjects = NULL, interval = NULL, metadata = NULL) {
  check_no_dots(...)
  check_flag(overwrite)
  check_report_file(if (!missing(file)) file, overwrite)
  if (!is.null(methods)) {
    check_choice(methods, names(score_methods), several = TRUE)
  }
  check_level(conf.level)
  check_argument(title, rlang::is_string(title) && validUTF8(enc2utf8(title)), "one string")
  metadata <- check_metadata(metadata)
  check_report_tools()
  settings <- intersect(names(match.call()), c("method", "screen", "convention", "control"))
  fitted <- fit_for_report(votes, mget(settings))
  findings <- gather_report(
    fitted$value, fitted$heard, methods, if (!missing(methods)) "methods", conf.level, metadata,
    rlang::enquo(by), contents, subjects, interval, call = environment()
  )
  write_report(findings, file, title)
}

# The fit as `value`, and what was `heard` while votes were checked and fitted. Only the `settings`
# that the user gave are passed on, so that the fit can choose a method for anonymous votes.
fit_for_report <- function(votes, settings, call = rlang::caller_env()) {
  if (!missing(votes) && inherits(votes, "opinionscores_fit")) {
    refuse_if(
      length(settings) > 0, "argument", "A fit brings its own {.arg {names(settings)}}.",
      i = "To report on another, make it first with {.fn update}.", call = call
    )
    return(list(value = votes))
  }
  if (!missing(votes) && is_choices(votes)) {
    convention <- settings$convention
    check_argument(convention, is.null(convention), "left out for choices", call = call)
    return(list(value = do.call("fit_choices", c(quote(votes), settings))))
  }
  checked <- heed(coerce_votes(votes, call))
  fitted <- heed(do.call("fit_scores", c(quote(checked$value), settings)))
  list(value = fitted$value, heard = c(checked$warnings, fitted$warnings, fitted$messages))
}

# As a named character vector.
check_metadata <- function(metadata, call = rlang::caller_env()) {
  is_plain <- is.vector(metadata) && rlang::is_named(metadata) &&
    all(vapply(metadata, is.atomic, NA))
  wanted <- "named, as in `c(Method = \"ACR\")`"
  check_argument(metadata, is_plain || length(metadata) == 0, wanted, call = call)
  text <- vapply(metadata, function(x) toString(valid_text(as.character(x))), "")
  stats::setNames(text, valid_text(as.character(names(text))))
}

write_report <- function(findings, file, title, call = rlang::caller_env()) {
  folder <- tempfile("report")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  page <- render_report(findings, title, folder)
  is_written <- suppressWarnings(file.copy(page, file, overwrite = TRUE, copy.mode = FALSE))
  remedy <- "Check that the disk has room, or choose elsewhere."
  refuse_if(!is_written, "file", "Could not write {.val {file}}.", i = remedy, call = call)
  invisible(normalizePath(file, winslash = "/"))
}

check_report_file <- function(file, overwrite, call = rlang::caller_env()) {
  is_page <- rlang::is_string(file) && nzchar(file) &&
    tolower(tools::file_ext(file)) %in% c("html", "htm", "")
  check_argument(file, is_page, "the path of an HTML page, such as \"report.html\"", call = call)
  refuse_if(
    dir.exists(file) || grepl("[/\\\\]$", file), "file", "{.val {file}} is a folder.",
    i = "Add the name of the page to it.", call = call
  )
  refuse_if(
    !dir.exists(dirname(file)), "file", "The folder {.val {dirname(file)}} does not exist.",
    i = "Make it with {.fn dir.create}, or choose another.", call = call
  )
  refuse_if(
    file.exists(file) && !overwrite, "exists", "The file {.val {file}} exists already.",
    i = "Replace it with {.code overwrite = TRUE}, or choose another name.", call = call
  )
}

check_report_tools <- function(has_pandoc = rmarkdown::pandoc_available("2.0"),
                               call = rlang::caller_env()) {
  for (package in c("rmarkdown", "knitr", "jsonlite")) {
    check_package(package, "write a report", call)
  }
  refuse_if(
    !has_pandoc, "pandoc", "The program pandoc, version 2.0 or later, is needed to write a report.",
    i = "Install it from {.url https://pandoc.org/installing.html} and restart R, or run R in
         RStudio, which comes with it.", call = call
  )
}

# knitr and pandoc write beside their input, and the package's own folder may be read-only.
render_report <- function(findings, title, folder) {
  sources <- list.files(system.file("report", package = "opinionscores"), full.names = TRUE)
  file.copy(sources, folder, copy.mode = FALSE)
  heading <- file.path(folder, "title.html")
  writeLines(html_element("title", title), heading, useBytes = TRUE)
  format <- rmarkdown::html_document(
    template = file.path(folder, "page.html"), theme = NULL, highlight = NULL, mathjax = NULL,
    toc = TRUE, toc_depth = 2, self_contained = TRUE,
    includes = rmarkdown::includes(before_body = heading)
  )
  # pandoc takes gigabytes to pass a large table through, so it sees only a mark of each.
  tables <- new.env()
  show_table <- function(...) {
    mark <- sprintf("<!-- table %d -->", length(tables))
    tables[[mark]] <- html_table(...)
    html_block(mark)
  }
  envir <- template_environment(findings, title, show_table)
  template <- file.path(folder, if (is_fit_by(findings$fit)) "questions.Rmd" else "report.Rmd")
  page <- with_fresh_knitr(rmarkdown::render(template, format, envir = envir, quiet = TRUE))
  lines <- readLines(page, encoding = "UTF-8", warn = FALSE)
  marked <- which(lines %in% names(tables))
  lines <- replace(as.list(lines), marked, mget(lines[marked], tables))
  writeLines(unlist(lines), page, useBytes = TRUE)
  page
}

# The caller may itself be a document that knitr is running. Its chunks and options must neither
# shape the report nor be lost to it.
with_fresh_knitr <- function(code) {
  stores <- list(knitr::opts_chunk, knitr::opts_knit, knitr::opts_hooks, knitr::knit_code)
  saved <- lapply(stores, function(store) store$get())
  on.exit(Map(function(store, values) store$restore(values), stores, saved))
  for (store in stores) {
    store$restore()
  }
  code
}
