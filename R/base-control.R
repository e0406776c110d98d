#' Settings of the solvers
#'
#' The defaults suit nearly every test. A fit that stops at `max_iterations` gives a warning, which
#' is repeated when the fit is printed.
#'
#' @param tolerance A positive number, or `NULL` for the method's default: 1e-9 for `"nr"`, 1e-6 for
#'   `"bounded"`, 1e-8 for the others. A fit has converged when one iteration changes the estimates
#'   by less than this, in standard deviations of the scores.
#' @param max_iterations A whole number, or `NULL` for the method's default: 10,000 for `"nr"` and
#'   `"content"`, 1,000 for the others.
#' @param accelerate `TRUE` or `FALSE`. Where panels share few stimuli, the plain iteration needs
#'   thousands of steps. With `TRUE` the biases are then found by conjugate gradients, which give
#'   the same answer sooner. `"nr"` is never accelerated.
#' @param threads A whole number: the largest number of threads to use. Threads are used from 50,000
#'   votes on, and the result does not depend on their number. A forked worker, and a build without
#'   OpenMP, use one.
#' @param ... Not used. Any further argument is an error.
#' @return A list of class `opinionscores_control`, for the `control` argument of [fit_scores()]
#'   and [fit_choices()]. Choices use only `tolerance` and `max_iterations`.
#' @concept convergence
#' @family fitting
#' @examples
#' fit <- fit_scores(lab_votes, control = score_control(tolerance = 1e-4, threads = 1))
#' glance(fit)$iterations
#' @export
score_control <- function(tolerance = NULL, max_iterations = NULL, accelerate = TRUE,
                          threads = getOption("opinionscores.threads", 2), ...) {
  check_no_dots(...)
  if (!is.null(tolerance)) {
    is_positive <- is_number(tolerance) && tolerance > 0
    check_argument(tolerance, is_positive, "one positive number, such as 1e-8")
  }
  if (!is.null(max_iterations)) check_count(max_iterations)
  check_flag(accelerate)
  check_count(threads, max = 1024)
  control <- list(
    tolerance = tolerance, max_iterations = max_iterations, accelerate = accelerate,
    threads = threads
  )
  class(control) <- "opinionscores_control"
  control
}

check_control <- function(control, call = rlang::caller_env()) {
  if (!inherits(control, "opinionscores_control")) {
    raise_bad_argument(control, "made by `score_control()`", "control", call)
  }
}

process <- new.env()

# OpenMP's threads do not survive a fork, and a child that waits for them hangs. The package may
# also be loaded first in the child, after another package used threads in the parent.
.onLoad <- function(libname, pkgname) { # nolint: object_name_linter.
  process$unforked <- if (is_forked()) -1L else Sys.getpid()
}

# Linux has a flag for a process that was forked and has run no other program since.
is_forked <- function(status = "/proc/self/stat") {
  if (!file.exists(status)) {
    return(FALSE)
  }
  flags <- strsplit(sub(".*\\) ", "", readLines(status, 1)), " ")[[1]][7]
  isTRUE(as.double(flags) %/% 64 %% 2 == 1)
}

usable_threads <- function(control = score_control()) {
  if (Sys.getpid() == process$unforked) control$threads else 1L
}
