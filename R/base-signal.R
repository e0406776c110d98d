# Every error, warning and message leaves the package through these three, so each has a class of
# its own and one shared by the package. `message` is a cli template that we wrote: users' text
# enters only by interpolation, as in "{.val {label}}", and so is never evaluated.

raise_error <- function(kind, message, ..., call = rlang::caller_env(), .envir = parent.frame()) {
  cli::cli_abort(message, ..., class = signal_class("error", kind), call = call, .envir = .envir)
}

raise_warning <- function(kind, message, ..., .envir = parent.frame()) {
  cli::cli_warn(message, ..., class = signal_class("warning", kind), .envir = .envir)
}

raise_message <- function(kind, message, ..., .envir = parent.frame()) {
  cli::cli_inform(message, ..., class = signal_class("message", kind), .envir = .envir)
}

# The same three for a check. `...` are the bullets of the message, which are worded only if needed.
refuse_if <- function(holds, kind, ..., call = rlang::caller_env()) {
  if (holds) raise_error(kind, c(...), call = call, .envir = parent.frame())
}

warn_if <- function(holds, kind, ...) {
  if (holds) raise_warning(kind, c(...), .envir = parent.frame())
}

inform_if <- function(holds, kind, ...) {
  if (holds) raise_message(kind, c(...), .envir = parent.frame())
}

signal_class <- function(severity, kind) {
  paste0("opinionscores_", severity, c(paste0("_", kind), ""))
}
