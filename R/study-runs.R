#' How the studies run
#'
#' The `study_*()` functions run the experiments of Li et al. (2020) on any votes. Each returns a
#' tibble that `autoplot()` and `plot()` draw.
#'
#' | function | asks |
#' |---|---|
#' | [study_corruption()] | How far do bad subjects move the scores? |
#' | [study_recovery()] | Does a method find a known truth? |
#' | [study_coverage()] | How often do its confidence intervals cover that truth? |
#' | [study_subsample()] | Would a share of the votes have given the same scores? |
#' | [study_agreement()] | Do the methods give the same scores? |
#' | [study_labs()] | Do different labs get the same scores? |
#'
#' @section Cores and random numbers:
#' Studies with `runs` need the packages future.apply and progressr. Their runs go where
#' [future::plan()] sends them: after `future::plan("multisession")` they use all cores. Each run
#' has its own stream of random numbers, so [set.seed()] gives the same result under any plan,
#' measured times aside.
#'
#' @section Progress:
#' In an interactive session, a study shows a progress bar once it has run for two seconds. Choose
#' its look with [progressr::handlers()]. `options(progressr.enable = TRUE)` shows it in scripts
#' too, and `FALSE` hides it.
#'
#' @section Warnings:
#' A study makes many fits, and gathers their warnings into one of class
#' `opinionscores_warning_study`. Fits that warned count in the result like any other. The result's
#' attribute `"warnings"` is a tibble with a row for each method and kind of warning: `method`,
#' `kind`, the number of fits that raised it (`n`) among the method's `n.fits`, and the `text` and
#' `remedy` of the first.
#'
#' @references Li, Z., Bampis, C. G., Krasula, L., Janowski, L. and Katsavounidis, I. (2020). A
#'   simple model for subject behavior in subjective experiments. \doi{10.48550/arXiv.2004.02067}
#' @family studies
#' @name studies
NULL

# What every fit of a study is made from. It goes to the workers, so it holds plain data only.
prepare_study <- function(votes, methods, ..., call = rlang::caller_env()) {
  votes <- take_scored(coerce_votes(votes, call), call = call)
  check_choice(methods, names(score_methods), several = TRUE, call = call)
  votes <- prepare_for_methods(votes, methods, call)
  roles <- as.list(votes)[names(votes) %in% vote_roles]
  c(
    list(votes = new_votes(roles, metadata_of(votes)), methods = unique(methods)),
    take_fit_settings(..., call = call)
  )
}

# After the dots, only an argument's full name matches it.
take_fit_settings <- function(..., screen = NULL, convention = "sureal", control = score_control(),
                              call) {
  check_no_dots(..., call = call)
  check_choice(convention, conventions, call = call)
  check_control(control, call)
  function_called <- rlang::frame_call(call)[1]
  list(screen = screen, convention = convention, control = control, call = function_called)
}

# One fit, with the time that it took and a log of the warnings that fit_scores() would raise.
attempt_fit <- function(method, study, votes = study$votes) {
  start <- as.double(Sys.time())
  index <- index_votes(votes, usable_threads(study$control))
  fit <- fit_index(index, method, study$screen, study$convention, study$control, study$call)
  list(
    fit = fit, seconds = as.double(Sys.time()) - start,
    log = list(method = method, notes = warnings_among(diagnostics_of(fit)))
  )
}

# For each method, the quality of the stimuli, named by them, and the log of the fit.
score_by_methods <- function(study, votes = study$votes) {
  lapply(study$methods, function(method) {
    attempt <- attempt_fit(method, study, votes)
    table <- quality(attempt$fit)
    list(scores = stats::setNames(table$estimate, table$stimulus), log = attempt$log)
  })
}

pluck_each <- function(items, name) {
  lapply(items, `[[`, name)
}

# Calls `run(case, ...)` `runs` times for each row of `cases`, under the user's plan. A run returns
# a matrix `figures` and the `logs` of its fits. The figures come back as an array for each case,
# with the runs along its third dimension.
repeat_runs <- function(cases, runs, run, ..., call = rlang::caller_env()) {
  check_package("future.apply", "repeat the runs of a study", call)
  check_package("progressr", "show the progress of a study", call)
  # With no state to put back, future.apply would leave the session on its own kind of generator.
  random_state()
  case_of_run <- rep(seq_len(nrow(cases)), runs)
  results <- show_progress({
    future.apply::future_lapply(
      lapply(case_of_run, function(row) as.list(cases[row, , drop = FALSE])),
      run_and_tick,
      run = run, tick = progressr::progressor(length(case_of_run), on_exit = FALSE),
      arguments = list(...), future.seed = TRUE, future.globals = FALSE
    )
  })
  stack <- function(figures) {
    first <- figures[[1]]
    array(unlist(figures), c(dim(first), length(figures)), list(NULL, colnames(first), NULL))
  }
  list(
    figures = lapply(unname(split(pluck_each(results, "figures"), case_of_run)), stack),
    logs = unlist(pluck_each(results, "logs"), recursive = FALSE)
  )
}

run_and_tick <- function(case, run, tick, arguments) {
  result <- do.call(run, c(list(case), arguments))
  tick()
  result
}

# progressr shows nothing unless someone listens. Where the user does, a second bar would clash.
show_progress <- function(code, after_seconds = 2) {
  is_listening <- function(frame) identical(sys.function(frame), progressr::with_progress)
  if (progressr::handlers(global = NA) || any(vapply(seq_len(sys.nframe()), is_listening, NA))) {
    return(code)
  }
  rlang::local_options(progressr.enable_after = after_seconds)
  progressr::with_progress(code)
}

mean_of_known <- function(x) {
  if (all(is.na(x))) NA_real_ else mean(x, na.rm = TRUE)
}

error_of_mean <- function(x) {
  stats::sd(x, na.rm = TRUE) / sqrt(sum(!is.na(x)))
}

# One value for each row of an array of figures, from all its runs.
over_runs <- function(figures, column, summarise = mean_of_known) {
  apply(figures[, column, , drop = FALSE], 1, summarise)
}

stack_tables <- function(tables) {
  new_table(as.list(data.table::rbindlist(tables)))
}

# The table of a study, after one warning for all those of its fits. `...` are attributes.
new_study <- function(table, kind, logs, ...) {
  warnings <- count_warnings(logs)
  if (nrow(warnings) > 0) {
    counts <- sprintf("%d of %d \"%s\"", warnings$n, warnings$n.fits, warnings$method)
    first <- which(!duplicated(warnings$kind))
    details <- vapply(first, FUN.VALUE = "", function(row) {
      alike <- warnings$kind == warnings$kind[row]
      paste("In", toString(counts[alike]), "fits:", warnings$text[row])
    })
    raise_warning("study", c(
      "Some fits of this study raised warnings. This is the first of each kind.",
      as_bullets(rlang::set_names(details, "*")),
      i = "These fits count in the result. {.code attr(result, \"warnings\")} has the remedies."
    ))
  }
  classes <- paste0("opinionscores_study", c(paste0("_", kind), ""))
  new_table(as.list(table), classes, warnings = warnings, ...)
}

count_warnings <- function(logs) {
  fitted <- vapply(logs, `[[`, "", "method")
  notes <- pluck_each(logs, "notes")
  method <- rep(fitted, lengths(notes))
  notes <- unlist(notes, recursive = FALSE)
  field <- function(name) tabulate_diagnostics(notes)[[name]]
  key <- paste(method, field("kind"))
  warnings <- new_table(list(
    method = method, kind = field("kind"),
    n = as.integer(table(key)[key]), n.fits = as.integer(table(fitted)[method]),
    text = field("text"), remedy = field("remedy")
  ))
  sort_by_method(warnings[!duplicated(key), ])
}

sort_by_method <- function(table) {
  table[order(match(table$method, table$method)), ]
}
