# The default's rule: who ignored the stimuli, and who only disagrees with the majority.

# In the order of the core's `Spared`, after none.
name_spared <- function(code) {
  c(NA, "taste", "mirror", "subtle", "unsure", "few", "unchecked")[code + 1L]
}

screen_by_attention <- function(index, settings) {
  condition <- as.integer(number_trait(index$traits$condition))
  core <- core_screen_attention(index, settings, condition, settings$threshold)
  strays <- find_strays(index, core)
  list(
    statistics = core[c("correlation", "probability")], spared = name_spared(core$spared),
    thresholds = c(probability = settings$threshold), rejected = core$rejected,
    diagnostics = diagnose_stray_votes(index, strays, core$usual_range),
    explain = function(rows) {
      correlation <- core$correlation[rows]
      z <- correlation * sqrt(tabulate(index$subject + 1L, length(rows))[rows])
      relation <- c("run against", "unrelated to", "only at times follow")[2 + (z > 3) - (z < -3)]
      reason <- sprintf("votes %s the others' (correlation %.2f)", relation, correlation)
      offset <- core$offset[rows]
      reason[!is.na(offset)] <- sprintf(
        "votes far %s the others' (by %.3g on average)", ifelse(offset > 0, "above", "below"),
        abs(offset)
      )[!is.na(offset)]
      reason[core$constant[rows]] <- "gave every stimulus the same score"
      stray <- strays[match(which(rows), index$subject[strays] + 1L)]
      reason[!is.na(stray)] <- paste0(
        "gave ", name_votes(index, stray[!is.na(stray)]), ", far off the others' scale"
      )
      reason
    }
  )
}

# The rows of rejected subjects' votes that lie twice as far from the usual range as it is wide.
find_strays <- function(index, core) {
  if (!any(core$strays & core$rejected)) {
    return(integer())
  }
  limits <- core$usual_range + c(-2, 2) * diff(core$usual_range)
  which(core$rejected[index$subject + 1L] & (index$score < limits[1] | index$score > limits[2]))
}

# An index of a part of the votes gives, in `rows`, where each stands in the whole.
name_votes <- function(index, rows) {
  stimulus <- quote_labels(index$stimuli[index$stimulus[rows] + 1L])
  sprintf("%g to %s (row %d)", index$score[rows], stimulus, index$rows[rows] %||% rows)
}

diagnose_stray_votes <- function(index, rows, range) {
  if (length(rows) == 0) {
    return(NULL)
  }
  shown <- utils::head(rows, 100)
  subject <- quote_labels(index$subjects[index$subject[shown] + 1L])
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

spared_because <- c(
  mirror = "whose answers run against the rest, by preference or with the scale reversed",
  taste = "whose preferences differ from the majority's",
  subtle = "who saw little or no difference, as an honest subject may",
  unsure = "who may be careless, on evidence too weak to exclude them",
  few = "with fewer than 5 answers, too few to judge",
  unchecked = "who share too few stimuli with others to be judged"
)

# `spared` has a key of `spared_because`, or NA, for each of the `subjects`.
diagnose_spared <- function(subjects, spared, mirror_kind = "minority") {
  # In a test too small to judge anyone, nobody stands out.
  if (all(is.na(spared)) || all(spared %in% "few") || length(subjects) < 3) {
    return(NULL)
  }
  flat_map(intersect(names(spared_because), spared), function(flag) {
    members <- subjects[spared %in% flag]
    code <- sprintf("with(subjects(fit), subject[excluded | flag %%in%% \"%s\"])", flag)
    kind <- switch(flag, mirror = mirror_kind, taste = , subtle = "minority", "unjudged")
    # One in fifty moves no difference by more than 4%.
    is_serious <- flag == "mirror" && kind == "minority" && length(members) > length(subjects) / 50
    new_diagnostic(
      kind,
      paste0("Kept: ", count_and_name(members, "subject"), " ", spared_because[[flag]], "."),
      severity = warning_if(is_serious),
      calls = if (flag != "unchecked") paste0("`update(fit, screen = ", code, ")` excludes them."),
      facts = list(subjects = members)
    )
  })
}

# Below this many votes or choices, most who answer at random get past the attention rule.
enough_to_judge <- 12

# `n` counts each subject's votes or choices.
diagnose_sparse_crowd <- function(n, n_stimuli) {
  share <- sum(n[n < min(enough_to_judge, n_stimuli / 2)]) / sum(n)
  diagnose_if(
    share > 1 / 3, "sparse_crowd",
    "{round(100 * share)}% of the answers are from subjects who gave fewer than {enough_to_judge}
     and no gold question screened them. Nothing shows how many of them answered at random. If a
     fifth did, differences are up to a fifth too small, and their confidence intervals do not
     allow for it.",
    "Plant questions with known answers, and declare them with `gold = `.", severity = "remark"
  )
}
