# Builds the package with GCC's address and undefined-behaviour sanitizers into a scratch library,
# and runs the tests of the C++ core on it, or those that match PATTERN. Linux only.
# Usage: Rscript tools/sanitize.R [PATTERN]
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1])
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "setup.R"), chdir = TRUE)

pattern <- c(commandArgs(trailingOnly = TRUE), "^(fit|table|screen)")[1]

# All that the tests need goes into the usual library, before the scratch one takes its place.
install_packages(dependencies(c("Imports", "LinkingTo", "Suggests")))
scratch <- tempfile("library")
dir.create(scratch)

# R links with CXX17 but without CXX17FLAGS. It defines NDEBUG, which turns off Eigen's checks.
makevars <- tempfile("Makevars")
writeLines(con = makevars, c(
  "CXX17 = g++ -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all",
  "CXX17FLAGS = -O1 -g1 -fno-omit-frame-pointer -UNDEBUG -D_GLIBCXX_ASSERTIONS",
  "NO_DEBUGGING =",
  "NO_LOCAL_SYMBOLS ="
))
Sys.setenv(R_MAKEVARS_USER = makevars)
install_checkout(scratch, "--no-test-load")

built <- file.path(scratch, "opinionscores", "libs", "opinionscores.so")
if (!any(grepl("__asan_report", run("nm", c("-D", built), stdout = TRUE)))) {
  give_up("the build did not take the sanitizers' flags.")
}

# R itself is not sanitized, so the runtime must be loaded ahead of it, and with it libstdc++,
# whose exceptions it intercepts. R frees little on exit, which would all count as leaks.
runtime <- function(name) run("g++", paste0("-print-file-name=", name), stdout = TRUE)
quit(status = run(
  r_program("Rscript"), c(file.path(root, "tools", "test.R"), pattern),
  env = c(
    R_LIBS = paste(c(scratch, .libPaths()), collapse = ":"),
    LD_PRELOAD = paste(runtime("libasan.so"), runtime("libstdc++.so")),
    ASAN_OPTIONS = "detect_leaks=0",
    UBSAN_OPTIONS = "print_stacktrace=1"
  )
))
