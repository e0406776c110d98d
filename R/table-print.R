#' @export
print.opinionscores_fit <- function(x, ...) {
  x <- open_fit(x)
  print_heading(glance(x))
  said <- print_scores(x)
  outdated <- if (score_methods[[method_of(x)]]$adjusts && !adjusts(x)) {
    "Fitted by version 0.1.0, whose weights could flatten the scores; update() fits anew."
  }
  covariates <- all.vars(settings_of(x)$covariates)
  adjusted <- if (length(covariates) > 0) {
    paste0("All scores are adjusted for ", name_some(covariates, 10), ".")
  }
  remarks <- c(adjusted, name_excluded(panel_of(x)), name_off_scale(x), outdated)
  print_diagnostics(method_of(x), remarks, tabulate_diagnostics(diagnostics_of(x)), said)
  invisible(x)
}

name_off_scale <- function(fit) {
  scale <- scale_of(votes_of(fit)) %||% evident_scale(votes_of(fit))
  if (is.null(scale)) {
    return(NULL)
  }
  beyond <- pmax(scale[1] - stimuli_of(fit)$estimate, stimuli_of(fit)$estimate - scale[2])
  off <- sum(beyond > sqrt(.Machine$double.eps) * diff(scale), na.rm = TRUE)
  if (off > 0) {
    sprintf(
      "%s off the scale of %s to %s; `method = \"bounded\"` keeps all on it.",
      count_of(off, "score lies", "scores lie"), format(scale[1]), format(scale[2])
    )
  }
}

#' @rdname fit-generics
#' @export
summary.opinionscores_fit <- function(object, conf.level = 0.95, ...) {
  check_no_dots(...)
  object <- open_fit(object, choices = TRUE)
  structure(
    list(
      method = method_of(object), screen = settings_of(object)$rule, conf.level = conf.level,
      glance = glance(object), quality = quality(object, conf.level),
      subjects = subjects(object, conf.level),
      notes = tabulate_diagnostics(diagnostics_of(object))
    ),
    class = "opinionscores_summary"
  )
}

#' @export
print.opinionscores_summary <- function(x, ...) {
  figures <- x$glance
  print_heading(figures)
  cat("NBIC:    ", format(figures$nbic, digits = 4), "\n", sep = "")
  mean_length <- format(figures$ci.length, digits = 3)
  cat("Mean length of the 95% confidence intervals: ", mean_length, "\n\n", sep = "")
  print_spread(list(
    quality = x$quality$estimate, bias = x$subjects$bias, inconsistency = x$subjects$inconsistency
  ))
  print_diagnostics(x$method, list_reasons(x$subjects), x$notes)
  invisible(x)
}

print_spread <- function(estimates) {
  estimates <- Filter(function(values) !all(is.na(values)), estimates)
  spread <- t(vapply(estimates, stats::quantile, numeric(5), na.rm = TRUE))
  colnames(spread) <- c("least", "25%", "median", "75%", "most")
  print(noquote(format_alike(spread)), right = TRUE)
}

name_excluded <- function(panel) {
  excluded <- panel$subject[panel$excluded]
  if (length(excluded) > 0) {
    paste0("Excluded: ", count_and_name(excluded, "subject"), "; subjects() says why.")
  }
}

list_reasons <- function(panel) {
  excluded <- panel[panel$excluded, ]
  reasons <- sprintf("Excluded %s: %s.", encodeString(excluded$subject), excluded$reason)
  if (length(reasons) <= 10) {
    return(reasons)
  }
  c(reasons[1:9], paste("And", length(reasons) - 9, "more; subjects() has them all."))
}

# `figures` are those of glance().
print_heading <- function(figures) {
  writeLines(c(
    paste0("Method:  ", figures$method, " (", score_methods[[figures$method]]$title, ")"),
    paste("Votes:  ", describe_size(
      figures$nobs, figures$n.subjects, figures$n.stimuli,
      votes = format_count(figures$nobs)
    ))
  ))
}

# With as many decimals as give the largest number three digits.
format_alike <- function(x) {
  largest <- max(abs(x), 0, na.rm = TRUE)
  if (largest > 1e9 || (largest > 0 && largest < 1e-4)) {
    return(format(x, digits = 3))
  }
  decimals <- if (largest > 0) max(0, 2 - floor(log10(largest))) else 2
  format(round(x, decimals), nsmall = decimals)
}

# The mixed model of more conditions would make a printout slow.
most_printed_conditions <- 200

# The conditions if there are any, and else the stimuli. Returns the warnings of scoring them.
print_scores <- function(fit) {
  question <- frame_question(fit)
  size <- length(unique(stimuli_of(fit)[["condition"]]))
  ranked <- if (!is.null(question$by) && size <= most_printed_conditions) {
    null_on_error(heed(ask(conditions, fit, question), quiet = TRUE))
  }
  if (is.null(ranked)) {
    print_ranking(quality(fit), "quality", "stimuli", name_population(question$stimuli_subjects))
    return(NULL)
  }
  population <- name_population(question$subjects, question$contents_are)
  print_ranking(ranked$value, "conditions", "conditions", population)
  ranked$warnings
}

# The best first. Of more than `most` rows, the middle ones are left out.
print_ranking <- function(scores, source, nouns, population, most = 12) {
  size <- nrow(scores)
  sorted <- order(-without_rounding(merit(scores$estimate, scores)), scores[[1]], method = "radix")
  shown <- scores[sorted[if (size > most) c(1:4, size - 3:0) else seq_len(size)], ]
  labels <- encodeString(shown[[1]])
  room <- max(20, getOption("width") - 36)
  long <- nchar(labels) > room
  labels[long] <- paste0("...", substring(labels[long], nchar(labels[long]) - room + 4))
  figures <- format_alike(as.matrix(shown[c("estimate", "conf.low", "conf.high")]))
  cells <- cbind(n = shown$n, figures)
  cells <- apply(rbind(colnames(cells), cells), 2, format, justify = "right")
  labels <- c(names(shown)[1], labels)
  padding <- strrep(" ", max(nchar(labels, "width")) - nchar(labels, "width") + 1)
  lines <- paste0(labels, padding, apply(cells, 1, paste, collapse = " "))
  footer <- paste0(
    capitalise(better_of(scores)), " is better. 95% confidence intervals for ", population, ".",
    if (size > most) paste0(" ", source, "() has all ", format_count(size), " ", nouns, ".")
  )
  cat("", append(lines, if (size > most) "...", 5), strwrap(footer), sep = "\n")
}

# `said` are further warnings, which may repeat the fit's own.
print_diagnostics <- function(method, remarks, diagnostics, said = NULL) {
  own <- trimws(gsub("\\s+", " ", paste(diagnostics$text, diagnostics$remedy)))
  lines <- c(
    remarks,
    if (method == "content") "Ambiguity is fixed at 0 for the clearest content.",
    sprintf("! %s", union(own, said))
  )
  if (length(lines) == 0) {
    lines <- "Nothing needs attention."
  }
  cat("", strwrap(lines, exdent = 2), sep = "\n")
}
