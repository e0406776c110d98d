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
prepare_study <- function(votes, methods, ..., screen = NULL, convention = "sureal",
                          control = score_control(), call = rlang::caller_env()) {
  votes <- take_scored(coerce_votes(votes, call), call = call)
  warn_of_pooling(votes)
  check_choice(methods, names(score_methods), several = TRUE, call = call)
  votes <- prepare_for_methods(votes, methods, call)
  check_no_dots(..., call = call)
  check_choice(convention, conventions, call = call)
  check_control(control, call)
  list(
    votes = new_votes(as.list(votes)[names(votes) %in% vote_roles], metadata_of(votes)),
    methods = unique(methods), screen = screen, convention = convention, control = control,
    call = rlang::frame_call(call)[1]
  )
}

fit_for_study <- function(method, study, votes = study$votes) {
  index <- index_votes(votes, usable_threads(study$control))
  fit_index(index, method, study$screen, study$convention, study$control, study$call)
}

# The warnings that fit_scores() would have raised for each fit, named by its method.
log_warnings <- function(fits) {
  warnings <- lapply(fits, function(fit) warnings_among(diagnostics_of(fit)))
  stats::setNames(warnings, vapply(fits, method_of, ""))
}

# For each method the `scores`, named by their stimuli; and the `log` of the fits.
score_by_methods <- function(study, votes = study$votes) {
  fits <- lapply(stats::setNames(nm = study$methods), fit_for_study, study, votes)
  scores_of <- function(fit) stats::setNames(stimuli_of(fit)$estimate, stimuli_of(fit)$stimulus)
  list(scores = lapply(fits, scores_of), log = log_warnings(fits))
}

join_logs <- function(results) {
  unlist(lapply(unname(results), `[[`, "log"), recursive = FALSE)
}

# Calls `run(case, ...)` `runs` times for each row of `cases`, under the user's plan. A run returns
# a matrix of `figures` and the `log` of its fits. The `table` has each case beside the means of its
# figures over the runs, and the Monte Carlo standard error of the figure named `main`.
repeat_runs <- function(cases, runs, run, main, ..., call = rlang::caller_env()) {
  check_package("future.apply", "repeat the runs of a study", call)
  check_package("progressr", "show the progress of a study", call)
  # With no state to put back, future.apply would leave the session on its own kind of generator.
  random_state()
  results <- show_progress(future.apply::future_lapply(
    rep(vctrs::vec_chop(cases), runs), run_and_tick,
    run = run, tick = progressr::progressor(nrow(cases) * runs, on_exit = FALSE),
    arguments = list(...), future.seed = TRUE, future.globals = FALSE
  ))
  figures <- do.call(rbind, lapply(results, `[[`, "figures"))
  over_runs <- function(name, f) apply(matrix(figures[, name], ncol = runs), 1, f)
  table <- vctrs::vec_rep_each(cases, nrow(results[[1]]$figures))
  table[colnames(figures)] <- lapply(colnames(figures), over_runs, mean_of_known)
  table$std.error <- over_runs(main, function(x) stats::sd(x, na.rm = TRUE) / sqrt(sum(!is.na(x))))
  list(table = table, log = join_logs(results))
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

# The table of a study, after one warning for all those in the `log`. `...` are attributes.
new_study <- function(table, kind, log, ...) {
  warnings <- count_warnings(log)
  counts <- sprintf("%d of %d \"%s\"", warnings$n, warnings$n.fits, warnings$method)
  first <- warnings[!duplicated(warnings$kind), ]
  details <- paste("In", tapply(counts, warnings$kind, toString)[first$kind], "fits:", first$text)
  warn_if(
    nrow(warnings) > 0, "study",
    "Some fits of this study raised warnings. This is the first of each kind.",
    as_bullets(rlang::set_names(details, "*")),
    i = "These fits count in the result. {.code attr(result, \"warnings\")} has the remedies."
  )
  classes <- paste0("opinionscores_study", c(paste0("_", kind), ""))
  new_table(as.list(table), classes, warnings = warnings, ...)
}

count_warnings <- function(log) {
  method <- rep(names(log), lengths(log))
  found <- tabulate_diagnostics(unlist(unname(log), recursive = FALSE))
  key <- cross_groups(method, found$kind)
  counts <- list(n = tabulate(key)[key], n.fits = as.integer(table(names(log))[method]))
  warnings <- new_table(c(list(method = method), found["kind"], counts, found[c("text", "remedy")]))
  sort_by_method(warnings[!duplicated(key), ])
}

sort_by_method <- function(table) {
  table[order(match(table$method, table$method)), ]
}
