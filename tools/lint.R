# Runs lintr on all R code of the repository, or on the FILEs.
# Usage: Rscript tools/lint.R [FILE...]
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1])
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "setup.R"), chdir = TRUE)

files <- normalizePath(commandArgs(trailingOnly = TRUE), mustWork = TRUE)
if (length(files) == 0) {
  folders <- file.path(root, c("R", "tests", "tools", "bench", "data-raw", "vignettes", "inst"))
  files <- c(
    dir(root, "[.]R(md)?$", full.names = TRUE),
    dir(folders, "[.]R(md)?$", full.names = TRUE, recursive = TRUE)
  )
}
files <- files[basename(files) != "RcppExports.R"]

install_packages(c(dependencies(), testthat = "3.0.0", lintr = "3.0.0"))
install_programs("ccache", required = FALSE)
# lintr looks up the functions that a file uses in the installed package and on the search path.
install_checkout()
library(lintr)
library(testthat)
helpers <- list(tests = new.env(parent = asNamespace("opinionscores")), bench = new.env())
invisible(source_test_helpers(file.path(root, "tests", "testthat"), helpers$tests))
sys.source(file.path(root, "bench", "setup.R"), helpers$bench)
options(lintr.linter_file = file.path(root, ".lintr"))

lint_file <- function(file) {
  for (shared in helpers[startsWith(file, file.path(root, names(helpers)))]) {
    attach(shared, name = "helpers", warn.conflicts = FALSE)
    on.exit(detach("helpers"))
  }
  lintr::lint(file)
}

found <- parallel::mclapply(files, lint_file, mc.cores = count_cores())
if (!all(vapply(found, is.list, NA))) {
  give_up("lintr failed: ", toString(unique(Filter(is.character, found))))
}
lints <- unlist(found, recursive = FALSE)
for (lint in lints) {
  print(lint)
}
say(length(lints), " lints in ", length(files), " files")
quit(status = if (length(lints) > 0) 1 else 0)
