# Stores choices, their fit by every method and its tables, as the fixtures of the current format of
# such fits. Run it once when that format is raised: it overwrites nothing.
# Usage, from the package's root, with the package installed: Rscript tools/store-choice-fixtures.R
library(opinionscores)
source("tests/testthat/helper-choices.R")

kept <- lab_choices$subject <= "o09" & lab_choices$content %in% c("forest", "harbour", "market")
choices <- lab_choices[kept, ]
methods <- stats::setNames(nm = c("calibrated", "thurstone", "bradley-terry"))
fits <- lapply(methods, fit_choices, choices = choices, reference = "reference")
path <- system.file("extdata", "cmos.csv", package = "opinionscores")
graded <- fit_choices(read_choices(path, grade = "score"))

folder <- paste0("tests/testthat/fixtures/choices-format-", fits[[1]]$format_version)
stopifnot("A fixture never changes." = !dir.exists(folder))
dir.create(folder)
stored <- list(choices = choices, fits = fits, tables = lapply(fits, all_choice_tables))
stored$graded <- list(fit = graded, conditions = conditions(graded))
saveRDS(stored, file.path(folder, "stored.rds"), compress = "xz")
