# The default's rule: who ignored the stimuli, and who only disagrees with the majority.

# In the order of the core's `Dissent`, after none.
kinds_of_dissent <- c("taste", "mirror", "subtle")

# Only for the wording of a reason: chance alone seldom gives a correlation below this.
opposed_correlation <- -0.4

screen_by_attention <- function(index, settings) {
  condition <- as.integer(number_trait(index$traits$condition))
  core <- core_screen_attention(index, settings, condition, settings$threshold)
  dissent <- c(NA, kinds_of_dissent)[core$dissent + 1L]
  spared <- replace(dissent, !(core$probability < settings$threshold) %in% TRUE, NA)
  strays <- find_strays(index, core)
  doubted <- which(core$standing < 1)
  list(
    statistics = core[c("correlation", "probability")], verdicts = list(spared = spared),
    thresholds = c(probability = settings$threshold), rejected = core$rejected,
    findings = list(
      minority = index$subjects[dissent %in% c("taste", "mirror")],
      doubted = index$subjects[doubted], standing = core$standing[doubted]
    ),
    diagnostics = c(
      note_strays(index, strays, core$usual_range),
      if (!all(is.na(spared))) note_dissent(index, dissent, unique(spared), core$rejected)
    ),
    explain = function(rows) {
      correlation <- core$correlation[rows]
      relation <- ifelse(correlation < opposed_correlation, "run against", "unrelated to")
      reason <- sprintf("votes %s the others' (correlation %.2f)", relation, correlation)
      reason[core$constant[rows]] <- "gave every stimulus the same score"
      stray <- strays[match(which(rows), index$subject[strays] + 1L)]
      reason[!is.na(stray)] <- paste0(
        "gave ", name_votes(index, stray[!is.na(stray)]), ", far off the others' scale"
      )
      reason
    }
  )
}

# The rows of rejected subjects' votes that lie further from the usual range than it is wide.
find_strays <- function(index, core) {
  if (!any(core$strays & core$rejected)) {
    return(integer())
  }
  limits <- core$usual_range + c(-1, 1) * diff(core$usual_range)
  which(core$rejected[index$subject + 1L] & (index$score < limits[1] | index$score > limits[2]))
}

# An index of a part of the votes gives, in `rows`, where each stands in the whole.
name_votes <- function(index, rows) {
  stimulus <- encodeString(index$stimuli[index$stimulus[rows] + 1L], quote = "\"")
  sprintf("%g to %s (row %d)", index$score[rows], stimulus, index$rows[rows] %||% rows)
}

note_strays <- function(index, rows, range) {
  if (length(rows) == 0) {
    return(NULL)
  }
  shown <- utils::head(rows, 100)
  subject <- encodeString(index$subjects[index$subject[shown] + 1L], quote = "\"")
  new_diagnostic(
    "stray_vote",
    paste0(
      sprintf("The other subjects' scores run from %g to %g, but ", range[1], range[2]),
      name_places(c(paste(subject, "gave", name_votes(index, shown)), rows[-seq_along(shown)])),
      ". That excludes all of such a subject's votes."
    ),
    "If it is a slip or a code for no vote, mend or remove that vote and fit again."
  )
}

note_dissent <- function(index, dissent, kinds, rejected) {
  note <- function(kind, text, warn) {
    if (!kind %in% kinds) {
      return(NULL)
    }
    members <- dissent %in% kind
    new_diagnostic(
      "minority",
      paste0(
        "Kept: ", count_and_name(index$subjects[members], "subject"), text, " ",
        state_both_answers(index, !rejected, !rejected & !members)
      ),
      paste0("`screen = ", as_screen_code(index$subjects[members], kind), "` excludes them."),
      warning_if(warn)
    )
  }
  c(
    note("mirror", paste(
      " whose votes run against the rest. The votes cannot tell whether that is a taste or a",
      "reversed scale."
    ), warn = TRUE),
    note("taste", " with a taste unlike the majority's.", warn = FALSE),
    note("subtle", " who saw no difference, where it is slight.", warn = FALSE)
  )
}

as_screen_code <- function(labels, kind, most = 12) {
  if (length(labels) <= most) {
    return(deparse1(c("attention", labels)))
  }
  chosen <- paste0("subject[rejected | spared %in% \"", kind, "\"]")
  paste0("with(screen_subjects(votes, \"attention\"), ", chosen, ")")
}

# The gap between what the majority puts highest and lowest, with the minority and without it.
state_both_answers <- function(index, everyone, majority) {
  label <- number_trait(index$traits$condition)
  if (length(attr(label, "labels")) < 2) {
    label <- number_trait(index$stimuli)
  }
  of_vote <- label[index$stimulus + 1L]
  means <- function(counted) {
    counts <- as.double(counted[index$subject + 1L])
    divide_or_na(sum_by(counts * index$score, of_vote), sum_by(counts, of_vote))
  }
  without <- means(majority)
  ends <- c(which.max(without), which.min(without))
  named <- encodeString(attr(label, "labels")[ends], quote = "\"")
  sprintf(
    "By plain means, %s less %s is %.3g with them and %.3g without.",
    named[1], named[2], -diff(means(everyone)[ends]), -diff(without[ends])
  )
}
