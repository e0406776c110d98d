# Stores a fit by every method, with its tables, as the fixtures of the current format of fits. Run
# it once when that format is raised: it overwrites nothing.
# Usage: Rscript tools/store-fixtures.R
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1])
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "setup.R"), chdir = TRUE)

install_checkout()
library(opinionscores)
tests <- file.path(root, "tests", "testthat")
source(file.path(tests, "helper-fit.R"))
source(file.path(tests, "helper-stored.R"))

votes <- readRDS(file.path(tests, "fixtures", "format-1", "votes.rds"))
votes <- as_votes(votes, better = "lower")
fits <- lapply(stats::setNames(nm = all_methods), quiet_fit, votes = votes)
fits$differenced <- quiet_fit(difference_scores(votes, "sureal"))
fits$adjusted <- quiet_fit(transform(votes, order = seq_along(score) %% 7), covariates = ~order)
tables <- suppressWarnings(lapply(fits, all_tables))
halves <- transform(votes, half = subject %in% unique(subject)[1:8])
by_half <- quiet_fit(halves, by = "half")
several <- list(fit = by_half, quality = quality(by_half))

folder <- file.path(tests, "fixtures", paste0("format-", fits[[1]]$format_version))
if (file.exists(file.path(folder, "fits.rds"))) {
  give_up(folder, " has its fits already, and a fixture never changes.")
}
dir.create(folder, showWarnings = FALSE)
for (name in c("votes", "fits", "tables", "several")) {
  saveRDS(get(name), file.path(folder, paste0(name, ".rds")), compress = "xz")
}
