# Everything that a report shows is worked out here, before the template runs. A part that the votes
# do not allow is NULL.

gather_findings <- function(fit, methods, conf.level, warnings = NULL,
                            question = frame_question(fit)) {
  overview <- summary(fit, conf.level)
  scored <- heed(quality(fit, conf.level, question$interval, subjects = question$stimuli_subjects))
  scores <- with_all_columns(scored$value, rows_of_fit(fit, "stimulus"))
  ranked <- heed(gather_ranking(fit, scores, conf.level, question))
  recorded <- gsub("\\s+", " ", paste(overview$notes$text, overview$notes$remedy))
  # The fit repeats the warnings of reading, with calls for votes instead of files.
  texts <- gsub("\\s+", " ", overview$notes$text)
  is_repeated <- vapply(texts, function(text) any(startsWith(as.character(warnings), text)), NA)
  gather_own <- if (is_choice_fit(fit)) gather_of_choices else gather_of_votes
  own <- gather_own(fit, overview, methods, question)
  c(ranked$value, list(
    fit = fit, votes = votes_of(fit), overview = overview, conf.level = conf.level, scores = scores,
    question = question, reliability = heed(panel_reliability(fit, conf.level), quiet = TRUE)$value,
    described = own$described, screened = own$screened, design = own$design, panel = own$panel,
    groups = own$groups, ambiguity = own$ambiguity, comparison = own$comparison$value,
    comparison_diagnostics = setdiff(own$comparison$warnings, recorded),
    diagnostics = unique(c(
      own$reversal, warnings, recorded[!is_repeated], scored$warnings, ranked$warnings,
      ranked$messages, diagnose_population(question$contents_are, scores, is_choice_fit(fit)),
      diagnose_exclusions(overview$subjects), own$diagnostics
    ))
  ))
}

# Beyond this, a test without conditions has its votes described as a whole.
most_described_stimuli <- 2000

gather_of_votes <- function(fit, overview, methods, question) {
  votes <- votes_of(fit)
  conf.level <- overview$conf.level
  by <- question$by %||% if (overview$glance$n.stimuli <= most_described_stimuli) "stimulus"
  describe <- function(x) describe_votes(x, !!by, conf.level)
  findings <- list(
    design = describe_design(votes), reversal = diagnose_reversal(votes),
    described = describe(fit)
  )
  findings$screened <- compare_screened(describe(votes), findings$described)
  if (is_anonymous(votes)) {
    findings$diagnostics <- "No one knows whose each vote is, so all were taken as independent."
    return(findings)
  }
  groups <- gather_groups(fit, conf.level)
  c(findings, list(
    groups = groups, panel = with_all_columns(overview$subjects, votes),
    ambiguity = if (has_component(fit, "ambiguity")) contents(fit, conf.level),
    comparison = if (!is.null(methods)) heed(compare_for_report(fit, methods), quiet = TRUE),
    diagnostics = c(
      diagnose_mushra(fit, question),
      diagnose_subject_groups(groups, figure_writer(overview$quality), conf.level)
    )
  ))
}

# The plain means with and without the excluded votes, as ITU-R BT.500 asks, or NULL if none is.
compare_screened <- function(before, after) {
  if (sum(before$n) == sum(after$n)) {
    return(NULL)
  }
  keys <- .subset(before, attr(before, "by"))
  label <- function(table) name_combinations(c(list(""), .subset(table, names(keys))))
  kept <- match(label(before), label(after))
  new_table(c(keys, list(
    n.before = before$n, mos.before = before$mos, n.after = after$n[kept],
    mos.after = after$mos[kept], mos.change = after$mos[kept] - before$mos
  )))
}

# A column that sorts the subjects into more groups than this is their name or age, not their kind.
most_reported_groups <- 12

# A table for each column of the votes whose groups of subjects can be tested.
gather_groups <- function(fit, conf.level) {
  columns <- constant_columns(votes_of(fit), "subject")
  columns <- columns[!names(columns) %in% stimulus_traits]
  count <- vapply(columns, function(x) length(unique(stats::na.omit(x))), 0)
  columns <- columns[count >= 2 & count <= most_reported_groups]
  columns <- columns[!duplicated(lapply(columns, function(x) match(x, x)))]
  # A column may have the name of one of the table's own.
  names(columns) <- make.unique(c(group_figures, names(columns)))[-seq_along(group_figures)]
  tables <- lapply(stats::setNames(nm = names(columns)), function(name) {
    heed(compare_groups(fit, columns[name], conf.level), quiet = TRUE)$value
  })
  Filter(function(table) !all(is.na(table$bias.p.value)), tables)
}

compare_for_report <- function(fit, methods) {
  compare <- function(holdout) {
    settings <- settings_of(fit)
    methods <- union(methods, method_of(fit))
    compare_methods(votes_of(fit), methods, holdout, settings$convention, settings$control)
  }
  with_own_seed(1, kind = "Mersenne-Twister", {
    tryCatch(compare(TRUE), opinionscores_error_too_few = function(error) compare(FALSE))
  })
}

describe_design <- function(votes) {
  spread <- function(counts) {
    n <- vapply(c(range(counts), stats::median(counts)), format_count, "")
    if (n[1] == n[2]) n[1] else paste0(n[1], " to ", n[2], ", median ", n[3])
  }
  span <- function(x) paste(vapply(range(x), format, "", digits = 4), collapse = " to ")
  subject <- number_values(votes$subject)
  stimulus <- number_values(votes$stimulus)
  cells <- max(cross_groups(subject, stimulus))
  filled <- 100 * cells / max(subject) / max(stimulus)
  design <- c(
    "Votes" = format_count(nrow(votes)), "Subjects" = count_labels(subject),
    "Stimuli" = count_labels(stimulus), "Contents" = count_labels(votes[["content"]]),
    "Conditions" = count_labels(votes[["condition"]]),
    "Hidden references" = count_labels(votes$stimulus[votes[["is_reference"]] %in% TRUE]),
    "Rating scale" = if (!is.null(scale_of(votes))) span(scale_of(votes)),
    "Scores given" = span(votes$score), "Votes by a subject" = spread(tabulate(subject)),
    "Votes on a stimulus" = spread(tabulate(stimulus)),
    "Pairs of subject and stimulus with a vote" = paste0(
      format(if (filled < 100) min(filled, 99.9) else filled, digits = 3), "%"
    ),
    "Repeated votes" = if (cells < nrow(votes)) format_count(nrow(votes) - cells)
  )
  design[!is_anonymous(votes) | !grepl("subject", names(design), ignore.case = TRUE)]
}
