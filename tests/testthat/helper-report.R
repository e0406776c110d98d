skip_without_pandoc <- function() {
  testthat::skip_if_not_installed("rmarkdown")
  testthat::skip_if_not(rmarkdown::pandoc_available("2.0"), "pandoc is not installed")
}

read_page <- function(file) {
  paste(readLines(file, encoding = "UTF-8", warn = FALSE), collapse = "\n")
}

# Pictures take most of a report's time. Without them, each plot is still turned into grobs, which
# is where ggplot2 finds its faults, but is neither fitted to the page nor rendered.
local_no_pictures <- function(frame = parent.frame()) {
  lay_out <- function(x, ...) {
    class(x) <- setdiff(class(x), "opinionscores_plot")
    invisible(ggplot2::ggplotGrob(x))
  }
  rlang::local_bindings(print.opinionscores_plot = lay_out, .env = globalenv(), .frame = frame)
}

report_of <- function(votes, ..., pictures = FALSE) {
  if (!pictures) local_no_pictures()
  read_page(report_votes(votes, withr::local_tempfile(fileext = ".html"), ...))
}

# The table that the page's link to `name`.csv saves.
saved_table <- function(page, name) {
  link <- regmatches(page, regexec(paste0(name, "\\.csv\" href=\"[^,]*,([^\"]*)"), page))[[1]][2]
  bytes <- jsonlite::base64_dec(link)
  testthat::expect_identical(bytes[1:3], as.raw(c(0xef, 0xbb, 0xbf)))
  utils::read.csv(text = rawToChar(bytes[-(1:3)]), encoding = "UTF-8")
}

coded_votes <- function() {
  votes <- opinionscores::lab_votes[!opinionscores::lab_votes$is_reference, ]
  votes$codec <- sub("_.*", "", votes$condition)
  votes$bitrate <- as.numeric(gsub(".*_|k", "", votes$condition))
  votes
}

findings_of <- function(votes, ..., methods = NULL) {
  suppressWarnings(suppressMessages(gather_findings(fit_scores(votes, ...), methods, 0.95)))
}

# Conditions with these `means`, which 20 subjects rate on 8 contents.
votes_with_means <- function(means, ...) {
  withr::local_seed(1)
  votes <- expand.grid(subject = 1:20, content = 1:8, condition = names(means))
  votes$stimulus <- paste(votes$content, votes$condition)
  noise <- stats::rnorm(nrow(votes), sd = 0.1 * diff(range(means)))
  votes$score <- means[votes$condition] + noise - stats::ave(noise, votes$condition)
  as_votes(votes, ...)
}

# What a reader sees in each element with this tag.
texts_in <- function(page, tag) {
  pattern <- sprintf("(?s)<%s(?: [^>]*)?>.*?</%s>", tag, tag)
  text <- gsub("<[^>]*>", "", regmatches(page, gregexpr(pattern, page, perl = TRUE))[[1]])
  text <- gsub("\\s+", " ", text)
  named <- c("&lt;" = "<", "&gt;" = ">", "&quot;" = "\"", "&amp;" = "&")
  found <- gregexpr("&(#[0-9]+|lt|gt|quot|amp);", text)
  regmatches(text, found) <- lapply(regmatches(text, found), function(entities) {
    numbered <- startsWith(entities, "&#")
    entities[numbered] <- intToUtf8(as.integer(gsub("\\D", "", entities[numbered])), TRUE)
    ifelse(numbered, entities, named[entities])
  })
  text
}
