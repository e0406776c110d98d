# Everything that a report shows is worked out here, before the template runs. A part that the votes
# do not allow is NULL.

# `said` is what reading and fitting had to say, if they were done for this report.
gather_findings <- function(fit, methods, conf.level, said = NULL, question = frame_question(fit)) {
  overview <- summary(fit, conf.level)
  scored <- heed(quality(fit, conf.level, question$interval, subjects = question$stimuli_subjects))
  scores <- with_all_columns(scored$value, rows_of_fit(fit, "stimulus"))
  standing <- heed(gather_standing(fit, scores, conf.level, question))
  notes <- gsub("\\s+", " ", paste(overview$notes$text, overview$notes$remedy))
  # The fit repeats the warnings of reading, with calls for votes instead of files.
  texts <- gsub("\\s+", " ", overview$notes$text)
  is_said <- vapply(texts, function(text) any(startsWith(as.character(said), text)), NA)
  own <- if (is_choice_fit(fit)) {
    gather_of_choices(fit, overview)
  } else {
    gather_of_votes(fit, overview, methods, question)
  }
  if (is_cmos(fit)) {
    standing$value$answer <- c(
      paste0("The CMOS is ", state_cmos(fit, conf.level, question$contents), "."),
      "It is the mean grade by which one is better, whichever was presented first."
    )
  }
  c(standing$value, list(
    fit = fit, votes = votes_of(fit), overview = overview, conf.level = conf.level, scores = scores,
    question = question, reliability = heed(panel_reliability(fit, conf.level), quiet = TRUE)$value,
    described = own$described, screened = own$screened,
    size = size_of_fit(fit), design = own$design, panel = own$panel, groups = own$groups,
    ambiguity = own$ambiguity, comparison = own$comparison$value,
    comparison_notes = setdiff(own$comparison$warnings, notes),
    cautions = unique(c(
      own$upside_down, said, notes[!is_said], scored$warnings, standing$warnings, standing$messages,
      caution_of_contents(question$contents_are, scores, is_choice_fit(fit)),
      caution_of_exclusions(overview$subjects), own$cautions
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
    design = describe_design(votes), upside_down = caution_of_direction(votes),
    described = describe(fit)
  )
  findings$screened <- compare_screened(describe(votes), findings$described)
  if (is_anonymous(votes)) {
    findings$design <- findings$design[!grepl("subject", names(findings$design), TRUE)]
    findings$cautions <- "No one knows whose each vote is, so all were taken as independent."
    return(findings)
  }
  groups <- gather_groups(fit, conf.level)
  c(findings, list(
    groups = groups, panel = with_all_columns(overview$subjects, votes),
    ambiguity = if (has_component(fit, "ambiguity")) contents(fit, conf.level),
    comparison = if (!is.null(methods)) {
      methods <- union(methods, method_of(fit))
      settings <- settings_of(fit)
      heed(compare_for_report(votes, methods, settings$convention, settings$control), quiet = TRUE)
    },
    cautions = c(
      caution_of_mushra(fit, question),
      caution_of_groups(groups, figure_writer(overview$quality), conf.level)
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
  figures <- list(
    n.before = before$n, mos.before = before$mos, n.after = after$n[kept],
    mos.after = after$mos[kept], mos.change = after$mos[kept] - before$mos
  )
  new_table(c(keys, figures))
}

# A column that sorts the subjects into more groups than this is their name or age, not their kind.
most_reported_groups <- 12

# A table for each column of the votes whose groups of subjects can be tested.
gather_groups <- function(fit, conf.level) {
  columns <- steady_columns(votes_of(fit), "subject")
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

# For `methods` that the user named. The default ones are left out where they cannot be fitted.
check_comparable <- function(fit, methods, arg, call = rlang::caller_env()) {
  if (!is.null(methods) && (is_choice_fit(fit) || is_anonymous(votes_of(fit)))) {
    raise_error(
      "argument",
      c(
        "{.arg {arg}} does not apply to {if (is_choice_fit(fit)) 'choices' else 'anonymous votes'}:
         their methods are not compared.",
        i = "Leave it out."
      ),
      call = call
    )
  }
}

compare_for_report <- function(votes, methods, convention, control) {
  compare <- function(holdout) compare_methods(votes, methods, holdout, convention, control)
  with_own_seed(1, kind = "Mersenne-Twister", {
    tryCatch(compare(TRUE), opinionscores_error_too_few = function(error) compare(FALSE))
  })
}

describe_design <- function(votes) {
  number <- format_count
  distinct <- function(x) if (!all(is.na(x))) number(length(unique(stats::na.omit(x))))
  spread <- function(counts) {
    if (min(counts) == max(counts)) {
      return(number(counts[1]))
    }
    paste0(
      number(min(counts)), " to ", number(max(counts)), ", median ", number(stats::median(counts))
    )
  }
  span <- function(x) paste(vapply(range(x), format, "", digits = 4), collapse = " to ")
  subject <- match(votes$subject, unique(votes$subject))
  stimulus <- match(votes$stimulus, unique(votes$stimulus))
  cells <- length(unique(subject + as.double(max(subject)) * stimulus))
  filled <- 100 * cells / max(subject) / max(stimulus)
  scale <- scale_of(votes)
  c(
    "Votes" = number(nrow(votes)), "Subjects" = number(max(subject)),
    "Stimuli" = number(max(stimulus)), "Contents" = distinct(votes[["content"]]),
    "Conditions" = distinct(votes[["condition"]]),
    "Hidden references" = distinct(votes$stimulus[votes[["is_reference"]] %in% TRUE]),
    "Rating scale" = if (!is.null(scale)) span(scale), "Scores given" = span(votes$score),
    "Votes by a subject" = spread(tabulate(subject)),
    "Votes on a stimulus" = spread(tabulate(stimulus)),
    "Pairs of subject and stimulus with a vote" = paste0(
      format(if (filled < 100) min(filled, 99.9) else filled, digits = 3), "%"
    ),
    "Repeated votes" = if (cells < nrow(votes)) number(nrow(votes) - cells)
  )
}
