# Checks that each file of R/ calls only its own layer and those before it, that no other layer
# calls the readers, that no two files call each other, however indirectly, and that no layer after
# that of fits reaches into one.
# Usage: Rscript tools/check-layers.R
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1])
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "setup.R"), chdir = TRUE)
install_packages("codetools")

layers <- c("base", "votes", "read", "screen", "fit", "table", "study", "plot", "report")
files <- setdiff(dir(file.path(root, "R")), c("RcppExports.R", "opinionscores-package.R"))
folder <- file.path(root, "R")
layer <- stats::setNames(match(sub("-.*", "", files), layers), files)

# For each name that the file defines, the names from outside that its code uses.
definitions <- function(file) {
  code <- parse(file.path(folder, file), encoding = "UTF-8")
  code <- Filter(function(x) is.call(x) && identical(x[[1]], quote(`<-`)), as.list(code))
  uses <- function(x) codetools::findGlobals(eval(call("function", NULL, x[[3]])))
  stats::setNames(lapply(code, uses), vapply(code, function(x) as.character(x[[2]])[1], ""))
}

defined <- lapply(stats::setNames(nm = files), definitions)
home <- stats::setNames(rep(files, lengths(defined)), unlist(lapply(defined, names)))
arrows <- do.call(rbind, lapply(files, function(file) {
  used <- intersect(unlist(defined[[file]]), names(home)[home != file])
  data.frame(from = rep(file, length(used)), name = as.character(used), to = unname(home[used]))
}))

reaches <- matrix(FALSE, length(files), length(files), dimnames = list(files, files))
reaches[cbind(arrows$from, arrows$to)] <- TRUE
for (file in files) {
  reaches <- reaches | outer(reaches[, file], reaches[file, ], `&`)
}

# The places where code takes an element of a fit: a variable with such a name, or the first
# argument of a method for fits.
reach_into_fits <- function(code, fits = character()) {
  if (!is.call(code)) {
    return(NULL)
  }
  if (identical(code[[1]], quote(`<-`)) && grepl("[.]opinionscores_.*fit$", deparse1(code[[2]]))) {
    fits <- names(code[[3]][[2]])[1]
  }
  is_taking <- deparse1(code[[1]]) %in% c("$", "[[", "[", ".subset", ".subset2")
  whole <- if (is_taking) deparse1(code[[2]])
  c(
    if (is_taking && (whole %in% fits || grepl("(^|[$_]|^re)fit$", whole))) deparse1(code),
    unlist(lapply(as.list(code), reach_into_fits, fits))
  )
}
reaching <- lapply(files[which(layer > match("fit", layers))], function(file) {
  code <- parse(file.path(folder, file), encoding = "UTF-8")
  sprintf("Inside of a fit: %s has %s", file, unlist(lapply(code, reach_into_fits)))
})

describe <- function(problem, rows) {
  sprintf("%s: %s uses %s of %s", problem, arrows$from, arrows$name, arrows$to)[which(rows)]
}
is_read <- function(file) layers[layer[file]] == "read"
faults <- c(
  sprintf("No layer: %s must start with one of %s", files[is.na(layer)], toString(layers)),
  sprintf("Defined twice: %s", unique(names(home)[duplicated(names(home))])),
  describe("Later layer", layer[arrows$from] < layer[arrows$to]),
  describe("Reader", is_read(arrows$to) & !is_read(arrows$from)),
  describe("Circle", reaches[cbind(arrows$to, arrows$from)]),
  unlist(reaching)
)
writeLines(faults)
say(length(faults), " faults of layering in ", length(files), " files")
quit(status = if (length(faults) > 0) 1 else 0)
