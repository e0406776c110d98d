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

signal_class <- function(severity, kind) {
  paste0("opinionscores_", severity, c(paste0("_", kind), ""))
}
