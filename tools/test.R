# Installs the package and what its tests need, then runs all tests, or those in the files whose
# names match PATTERN. The tests on real votes need their folder in OPINIONSCORES_DATA.
# Usage: Rscript tools/test.R [PATTERN]
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1])
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "setup.R"), chdir = TRUE)

pattern <- commandArgs(trailingOnly = TRUE)
if (length(pattern) > 1) {
  give_up("too many arguments. Usage: Rscript tools/test.R [PATTERN]")
}

real_data <- Sys.getenv("OPINIONSCORES_DATA")
beside_checkout <- file.path(dirname(root), "shared", "data")
if (real_data == "" && dir.exists(beside_checkout)) {
  real_data <- beside_checkout
}
if (real_data == "") {
  say("OPINIONSCORES_DATA is not set, so the tests on real votes are skipped")
} else if (dir.exists(real_data)) {
  say("Real votes are read from ", real_data)
  Sys.setenv(OPINIONSCORES_DATA = normalizePath(real_data))
} else {
  give_up("OPINIONSCORES_DATA names ", real_data, ", which is not a folder.")
}

suggested <- dependencies("Suggests")
essential <- names(suggested) %in% c("testthat", "withr")
install_packages(c(dependencies(), suggested[essential]))
absent <- c(
  install_packages(suggested[!essential], required = FALSE),
  install_programs(c("pandoc", "chromium"), required = FALSE)
)
if (length(absent) > 0) {
  say("Could not install ", toString(absent), ", so the tests that need them are skipped")
}
install_checkout()

# The files share the cores, so each test gets one thread of linear algebra.
Sys.setenv(NOT_CRAN = "true", TESTTHAT_CPUS = min(count_cores(), 4), OPENBLAS_NUM_THREADS = 1)
results <- as.data.frame(testthat::test_dir(
  file.path(root, "tests", "testthat"),
  filter = if (length(pattern) == 1) pattern,
  reporter = testthat::SummaryReporter$new(show_praise = FALSE, max_reports = 100),
  package = "opinionscores", load_package = "installed", stop_on_failure = FALSE
))

failed <- results$failed > 0 | results$error
skipped <- results$skipped & !failed
passed <- !failed & !skipped
cat(sprintf("\n%d passed, %d failed, %d skipped\n", sum(passed), sum(failed), sum(skipped)))
quit(status = if (any(failed) || !any(passed)) 1 else 0)
