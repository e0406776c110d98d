# A fit for each question, database or device: a named list of fits, with their values of `by` in
# the attribute `keys`, and the user's own `screen`.

is_fit_by <- function(fit) {
  inherits(fit, "opinionscores_fits")
}

keys_of <- function(fits) {
  attr(fits, "keys", exact = TRUE)
}

# A function that calls `name` as the user did in `frame`, on another first argument and without
# those that are `changed`. Selections of columns stay unevaluated.
call_again <- function(name, frame, changed = NULL) {
  is_given <- function(x) !eval(call("missing", as.name(x)), frame)
  given <- Filter(is_given, setdiff(names(formals(name))[-1], c("...", changed)))
  quote_of <- function(x) eval(rlang::call2(rlang::enquo, as.name(x)), frame)
  arguments <- lapply(rlang::set_names(given), quote_of)
  function(first, ...) {
    rlang::eval_tidy(rlang::call2(name, quote(first), !!!arguments, ...))
  }
}

# Evaluates `code`, and begins what it signals with the part of the test that it concerns.
within_part <- function(keys, k, code) {
  prefix_conditions(paste0("For ", name_part(keys, k), ": "), code)
}

name_part <- function(keys, k) {
  paste(names(keys), vapply(keys, function(x) name_some(as_labels(x[k])), ""), collapse = ", ")
}

# `fitter` names the calling function. Sharing exclusions can take several fits of a part, so
# only the warnings of the last are raised.
fit_each <- function(x, by, screen, fitter, call = rlang::caller_env()) {
  fit_one <- call_again(fitter, call, c("screen", "by"))
  split <- if (rlang::is_bare_list(x)) name_parts(x, by, call) else split_rows(x, by, call)
  panels <- lapply(split$parts, function(part) unique(as_labels(part[["subject"]])))
  heard <- list()
  fit_part <- function(k, verdicts = NULL, own = NULL) {
    steps <- screen_of_part(screen %||% own, setdiff(unlist(panels), panels[[k]]))
    if (!is.null(verdicts)) {
      steps <- c(list(verdicts), if (rlang::is_bare_list(steps)) steps else list(steps))
    }
    heard[[k]] <<- list()
    withCallingHandlers(
      within_part(split$keys, k, fit_one(split$parts[[k]], screen = steps)),
      opinionscores_warning = function(condition) {
        heard[[k]] <<- c(heard[[k]], list(condition))
        invokeRestart("muffleWarning")
      },
      opinionscores_message = function(condition) {
        if (k > 1 || !is.null(verdicts)) invokeRestart("muffleMessage")
      }
    )
  }
  fits <- share_exclusions(lapply(seq_along(split$parts), fit_part), split$keys, fit_part)
  lapply(unlist(heard, recursive = FALSE), warning)
  for (k in seq_along(fits)) {
    shared <- diagnose_shared_exclusions(fits, k, split$keys)
    within_part(split$keys, k, raise_diagnostics(shared))
    fits[[k]]$diagnostics <- c(fits[[k]]$diagnostics, shared)
  }
  structure(
    stats::setNames(fits, name_combinations(split$keys)),
    keys = split$keys, screen = screen, class = c("opinionscores_fits", "opinionscores_fit")
  )
}

# Gold questions that belong to no part of their own serve all.
split_rows <- function(x, by, call) {
  wanted <- "a data frame, or a named list of them, where `by` is given"
  check_argument(x, is.data.frame(x), wanted, call = call)
  columns <- Filter(is_plain_column, named_columns(x))
  keys <- columns[choose_columns(columns, by, "by", list(call = call))]
  is_gold <- rep_len(!is.na(gold_of(x) %||% NA), nrow(x))
  part <- if (length(keys) > 0) number_conditions(keys)$condition
  refuse_if(
    length(part) == 0 || anyNA(part[!is_gold]), "column",
    "{.arg by} must select columns that have a value in every row.",
    x = if (anyNA(part)) "There is none in {name_places(which(is.na(part) & !is_gold), 'row')}.",
    call = call
  )
  scored <- unique(part[!is_gold])
  list(
    parts = lapply(scored, function(k) x[part %in% k | !part %in% scored, , drop = FALSE]),
    keys = lapply(keys, `[`, match(scored, part))
  )
}

name_parts <- function(parts, by, call) {
  name <- rlang::quo_squash(by)
  is_named <- rlang::is_dictionaryish(parts) && length(parts) > 0
  check_argument(parts, is_named, "a list whose parts each have a name of their own", "x", call)
  is_name <- rlang::is_symbol(name) || rlang::is_string(name)
  check_argument(name, is_name, "one name, for the column that the tables begin with", "by", call)
  keys <- keys_of(parts) %||% stats::setNames(list(names(parts)), as.character(name))
  list(parts = unname(parts), keys = keys)
}

# Without the subjects who took only other parts.
screen_of_part <- function(screen, absent) {
  if (rlang::is_bare_list(screen)) {
    lapply(screen, screen_of_part, absent)
  } else if (is.data.frame(screen) && !is.null(screen[["subject"]])) {
    screen[!as_labels(screen$subject) %in% absent, ]
  } else if (is.atomic(screen) && any(as_labels(screen) %in% absent)) {
    Find(length, list(setdiff(as_labels(screen), absent), "none"))
  } else {
    screen
  }
}

# Who is careless in one part is excluded from all. The standards' rules keep to their own part, and
# so does one score for all stimuli, which is honest where a question is near the end of its scale.
share_exclusions <- function(fits, keys, refit) {
  given <- vector("list", length(fits))
  own <- lapply(fits, `[[`, "rule")
  repeat {
    careless <- do.call(rbind, lapply(seq_along(fits), function(k) {
      panel <- fits[[k]]$subjects
      is_careless <- panel$excluded & !panel$subject %in% given[[k]]$subject &
        (panel$provisional | grepl("^failed .* gold", panel$reason)) &
        !endsWith(panel$reason, "the same score")
      reason <- paste0(name_evidence(keys, k), ": ", panel$reason)
      data.frame(subject = panel$subject, rejected = TRUE, reason = reason)[is_careless, ]
    }))
    careless <- careless[!duplicated(careless$subject), ]
    before <- given
    for (k in seq_along(fits)) {
      panel <- fits[[k]]$subjects
      is_new <- careless$subject %in% setdiff(panel$subject[!panel$excluded], given[[k]]$subject)
      if (any(is_new)) {
        given[[k]] <- rbind(given[[k]], careless[is_new, ])
        fits[[k]] <- refit(k, given[[k]], own[[k]])
      }
    }
    if (identical(given, before)) {
      return(fits)
    }
  }
}

name_evidence <- function(keys, k) {
  paste("for", name_part(keys, k))
}

# Whom the other parts exclude from part `k`. Parts without a common stimulus, such as databases,
# may well have used the same labels for different people.
diagnose_shared_exclusions <- function(fits, k, keys) {
  panel <- fits[[k]]$subjects
  flat_map(seq_along(fits)[-k], function(other) {
    evidence <- name_evidence(keys, other)
    shared <- panel$subject[which(startsWith(panel$reason, paste0(evidence, ": ")))]
    is_apart <- !any(fits[[k]]$stimuli$stimulus %in% fits[[other]]$stimuli$stimulus)
    diagnose_if(
      length(shared) > 0, "shared_exclusion",
      "Excluded on the evidence {evidence}: {count_and_name(shared, 'subject')}.",
      if (is_apart) "The two share no stimulus. If the people differ, give them different labels.",
      warning_if(is_apart)
    )
  })
}
