# The `value` of `code`, with the text of the package's `warnings` and `messages`. These still reach
# the console unless `quiet`, but only once each.
heed <- function(code, quiet = FALSE) {
  heard <- list(warnings = character(), messages = character())
  record <- function(kind, restart) {
    function(condition) {
      words <- plain_words(condition)
      is_repeat <- words %in% heard[[kind]]
      heard[[kind]] <<- union(heard[[kind]], words)
      if (quiet || is_repeat) invokeRestart(restart)
    }
  }
  value <- withCallingHandlers(
    code,
    opinionscores_warning = record("warnings", "muffleWarning"),
    opinionscores_message = record("messages", "muffleMessage")
  )
  c(list(value = value), heard)
}

# Without the console's colours, bullets and line breaks.
plain_words <- function(condition) {
  text <- cli::ansi_strip(conditionMessage(condition))
  trimws(gsub("\\s+", " ", gsub("(^|\n)(i|x|!|\u2139|\u2716) ", " ", text)))
}

silently <- function(code) {
  suppressMessages(suppressWarnings(code))
}

# For an analysis that the user did not ask for, and that may therefore fail.
null_on_error <- function(code) {
  tryCatch(code, opinionscores_error = function(error) NULL)
}
