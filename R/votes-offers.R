# Offers that work. An error or a doubt proposes arguments; each proposal is run, and only those
# that give votes which pass the audit are shown, with the counts that they give.

most_tries <- 30
most_offers <- 4

# `attempt(arguments)` makes a reading: `votes` and their `doubts`. The first is returned with the
# doubts also as `warnings`: notes whose remedy has the calls that work.
with_offers <- function(attempt, arguments, origin) {
  try_all <- function(offers) {
    trial <- list2env(list(attempt = attempt, outcomes = list()))
    search <- function(detours) try_offers(offers, arguments, origin$arguments, trial, detours)
    found <- search(1)
    found <- if (length(found) > 0) found else search(2)
    lines <- vapply(utils::head(found, most_offers), function(offer) {
      paste0(offer$lead, ": ", write_call(origin, offer$written), " gives ", offer$size, ".")
    }, "")
    stats::setNames(lines, rep("i", length(lines)))
  }
  reading <- tryCatch(attempt(arguments), opinionscores_error = function(error) {
    error$body <- c(error$body, try_all(error$offers))
    stop(error)
  })
  reading$warnings <- lapply(reading$doubts, function(doubt) {
    doubt$remedies <- c(try_all(doubt$offers), i = doubt$remedy)
    doubt
  })
  reading
}

raise_doubts <- function(doubts) {
  for (doubt in doubts) {
    raise_warning(doubt$kind, as_bullets(c(doubt$text, doubt$remedies)), codes = doubt$codes)
  }
}

# The warning has been raised by the time that a fit takes these over.
doubts_as_notes <- function(doubts) {
  offer_each(doubts, function(doubt) {
    new_diagnostic(doubt$kind, doubt$text, doubt$remedies, "remark", facts = list(of_votes = TRUE))
  })
}

# The offers that work. One that leads to another question is followed into it, and so is any other
# if none works by itself, for as many `detours` as are left.
try_offers <- function(offers, arguments, written, trial, detours, depth = 1) {
  follow <- function(first, left = detours) {
    further <- lapply(if (depth < 3) first$further, function(offer) {
      offer$lead <- paste0(first$lead, ". ", offer$lead)
      if (first$rank == "guess") offer$rank <- "guess"
      offer
    })
    try_offers(further, first$given, first$written, trial, left, depth + 1)
  }
  is_asked <- function(offer) offer$rank == "sure" && is.null(offer$size)
  is_last <- vapply(offers, function(offer) offer$rank == "last", NA)
  tried <- lapply(offers[!is_last], try_offer, arguments, written, trial)
  working <- offer_each(tried, function(offer) {
    if (offer$works) list(offer) else if (is_asked(offer)) follow(offer)
  })
  if (!any(vapply(working, function(offer) offer$repeats == 0, NA))) {
    tried <- c(tried, last <- lapply(offers[is_last], try_offer, arguments, written, trial))
    working <- c(working, Filter(function(offer) offer$works, last))
  }
  if (length(working) == 0 && detours > 0) {
    working <- offer_each(Filter(Negate(is_asked), tried), function(x) follow(x, detours - 1))
  }
  best_guesses(working[!duplicated(lapply(working, `[[`, "signature"))])
}

# Of guesses, those that leave the fewest votes as repetitions and come near the best agreement.
best_guesses <- function(offers) {
  field <- function(name, type) vapply(offers, `[[`, type, name)
  is_guess <- field("rank", "") == "guess"
  is_kept <- is_guess & field("repeats", 0) <= min(field("repeats", 0)[is_guess], Inf)
  is_kept <- is_kept & field("share", 0) >= max(field("share", 0)[is_kept], -Inf) - much_of
  offers[is_kept | !is_guess]
}

try_offer <- function(offer, arguments, written, trial) {
  added <- offer$arguments
  is_new <- !all((added == written[names(added)]) %in% TRUE)
  offer <- c(offer, amend_arguments(arguments, written, added), works = FALSE)
  call <- deparse1(c(offer$written, offer$rank))
  if (is_new && is.null(trial$outcomes[[call]]) && length(trial$outcomes) < most_tries) {
    trial$outcomes[[call]] <- judge_offer(offer, trial$attempt)
  }
  outcome <- if (is_new) trial$outcomes[[call]]
  replace(offer, names(outcome), outcome)
}

# Whether an offer `works`, what it gives, and the `further` offers that it leads to.
judge_offer <- function(offer, attempt) {
  reading <- tryCatch(
    suppressWarnings(attempt(offer$given), classes = "opinionscores_warning"),
    opinionscores_error = identity
  )
  if (inherits(reading, "error")) {
    return(list(further = reading$offers))
  }
  # A value that may be a code is a question of its own, whatever the call.
  doubts <- Filter(function(doubt) doubt$kind != "code", reading$doubts)
  design <- reading$design
  agreement <- measure_agreement(design, design$stimulus)
  settings <- offer$arguments[names(offer$arguments) %in% c("rows", "sheet", stimulus_traits)]
  list(
    works = length(doubts) == 0 && is_credible(design, agreement, offer$rank),
    further = offer_each(utils::head(doubts, 1), function(doubt) doubt$offers),
    size = size_of_votes(reading$votes, design),
    repeats = count_repeats(design$whole), share = agreement$share,
    signature = c(design[c("score", "subject", "stimulus")], facts_of(reading$votes), settings)
  )
}

amend_arguments <- function(arguments, written, added) {
  for (name in names(added)) {
    code <- rlang::new_quosure(str2lang(added[[name]]), baseenv())
    if (name == "rows" && !is.null(arguments$rows)) {
      code <- rlang::quo(!!arguments$rows & !!code)
      added[[name]] <- paste0("(", written[[name]], ") & ", added[[name]])
    }
    if (name %in% declared_roles) {
      arguments$selections[[name]] <- code
    } else {
      arguments[name] <- list(if (name == "rows") code else rlang::eval_tidy(code))
    }
  }
  written[names(added)] <- added
  list(given = arguments, written = written)
}

# Scores must vary. Where columns were guessed and the votes are enough to tell, subjects must agree
# beyond chance, though not to the last digit.
is_credible <- function(design, agreement, rank) {
  enough <- 8
  if (length(design$score) >= enough && all(design$score == design$score[1])) {
    return(FALSE)
  }
  rank != "guess" || agreement$df < enough || (agreement$p < 0.05 && agreement$share < 1 - 1e-9)
}
