#' Contrasts of conditions, with emmeans
#'
#' `emmeans::emmeans(fit, ~ codec | bitrate)` scores each combination of the named columns, as
#' [conditions()] does with `by`. Every contrast of these scores, such as `pairs()`, `contrast()` or
#' `test(delta = )` for equivalence, has the standard error and the degrees of freedom of that
#' analysis. The confidence intervals are always symmetric, so they can reach beyond the ends of the
#' scale, even with `method = "bounded"`. Take that method's intervals of single conditions from
#' [conditions()].
#'
#' The columns must hold one value for each stimulus or for each subject. Numbers count as labels,
#' and a combination that was not tested is not estimable. The grid may have up to 1,414 cells.
#' `emmeans()` and `ref_grid()` take these further arguments:
#'
#' * `contents`, `subjects` and `variance`, strings, as in [conditions()].
#' * `factors`, a character vector: the columns of the reference grid. By default these are the
#'   columns that the call to `emmeans()` names, including those in `at`. If the call names none,
#'   the column is `"condition"`.
#'
#' The scores average over any other column, in the proportions that were tested. If one codec lacks
#' a bitrate, `~ codec` thus compares different mixtures of bitrates, and gives a warning. To avoid
#' that, name in `at` the bitrates that all codecs have.
#'
#' `joint_tests(fit, factors = )` gives each main effect and interaction its own error variance, as
#' [`anova()`][anova.opinionscores_fit] does. Unlike `anova()`, `joint_tests()` keeps the degrees of
#' freedom of a single contrast, and so is more conservative.
#'
#' @concept equivalence test
#' @concept estimated marginal means
#' @examplesIf requireNamespace("emmeans", quietly = TRUE)
#' votes <- subset(lab_votes, !is_reference)
#' votes$codec <- sub("_.*", "", votes$condition)
#' votes$rate <- sub(".*_", "", votes$condition)
#' pairs(emmeans::emmeans(fit_scores(votes), ~ codec | rate))
#' @family tables
#' @name emmeans-support
NULL

#' @rawNamespace S3method(emmeans::recover_data, opinionscores_fit, recover_conditions)
recover_conditions <- function(object, ..., factors = factors_asked_for()) {
  # emmeans raises a string as its error, and would hide a condition behind words of its own.
  data <- tryCatch(
    list2DF(grid_factors(open_fit(object, choices = TRUE, call = NULL), factors)),
    opinionscores_error = conditionMessage
  )
  if (is.character(data)) {
    return(data)
  }
  terms <- stats::terms(stats::reformulate(paste0("`", names(data), "`", collapse = " * ")))
  emmeans::recover_data(call("fit_scores"), terms, na.action = NULL, data = data)
}

# A row for each stimulus, or for each stimulus in each group of subjects.
grid_factors <- function(fit, factors) {
  columns <- grouping_columns(fit, rlang::quo(!!factors), NULL, !is_choice_fit(fit))
  between <- names(columns) %in% attr(columns, "of_subjects")
  if (any(between)) {
    stimulus <- list(stimuli_of(fit)$stimulus)
    keys <- classify_votes(index_of_fit(fit), c(columns, stimulus), c(between, FALSE))$keys
    columns <- keys[seq_along(columns)]
  }
  at <- frame_of(emmeans::ref_grid)$at
  columns <- Map(as_grid_factor, columns, as.list(at)[names(columns)], names(columns))
  cells <- prod(vapply(columns, nlevels, 0L))
  refuse_if(
    cells > most_modelled, "too_large",
    "The grid has {count_of(cells, 'cell')}; the limit is {format_count(most_modelled)}.",
    i = "Name fewer columns, or use {.fn compare_quality}.",
    call = NULL
  )
  columns
}

# emmeans matches `at` with the levels as text, and passes over what does not match. So a number
# that is asked for, such as 5e+05, is spelled as R would spell it.
as_grid_factor <- function(x, at, name) {
  values <- if (is.character(x)) unique(x) else sort(unique(x))
  values <- values[!is.na(values)]
  labels <- as_labels(values)
  asked <- locate_labels(as_labels(at), labels, paste0("at$", name), NULL)
  factor(as_labels(x), labels, replace(labels, asked, as.character(at)))
}

#' @rawNamespace S3method(emmeans::emm_basis, opinionscores_fit, condition_basis)
condition_basis <- function(object, trms, xlev, grid, ..., contents = "new", subjects = "new",
                            variance = NULL) {
  factors <- all.vars(trms)
  object <- open_fit(object, choices = TRUE, call = NULL)
  found <- ask_about_conditions(
    object, rlang::quo(!!factors), contents, subjects, variance, call = NULL
  )
  k <- length(found$labels)
  warn_of_unknown_conditions(found, found$errors(indicators(seq_len(k)))$error)
  raise_answer_diagnostics(found)

  # Each combination that was not tested gets an unknown coefficient of its own.
  at <- frame_of(emmeans::ref_grid)$at
  both <- lapply(factors, function(name) {
    tested <- as_labels(found$keys[[name]])
    asked <- if (is.list(at)) at[[name]]
    shown <- as.character(grid[[name]])
    c(tested, ifelse(shown %in% asked, as_labels(asked)[match(shown, asked)], shown))
  })
  place <- number_conditions(both)$condition[-seq_len(k)]
  estimate <- c(found$estimate, rep(NA, max(place, k) - k))
  basis <- diag(length(estimate))
  known <- which(!is.na(estimate))
  covariance <- found$covariance(known, NULL)
  list(
    X = basis[place, , drop = FALSE], bhat = estimate,
    nbasis = if (anyNA(estimate)) basis[, -known, drop = FALSE] else matrix(NA),
    V = covariance_for_joint_tests(found, known), dffun = contrast_df,
    dfargs = list(df = function(coefficients) {
      found$errors(as_sparse(rbind(replace(numeric(k), known, coefficients))))$df
    }),
    misc = list(
      estHook = function(object, ...) estimate_rows(object, found),
      vcovHook = function(object, ...) covariance_of_rows(object, covariance)
    )
  )
}

contrast_df <- function(k, dfargs) {
  dfargs$df(k)
}

# The variables of the latest call to a function, with `at` as NULL where it is missing.
frame_of <- function(f) {
  for (number in rev(seq_len(sys.nframe()))) {
    if (identical(sys.function(number), f)) {
      frame <- sys.frame(number)
      given <- function(name) {
        if (exists(name, frame, inherits = FALSE)) rlang::maybe_missing(frame[[name]], NULL)
      }
      at <- given("at") %||% eval(quote(list(...)), frame)[["at"]]
      return(list(specs = given("specs"), by = given("by"), at = at))
    }
  }
}

# emmeans builds its grid before it looks at what was asked, and does not pass that on. A grid of
# all the votes' columns would be mostly empty, so the question is read from the call.
factors_asked_for <- function() {
  call <- frame_of(emmeans::emmeans)
  asked <- setdiff(c(variables_of(call$specs), call$by, names(call$at)), c("1", "."))
  if (length(asked) > 0) asked else "condition"
}

variables_of <- function(specs) {
  if (inherits(specs, "formula")) {
    all.vars(specs[[length(specs)]])
  } else if (is.list(specs)) {
    unlist(lapply(specs, variables_of))
  } else if (is.character(specs)) {
    specs
  }
}

# A joint test inverts the covariance as if it were known. From a few contents its small directions
# are sampling noise, and would make nearly every test significant. So the test gets the model's
# covariance, scaled to the mean variance of each main effect and interaction.
covariance_for_joint_tests <- function(found, known) {
  is_known <- seq_along(found$labels) %in% known
  terms <- term_contrasts(found$keys, is_known, in_turn = TRUE)
  terms <- c(list(rbind(is_known / sqrt(length(known)))), Filter(nrow, terms))
  scaling <- Reduce(`+`, lapply(terms, function(contrasts) {
    sqrt(zero_if_unknown(found$test(contrasts)$scale)) * crossprod(contrasts[, known, drop = FALSE])
  }))
  scaling %*% zero_if_unknown(found$baseline(known)) %*% scaling
}

covariance_of_rows <- function(grid, covariance) {
  unknown <- is.na(grid@bhat)
  coefficients <- drop_rounding(grid@linfct)
  is_unmeasured <- replace(unknown, !unknown, is.na(diag(covariance)))
  coefficients[!drop(abs(coefficients) %*% is_unmeasured) %in% 0, ] <- NA
  coefficients <- coefficients[, !unknown, drop = FALSE]
  coefficients %*% tcrossprod(zero_if_unknown(covariance), coefficients)
}

# Coefficients that should cancel may leave a rounding error.
drop_rounding <- function(coefficients) {
  replace(coefficients, abs(coefficients) < 1e-12 * apply(abs(coefficients), 1, max), 0)
}

# The estimate, standard error and degrees of freedom of each shown row of an emmGrid.
estimate_rows <- function(grid, found) {
  shown <- grid@misc$display
  rows <- if (length(shown) == nrow(grid@linfct)) which(shown) else seq_len(nrow(grid@linfct))
  coefficients <- drop_rounding(grid@linfct[rows, , drop = FALSE])
  unknown <- is.na(grid@bhat)
  estimable <- drop(abs(coefficients) %*% unknown) %in% 0
  coefficients[!estimable, ] <- 0
  errors <- found$errors(as_sparse(coefficients[, seq_along(found$labels), drop = FALSE]))
  # The user's own `df` replaces the function.
  if (!identical(grid@dffun, contrast_df)) {
    errors$df <- apply(coefficients[, !unknown, drop = FALSE], 1, grid@dffun, grid@dfargs)
  }
  estimate <- drop(coefficients %*% replace(grid@bhat, unknown, 0)) +
    (grid@grid$.offset.[rows] %||% 0)
  cbind(replace(estimate, !estimable, NA), errors$error, errors$df)
}
