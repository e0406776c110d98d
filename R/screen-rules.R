# Each rule takes the indexed votes and the settings. It returns its `statistics`, the `thresholds`
# on them, who is `rejected`, any `diagnostics`, and `explain`, which words the reasons for some
# subjects. It may say who is `spared`.

screen_by_kurtosis <- function(index, settings) {
  core <- core_screen_kurtosis(index, settings, settings$convention == "itu")
  list(
    statistics = core[c("above", "below", "share", "imbalance")],
    thresholds = c(share = 0.05, imbalance = 0.3), rejected = core$rejected,
    diagnostics = diagnose_if(
      any(core$changed), "unanimous",
      "Unanimous votes on {count_stimuli(index$stimuli[core$unanimous])} count as outlying, which
       changes the verdict on {count_and_name(index$subjects[core$changed], 'subject')}.",
      "Use `convention = \"itu\"` to skip such stimuli."
    ),
    explain = function(rows) {
      sprintf(
        "often far from the others, on both sides (%d votes above, %d below)",
        core$above[rows], core$below[rows]
      )
    }
  )
}

screen_by_zscore <- function(index, settings) {
  core <- core_screen_zscore(index, settings, settings$threshold)
  list(
    statistics = core["zscore"], thresholds = c(zscore = settings$threshold),
    rejected = core$rejected,
    explain = function(rows) {
      sprintf("mean absolute z-score of %.2f, over %.2f", core$zscore[rows], settings$threshold)
    }
  )
}

screen_by_correlation <- function(index, settings) {
  core <- core_screen_correlation(index, settings, settings$threshold)
  list(
    statistics = core[c("pearson", "spearman", "correlation")],
    thresholds = c(correlation = core$threshold), rejected = core$rejected,
    explain = function(rows) {
      sprintf(
        "correlation of %.2f with the mean scores, not above %.2f",
        core$correlation[rows], core$threshold
      )
    }
  )
}

screen_by_pearson <- function(index, settings) {
  condition <- as.integer(number_trait(index$traits$condition))
  core <- core_screen_pearson(index, settings, condition, settings$threshold)
  statistics <- core[c("pearson", "pearson.condition")]
  list(
    statistics = statistics, thresholds = stats::setNames(settings$threshold, names(statistics)),
    rejected = core$rejected,
    explain = function(rows) {
      sprintf(
        "correlation of %.2f with the mean scores, under %.2f",
        core$pearson[rows], settings$threshold[1]
      )
    }
  )
}

screen_by_mushra <- function(index, settings) {
  refuse_if(
    max(index$score) < settings$threshold, "scale",
    "The {.val mushra} rule needs scores from 0 to 100, and none reaches {settings$threshold}.",
    i = "Rescale the scores, or set {.arg threshold} in {.fn screen_subjects}.",
    call = settings$call
  )
  reference <- find_references(index, settings$call)
  anchor <- find_mid_anchor(index, settings$anchor, settings$call)
  core <- core_screen_mushra(index, settings, reference, anchor, settings$threshold)
  list(
    statistics = core[c("reference.share", "anchor.share")],
    thresholds = c(reference.share = 0.15, anchor.share = 0.15), rejected = core$rejected,
    explain = function(rows) {
      low <- zero_if_unknown(core$reference.share[rows])
      high <- zero_if_unknown(core$anchor.share[rows])
      sprintf(
        "scored the %s %g on %.0f%% of contents",
        ifelse(low >= high, "hidden reference under", "mid anchor over"), settings$threshold,
        100 * pmax(low, high)
      )
    }
  )
}

is_named_reference <- function(condition) {
  grepl("^(hidden[ _-]?)?ref(erence)?$", condition, ignore.case = TRUE)
}

find_references <- function(index, call) {
  marked <- if ("is_reference" %in% names(index$votes)) {
    coerce_votes(index$votes, call)$is_reference[index$first]
  }
  if (!any(marked, na.rm = TRUE)) {
    condition <- index$traits$condition
    marked <- is_named_reference(condition)
    inform_if(
      any(marked), "reference", "Took {name_some(unique(condition[marked]))} as the reference."
    )
  }
  require_trait(
    list(is_reference = which(marked)), "is_reference", "that marks the hidden references", call
  )
  marked %in% TRUE
}

find_mid_anchor <- function(index, anchor, call) {
  condition <- index$traits$condition %||% rep(NA_character_, length(index$stimuli))
  known <- unique(condition[!is.na(condition)])
  if (is.null(anchor)) {
    anchor <- guess_mid_anchor(known, call)
  } else if (!is.atomic(anchor) || length(anchor) != 1) {
    raise_bad_argument(anchor, "the label of one condition, or NA", "anchor", call)
  } else if (!is.na(anchor)) {
    anchor <- known[locate_labels(as_labels(anchor), known, "anchor", call)]
  }
  !is.na(condition) & condition %in% anchor
}

# The standard's anchors are low-pass filtered at 3.5 kHz (low) and 7 kHz (mid). Earlier editions
# had only the low one, so a lone anchor is the mid one only if its name says so.
guess_mid_anchor <- function(conditions, call) {
  named <- function(pattern, among) grep(pattern, among, ignore.case = TRUE, value = TRUE)
  anchors <- named("anchor", conditions)
  found <- named("mid|7", anchors)
  if (length(found) == 0 && length(anchors) > 1) {
    found <- setdiff(anchors, named("low([^p]|$)|3[._]?5", anchors))
  }
  refuse_if(
    length(found) > 1, "ambiguous",
    "The mid anchor could be any of {name_some(found)}.",
    i = "Name it with {.arg anchor} in {.fn screen_subjects}.",
    call = call
  )
  raise_message("anchor", if (length(found) == 1) {
    "Took {name_some(found)} as the mid anchor."
  } else {
    "No condition is named like a mid anchor, so only the references are screened.
     To name one, use {.arg anchor} in {.fn screen_subjects}."
  })
  found
}

screening_rules <- list(
  kurtosis = list(run = screen_by_kurtosis),
  attention = list(run = screen_by_attention, threshold = 0.05, limits = c(0, 1)),
  correlation = list(run = screen_by_correlation, threshold = 0.7, limits = c(-1, 1)),
  pearson = list(run = screen_by_pearson, threshold = c(0.75, 0.8), limits = c(-1, 1)),
  mushra = list(run = screen_by_mushra, threshold = 90, limits = c(0, 100)),
  zscore = list(run = screen_by_zscore, threshold = 1, limits = c(0, Inf))
)
