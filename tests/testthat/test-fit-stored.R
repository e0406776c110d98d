# Each folder fixtures/format-N holds what the release with that format stored: votes, a fit of them
# by every method, and all_tables() of each fit. These files never change.

stored <- function(folder, name) readRDS(file.path(folder, paste0(name, ".rds")))

# The standard subject models keep the numbers of format 1, on the same votes. Format 3's tables
# have other errors for their pairs of stimuli, which no release gave.
stored_tables <- function(folder) {
  tables <- stored(folder, "tables")
  released <- stored(test_path("fixtures", "format-1"), "tables")
  for (method in if (basename(folder) == "format-3") c("ap", "nr", "content")) {
    tables[[method]]$stimuli <- released[[method]]$stimuli
  }
  tables
}

# Comparisons are worked out on demand, and 0.3.0 corrected them. These votes are no full design, so
# the standard methods' standard errors of conditions moved too, by under the 8% that NEWS.md
# states.
unmoved_columns <- function(then, now, name, fit) {
  is_standard <- !adjusts(open_fit(fit))
  is_moved <- name %in% c("conditions", "systems") || name == "stimuli" && !is_standard
  if (fit$format_version > 3 || !is_moved) {
    return(then)
  }
  testthat::expect_identical(names(now), names(then))
  if (is_standard) {
    testthat::expect_lt(max(abs(now$std.error / then$std.error - 1)), 0.08)
  }
  labels <- c("condition", "first", "second")
  .subset(then, intersect(names(then), c(labels, if (is_standard || name == "stimuli") "estimate")))
}

test_that("stored votes and fits of every format open, and give the same tables", {
  folders <- list.files(test_path("fixtures"), "^format-", full.names = TRUE)
  expect_length(folders, fit_scores(lab_votes)$format_version)
  for (folder in folders) {
    votes <- stored(folder, "votes")
    fits <- stored(folder, "fits")
    tables <- stored_tables(folder)
    expect_identical(expect_silent(as_votes(votes)), state_metadata(votes))
    for (method in names(fits)) {
      now <- suppressMessages(suppressWarnings(all_tables(fits[[method]])))
      for (name in names(tables[[method]])) {
        then <- tables[[method]][[name]]
        expect_s3_class(now[[name]], class(then)[1])
        then <- unmoved_columns(then, now[[name]], name, fits[[method]])
        expect_equal(.subset(now[[name]], names(then)), c(then), label = paste(method, name))
      }
      expect_output(print(fits[[method]]), fits[[method]]$method)
    }
    if (file.exists(file.path(folder, "several.rds"))) {
      several <- stored(folder, "several")
      expect_equal(c(quality(several$fit))[names(several$quality)], c(several$quality))
    }
    expect_equal(coef(update(fits$calibrated, method = "ap")), coef(fits$ap))
    expect_equal(coef(fit_scores(votes, "mos")), coef(fits$mos))
  }
})

test_that("a fit from a later version, or with changed votes, is refused", {
  fit <- fit_scores(lab_votes)
  changed <- fit
  changed$votes <- crowd_votes
  expect_error(augment(changed), "update", class = "opinionscores_error_argument")
  fit$format_version <- fit$format_version + 1L
  expect_error(quality(fit), class = "opinionscores_error_version")
})
