# Users' text reaches a report only through here: escaped, inside blocks of raw HTML. knitr does not
# run what a chunk prints and pandoc does not read Markdown in such a block, so text stays text.

# Characters beyond ASCII become numeric references, which no locale can garble on the way. So does
# the backtick, which could close the block.
escape_html <- function(text) {
  text <- gsub("[[:cntrl:]]", " ", enc2utf8(as.character(text)))
  special <- grepl("[^A-Za-z0-9 _.,:;/()%+=-]", text, useBytes = TRUE)
  text[special] <- vapply(text[special], USE.NAMES = FALSE, FUN.VALUE = "", function(one) {
    codes <- utf8ToInt(one)
    letters <- intToUtf8(codes, multiple = TRUE)
    risky <- codes > 126 | codes %in% utf8ToInt("&<>\"'`")
    letters[risky] <- paste0("&#", codes[risky], ";")
    paste(letters, collapse = "")
  })
  text
}

html_element <- function(tag, text) {
  sprintf("<%s>%s</%s>", tag, escape_html(text), tag)
}

html_block <- function(...) {
  knitr::asis_output(paste(c("\n\n```{=html}", ..., "```\n\n"), collapse = "\n"))
}

# In a diagnostic, backticks mark code, except within the quotes of a label.
html_diagnostics <- function(diagnostics) {
  label <- "&#34;(?:\\\\&#34;|\\\\.|(?!&#34;).)*+&#34;"
  code <- paste0(label, "(*SKIP)(*FAIL)|&#96;(.*?)&#96;")
  items <- gsub(code, "<code>\\1</code>", html_element("li", diagnostics), perl = TRUE)
  html_block("<ul class=\"diagnostics\">", items, "</ul>")
}

html_metadata <- function(values) {
  rows <- paste0("<tr>", html_element("th", names(values)), html_element("td", values), "</tr>")
  html_block("<table class=\"metadata\">", rows, "</table>")
}

# Columns whose figures are not in the unit of the scores, and so have decimals of their own.
unitless_columns <- c(
  "weight", "nbic", "agreement", "careless", "probability", "statistic", "df1", "df2",
  "partial.eta.squared", "good.or.better", "poor.or.worse"
)

# Lines of HTML. `headings` names the columns to show; one that the table lacks or has no figure in
# is left out. The columns of `keys` come first, as labels. The whole table can be saved as
# `name`.csv. With the words `folded`, a table of more than `open_up_to` rows is folded away under
# them.
html_table <- function(table, headings, name, folded = NULL, open_up_to = 0, most = 10000,
                       keys = NULL) {
  headings <- c(stats::setNames(capitalise(keys), keys), headings)
  headings <- known_titles(headings[names(headings) %in% names(table)], table)
  shown <- utils::head(as.data.frame(table)[names(headings)], most)
  shown[keys] <- lapply(shown[keys], as_labels)
  numbers <- vapply(shown, is.numeric, NA)
  is_p <- endsWith(names(shown), "p.value")
  shown[is_p] <- lapply(shown[is_p], function(p) ifelse(p < 0.001, "<0.001", sprintf("%.3f", p)))
  in_score_units <- vapply(shown, is.double, NA) & !names(shown) %in% unitless_columns &
    !startsWith(names(shown), "share.")
  alike <- unlist(shown[in_score_units], use.names = FALSE)
  cells <- Map(html_cells, shown, lapply(in_score_units, function(shared) if (shared) alike))
  # One rule a table aligns its columns: a class on each of 50,000 cells would double the page.
  classes <- paste(sprintf("text-%d", which(!numbers)), collapse = " ")
  fold <- !is.null(folded) && nrow(table) > open_up_to
  c(
    if (fold) c("<details>", html_element("summary", folded)),
    sprintf("<div class=\"scroll\" tabindex=\"0\"><table class=\"figures %s\">", classes),
    "<thead><tr>", html_element("th", headings), "</tr></thead><tbody>",
    paste0("<tr>", do.call(paste0, unname(cells)), "</tr>"),
    "</tbody></table></div>",
    if (nrow(table) > most) {
      shown <- paste(count_of(most, "row"), "of", format_count(nrow(table)))
      html_element("p", paste0("The table stops after ", shown, ". The CSV file has them all."))
    },
    html_download(table, name),
    if (fold) "</details>"
  )
}

# The link holds the file itself, so saving takes no script and no network.
html_download <- function(table, name) {
  file <- tempfile(fileext = ".csv")
  on.exit(unlink(file))
  write_table(table, file, spreadsheet = TRUE, digits = 7)
  encoded <- jsonlite::base64_enc(readBin(file, "raw", file.size(file)))
  sprintf(
    "<p class=\"save\"><a download=\"%s.csv\" href=\"data:text/csv;base64,%s\">Save as CSV</a></p>",
    name, gsub("\n", "", encoded, fixed = TRUE)
  )
}

html_cells <- function(column, among = NULL) {
  text <- if (is.double(column)) {
    label_figures(column, among %||% column)
  } else if (is.integer(column)) {
    format_count(column)
  } else if (is.logical(column)) {
    ifelse(column, "yes", "no")
  } else {
    column
  }
  html_element("td", ifelse(is.na(column), "\u2013", text))
}
