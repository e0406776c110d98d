# Checks our own C++, which is all of src/ but RcppExports.cpp. Without a CHECK, runs all three.
# Usage: Rscript tools/lint-cpp.R [CHECK...]
#   format   clang-format would change nothing
#   compile  no warnings; the core builds and links without R, with and without OpenMP
#   tidy     clang-tidy finds nothing
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1])
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "setup.R"), chdir = TRUE)

checks <- c("format", "compile", "tidy")
chosen <- commandArgs(trailingOnly = TRUE)
if (!all(chosen %in% checks)) {
  give_up("the checks are ", toString(checks), ".")
}
if (length(chosen) == 0) {
  chosen <- checks
}
install_packages(dependencies("LinkingTo"))
install_programs(c(format = "clang-format", compile = "g++", tidy = "clang-tidy")[chosen])

speed_up_compiling()
setwd(root)
sources <- dir("src", "[.](h|cpp)$", full.names = TRUE, recursive = TRUE)
ours <- setdiff(sources, "src/RcppExports.cpp")
core <- grep("^src/core/.*[.]cpp$", ours, value = TRUE)
units <- grep("^src/units/", ours, value = TRUE)
glue <- grep("-glue[.]cpp$", units, value = TRUE)
core_units <- setdiff(units, glue)
included <- grep("^#include", unlist(lapply(units, readLines)), value = TRUE)
included <- sub('^#include "[.][.](.*)"$', "src\\1", included)
strays <- setdiff(grep("[.]cpp$", ours, value = TRUE), c(units, included))
if (length(core) == 0 || length(glue) == 0 || length(strays) > 0) {
  give_up("every source must be in a unit of src/units/. These are not: ", toString(strays), ".")
}

# As system headers, those of other projects raise no warnings. Debian's BH has none of its own:
# it relies on the system's Boost.
system_headers <- function(folders) paste0("-isystem", folders[nzchar(folders)])
headers_of <- function(package) system.file("include", package = package)
core_flags <- c(
  "-std=c++17", "-DEIGEN_DONT_PARALLELIZE",
  system_headers(c(headers_of("RcppEigen"), headers_of("BH")))
)
glue_flags <- c(core_flags, system_headers(c(headers_of("Rcpp"), R.home("include"))))
flags_for <- function(file) if (file %in% glue) glue_flags else core_flags
strict <- c("-Wall", "-Wextra", "-Wpedantic", "-Werror")

# Runs a command for each file, on all cores, and shows the output of those that fail.
passes_on_all <- function(title, files, command, args_for) {
  say(title, ": ", length(files), " files")
  outputs <- parallel::mclapply(files, mc.cores = count_cores(), mc.preschedule = FALSE, \(file) {
    suppressWarnings(run(command, args_for(file), stdout = TRUE, stderr = TRUE))
  })
  passed <- vapply(outputs, function(x) is.character(x) && is.null(attributes(x)), NA)
  writeLines(as.character(unlist(outputs[!passed])))
  all(passed)
}

core_builds <- function(title, files, flags) {
  object <- function(file) file.path(tempdir(), paste0(make.names(file), ".o"))
  compile <- function(file) c(core_flags, strict, flags, "-fPIC", "-c", file, "-o", object(file))
  link <- c(flags, "-shared", "-Wl,--no-undefined", object(files), "-o", tempfile(fileext = ".so"))
  passes_on_all(title, files, "g++", compile) && run("g++", link) == 0
}

passed <- c(
  format = if ("format" %in% chosen) {
    passes_on_all("clang-format", ours, "clang-format", \(file) c("--dry-run", "--Werror", file))
  },
  compile = if ("compile" %in% chosen) {
    all(
      # Some warnings come only from the optimiser.
      core_builds("The core without R, with OpenMP", core_units, c("-O2", "-fopenmp")),
      core_builds("Each file of it alone, without OpenMP", core, c("-O0", "-Wno-unknown-pragmas")),
      passes_on_all("The glue", glue, "g++", \(file) {
        c(glue_flags, strict, "-O1", "-fopenmp", "-c", file, "-o", nullfile())
      })
    )
  },
  tidy = if ("tidy" %in% chosen) {
    passes_on_all("clang-tidy", units, "clang-tidy", \(file) {
      c("--quiet", file, "--", flags_for(file))
    })
  }
)
if (!all(passed)) {
  give_up("the C++ did not pass: ", toString(names(passed)[!passed]), ".")
}
