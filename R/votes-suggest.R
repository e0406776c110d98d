# Suggested calls that work. An error or a diagnostic proposes arguments or a recipe. Each is run,
# and shown, with the counts that it gives, only if its votes or choices pass the audit.

most_tries <- 30
most_shown <- 4

# `attempt(arguments)` makes a reading: `votes` or `choices`, and their `diagnostics`. In the first,
# which is returned, the proposed `calls` of each diagnostic become sentences.
with_suggestions <- function(attempt, arguments, origin) {
  try_all <- function(suggestions) {
    trial <- list2env(list(attempt = attempt, origin = origin, outcomes = list()))
    found <- try_suggestions(suggestions, arguments, origin$arguments, trial)
    vapply(utils::head(found, most_shown), function(x) {
      # A line may end only after a pipe, since one inside a string would change the call.
      code <- gsub("(?<![)] [|]>) ", "\u00a0", x$code, perl = TRUE)
      paste0(x$lead, ": `", code, "` gives ", x$size, ".")
    }, "")
  }
  reading <- tryCatch(attempt(arguments), opinionscores_error = function(error) {
    error$body <- c(error$body, rlang::set_names(try_all(error$suggestions), "i"))
    stop(error)
  })
  reading$diagnostics <- lapply(reading$diagnostics, function(diagnostic) {
    replace(diagnostic, "calls", list(try_all(diagnostic$calls)))
  })
  reading
}

# The suggestions that work. One that leads to an error is followed into that, and one that leads to
# a warning too if none works by itself.
try_suggestions <- function(suggestions, arguments, written, trial, depth = 1) {
  follow <- function(first) {
    further <- lapply(if (depth < 3) first$further, function(next_one) {
      next_one$lead <- paste(unique(c(first$lead, next_one$lead)), collapse = ". ")
      next_one$chooses <- next_one$chooses || first$chooses
      replace(next_one, "rank", if (first$rank == "guess") "guess" else next_one$rank)
    })
    # Leaving out what does not fit would make any guess work.
    further <- Filter(function(x) x$rank != "guess" || !x$omits, further)
    try_suggestions(further, first$given, first$written, trial, depth + 1)
  }
  is_asked <- function(x) x$rank == "sure" && is.null(x$size)
  is_last <- vapply(suggestions, function(x) x$rank == "last", NA)
  tried <- lapply(suggestions[!is_last], try_suggestion, arguments, written, trial)
  working <- flat_map(tried, function(x) if (x$works) list(x) else if (is_asked(x)) follow(x))
  if (!any(vapply(working, function(x) x$repeats == 0, NA))) {
    last <- lapply(suggestions[is_last], try_suggestion, arguments, written, trial)
    tried <- c(tried, last)
    working <- c(working, Filter(function(x) x$works, last))
  }
  if (length(working) == 0) {
    working <- flat_map(Filter(Negate(is_asked), tried), follow)
    working <- working[order(vapply(working, function(x) nchar(x$lead), 0))]
  }
  working <- working[!duplicated(lapply(working, `[[`, "signature"))]
  # Of guesses, those that come near the best agreement.
  shares <- vapply(working, function(x) if (x$rank == "guess") x$share else NA_real_, 0)
  working[is.na(shares) | shares >= max(shares, -Inf, na.rm = TRUE) - much_of]
}

try_suggestion <- function(suggestion, arguments, written, trial) {
  added <- suggestion$arguments
  is_new <- !is.null(suggestion$steps) || !all((added == written[names(added)]) %in% TRUE)
  suggestion <- c(suggestion, amend_arguments(arguments, written, added), works = FALSE)
  suggestion$code <- write_call(trial$origin, suggestion$written, suggestion$steps)
  key <- paste(suggestion$code, suggestion$rank)
  if (is_new && is.null(trial$outcomes[[key]]) && length(trial$outcomes) < most_tries) {
    reading <- tryCatch(run_suggestion(suggestion, trial), error = identity)
    trial$outcomes[[key]] <- judge_reading(reading, suggestion)
  }
  outcome <- if (is_new) trial$outcomes[[key]]
  replace(suggestion, names(outcome), outcome)
}

# The call must parse, and have only arguments that its function has.
run_suggestion <- function(suggestion, trial) {
  origin <- trial$origin
  call <- str2lang(suggestion$code)
  stopifnot(names(call) %in% c("", names(formals(get(as.character(call[[1]]))))))
  if (is.null(suggestion$steps)) {
    return(suppressWarnings(trial$attempt(suggestion$given), classes = "opinionscores_warning"))
  }
  origin$input <- quote(input)
  call <- str2lang(write_call(origin, suggestion$written, suggestion$steps))
  names <- list(input = origin$value, read.csv = utils::read.csv)
  votes <- suppressMessages(suppressWarnings(eval(call, names, topenv())))
  stopifnot(is.null(metadata_of(votes)$diagnostics))
  list(votes = votes, design = sample_design(votes))
}

# Whether a suggestion `works`, what it gives, and the `further` ones that it leads to.
judge_reading <- function(reading, suggestion) {
  if (inherits(reading, "error")) {
    return(list(further = reading$suggestions))
  }
  # These are questions of their own, whatever the call.
  left <- Filter(function(x) !x$kind %in% c("code", "lookalike", "gold"), reading$diagnostics)
  further <- if (length(left) > 0) left[[1]]$calls
  design <- reading$design
  if (is.null(design)) {
    return(list(
      works = length(left) == 0, further = further, size = describe_choices(reading$choices),
      repeats = 0, share = 0, signature = reading$choices
    ))
  }
  agreement <- measure_agreement(design)
  repeats <- count_repeats(design$whole)
  added <- suggestion$arguments
  settings <- added[names(added) %in% c("rows", "sheet", optional_roles)]
  list(
    works = length(left) == 0 && is_credible(design, agreement, repeats, suggestion),
    further = further, size = size_of_votes(reading$votes, design), repeats = repeats,
    share = agreement$share,
    signature = c(design[c("score", "subject", "stimulus")], metadata_of(reading$votes), settings)
  )
}

amend_arguments <- function(arguments, written, added) {
  for (name in names(added)) {
    code <- rlang::new_quosure(str2lang(added[[name]]), baseenv())
    if (name == "rows" && !is.null(arguments$rows)) {
      code <- rlang::quo(!!arguments$rows & !!code)
      added[[name]] <- paste0("(", written[[name]], ") & ", added[[name]])
    }
    if (name %in% c(declared_roles, "first", "second", "choice", "grade")) {
      arguments$selections[[name]] <- code
    } else {
      is_quoted <- name %in% c("rows", "questions")
      arguments[name] <- list(if (is_quoted) code else rlang::eval_tidy(code))
    }
  }
  written[names(added)] <- added
  list(given = arguments, written = written)
}

# A call that chooses columns must give votes on which subjects agree beyond chance, unless they are
# too few to tell. A guess must show it: on most votes, by different subjects, and not to the digit.
is_credible <- function(design, agreement, repeats, suggestion) {
  enough <- 8
  n <- length(design$score)
  if (suggestion$rank == "guess") {
    return(all(
      agreement$df >= max(enough, n / 3), repeats <= length(design$whole$score) / 10,
      agreement$p < 0.01, agreement$share < 1 - 1e-9
    ))
  }
  varies <- n < enough || any(design$score != design$score[1])
  varies && (!suggestion$chooses || agreement$df < enough || agreement$p < 0.05)
}
