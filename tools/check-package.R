# Builds the tarball and runs R CMD check --as-cran on it. Any error, warning or note of ours fails.
# Usage: Rscript tools/check-package.R
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1])
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "setup.R"), chdir = TRUE)

install_packages(dependencies(c("Imports", "LinkingTo", "Suggests")))
install_programs(c("pandoc", "pngquant", "qpdf"))
speed_up_compiling()

# The tests run as on a stranger's machine, without the real votes.
Sys.unsetenv(c("OPINIONSCORES_DATA", "NOT_CRAN"))
# These settings leave out the notes that are about the machine, not about the package.
flags_of_r <- run(r_program(), c("CMD", "config", "--no-user-files", "CXX17FLAGS"), stdout = TRUE)
Sys.setenv(
  `_R_CHECK_CRAN_INCOMING_REMOTE_` = "false", # asks the web, and notes any package new to CRAN
  `_R_CHECK_SYSTEM_CLOCK_` = "false", # asks a time server
  `_R_CHECK_COMPILATION_FLAGS_KNOWN_` = flags_of_r # Debian builds R with non-portable flags
)

setwd(tempdir())
if (run(r_program(), c("CMD", "build", root)) != 0) {
  give_up("R CMD build failed.")
}
# The PDF manual would need LaTeX.
tarball <- Sys.glob("opinionscores_*.tar.gz")
status <- run(r_program(), c("CMD", "check", "--as-cran", "--no-manual", tarball))

in_results <- function(pattern) Sys.glob(file.path("opinionscores.Rcheck", pattern))
if (status != 0) {
  logs <- lapply(in_results(c("00install.out", "tests/*.fail")), readLines)
  writeLines(as.character(unlist(lapply(logs, utils::tail, 500))))
}
# Debian's BH leaves the headers to the system's Boost.
debian_note <- "^'LinkingTo' for .BH. is unused as it has no 'include' directory$"
results <- tools::check_packages_in_dir_details(logs = in_results("00check.log"), drop_ok = FALSE)
is_fault <- results$Status %in% c("NOTE", "WARNING", "ERROR") & !grepl(debian_note, results$Output)
if (status != 0 || nrow(results) == 0 || any(is_fault)) {
  give_up("R CMD check failed. See above: ", toString(results$Check[is_fault]), ".")
}
