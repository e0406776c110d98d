expect_release_holds <- function(version) {
  folder <- test_path("fixtures", paste0("release-", version))
  now <- new.env()
  withr::with_preserve_seed(
    suppressMessages(suppressWarnings(sys.source(file.path(folder, "script.R"), now)))
  )
  then <- readRDS(file.path(folder, "results.rds"))
  # New columns and arguments may only follow the old ones.
  leading <- function(new, old) if (is.data.frame(old)) as.list(new)[seq_along(old)] else new
  for (name in names(then$same)) {
    old <- then$same[[name]]
    expect_equal(leading(now$same[[name]], old), leading(old, old), label = name)
  }
  for (name in names(then$alike)) {
    old <- then$alike[[name]]
    expect_identical(names(leading(now$alike[[name]], old)), names(old), label = name)
    expect_identical(NROW(now$alike[[name]]), NROW(old), label = name)
  }
  for (name in setdiff(names(then$arguments), c("tidy", "glance", "augment", "autoplot"))) {
    old <- then$arguments[[name]]
    old <- old[names(old) != "..."]
    new <- now$arguments[[name]]
    expect_identical(new[names(new) != "..."][seq_along(old)], old, label = name)
  }
}

test_that("a script written for 0.1.0 runs, and the standard methods keep their numbers", {
  expect_release_holds("0.1.0")
})

test_that("a script written for 0.2.0 runs, and the standard methods keep their numbers", {
  expect_release_holds("0.2.0")
})
