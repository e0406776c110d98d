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
        # The mixed model is fitted on demand. Only the standard methods' scores are the fit's own.
        if (name %in% c("conditions", "systems")) {
          expect_identical(names(now[[name]]), names(then))
          is_standard <- !adjusts(open_fit(fits[[method]]))
          then <- .subset(then, c(if (name == "systems") 1:2 else 1, if (is_standard) 3))
        }
        if (name == "stimuli" && adjusts(open_fit(fits[[method]]))) then <- .subset(then, 1:3)
        expect_equal(.subset(now[[name]], names(then)), c(then), label = paste(method, name))
      }
      expect_output(print(fits[[method]]), fits[[method]]$method)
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
