# Checks of arguments. The passing path stays in base R, since small fits are run by the thousand.

raise_bad_argument <- function(x, wanted, arg, call) {
  found <- if (is.atomic(x) && length(x) == 1) "{.val {x}}" else "{.obj_type_friendly {x}}"
  bullets <- c("{.arg {arg}} must be {wanted}.", x = paste0("It is ", found, "."))
  raise_error("argument", bullets, call = call)
}

# `wanted` completes "... must be".
check_argument <- function(x, is_valid, wanted, arg = rlang::caller_arg(x),
                           call = rlang::caller_env()) {
  if (!is_valid) raise_bad_argument(x, wanted, arg, call)
}

check_choice <- function(x, choices, several = FALSE, arg = rlang::caller_arg(x),
                         call = rlang::caller_env()) {
  right_length <- if (several) length(x) > 0 else length(x) == 1
  if (is.character(x) && right_length && !anyNA(match(x, choices))) {
    return(invisible(x))
  }
  wanted <- paste(if (several) "some of" else "one of", name_some(choices, most = Inf))
  unknown <- if (is.character(x) && right_length) setdiff(x, choices)[1] else x
  raise_bad_argument(unknown, wanted, arg, call)
}

check_flag <- function(x, arg = rlang::caller_arg(x), call = rlang::caller_env()) {
  check_argument(x, isTRUE(x) || isFALSE(x), "TRUE or FALSE", arg, call)
}

check_label <- function(x, arg = rlang::caller_arg(x), call = rlang::caller_env()) {
  check_argument(x, is.atomic(x) && length(x) == 1, "one label", arg, call)
}

is_number <- function(x) {
  is.numeric(x) && length(x) == 1 && is.finite(x)
}

check_number <- function(x, min = -Inf, max = Inf, arg = rlang::caller_arg(x),
                         call = rlang::caller_env()) {
  is_valid <- is_number(x) && x >= min && x <= max
  check_argument(x, is_valid, paste0("one finite number", describe_range(min, max)), arg, call)
}

check_count <- function(x, min = 1, max = .Machine$integer.max, arg = rlang::caller_arg(x),
                        call = rlang::caller_env()) {
  is_valid <- is_number(x) && x >= min && x <= max && x == round(x)
  check_argument(x, is_valid, paste0("one whole number", describe_range(min, max)), arg, call)
}

describe_range <- function(min, max) {
  paste0("", if (is.finite(min)) paste(" from", min), if (is.finite(max)) paste(" up to", max))
}

check_level <- function(x, arg = rlang::caller_arg(x), call = rlang::caller_env()) {
  is_valid <- is_number(x) && x > 0 && x < 1
  check_argument(x, is_valid, "one number between 0 and 1, such as 0.95", arg, call)
}

check_no_dots <- function(..., call = rlang::caller_env()) {
  if (...length() == 0) {
    return(invisible())
  }
  stray <- names(rlang::enexprs(..., .named = TRUE, .ignore_empty = "none"))
  raise_error(
    "argument",
    c(
      "{cli::qty(length(stray))}Unknown argument{?s}: {.arg {stray}}.",
      i = "Check the spelling against the help page, or leave it out."
    ),
    arguments = stray, call = call
  )
}

# For the packages in Suggests. `purpose` completes "... is needed to".
check_package <- function(package, purpose, call = rlang::caller_env()) {
  refuse_if(
    !requireNamespace(package, quietly = TRUE), "package",
    "The package {.pkg {package}} is needed to {purpose}.",
    i = "Install it with {.code install.packages(\"{package}\")}.", call = call
  )
}
