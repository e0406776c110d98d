# Checks that NAMESPACE, man/ and the RcppExports files are what the sources generate.
# Usage: Rscript tools/check-generated.R
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1])
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "setup.R"), chdir = TRUE)

# roxygen2 looks up the links to the help of suggested packages.
install_packages(c(dependencies(c("Imports", "LinkingTo", "Suggests")), roxygen2 = "7.2.0"))

copy <- copy_sources()
generated <- function(folder) {
  pages <- file.path("man", dir(file.path(folder, "man"), "[.]Rd$"))
  c("NAMESPACE", "R/RcppExports.R", "src/RcppExports.cpp", pages)
}
# Without the old pages, one that nothing generates any longer shows up as a difference.
unlink(file.path(copy, "man", "*.Rd"))
invisible(Rcpp::compileAttributes(copy))
complaints <- character()
withCallingHandlers(
  suppressMessages(roxygen2::roxygenise(copy)),
  warning = function(warning) {
    complaints <<- c(complaints, conditionMessage(warning))
    invokeRestart("muffleWarning")
  }
)

files <- union(generated(root), generated(copy))
same <- tools::md5sum(file.path(root, files)) == tools::md5sum(file.path(copy, files))
stale <- files[is.na(same) | !same]
if (length(complaints) > 0) {
  give_up("roxygen2 warns:\n", paste(complaints, collapse = "\n"))
}
if (length(stale) > 0) {
  give_up(
    "out of date: ", toString(stale), ".\nRun Rcpp::compileAttributes() and ",
    "roxygen2::roxygenise(), with the version of roxygen2 that DESCRIPTION names."
  )
}
say(length(files), " generated files are current")
