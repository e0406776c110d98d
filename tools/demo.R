# Installs the package, then runs its command on the votes or choices in FILE, or on the example lab
# test. It only prints, unless told where to write with --out.
# Usage: Rscript tools/demo.R [FILE] [OPTION...]; --help lists the options.
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1])
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "setup.R"), chdir = TRUE)

words <- commandArgs(trailingOnly = TRUE)
writes <- any(grepl("^--out(=|$)", words))
reports <- writes && !"--no-report" %in% words
readers <- c(
  xls = "readxl", xlsx = "readxl", xlsm = "readxl", json = "jsonlite", jsonl = "jsonlite"
)
formats <- tools::file_ext(sub("[.]gz$", "", tolower(words)))
needed <- c("optparse", readers[formats], if (reports) c("jsonlite", "knitr", "rmarkdown"))
suggested <- dependencies("Suggests")
install_packages(c(dependencies(), suggested[names(suggested) %in% needed]))
if (reports) {
  install_programs("pandoc")
}
install_checkout()

installed <- function(...) system.file(..., package = "opinionscores")
if (length(words) == 0) {
  words <- installed("extdata", "lab.csv")
  say("Reading ", words)
}
command <- c(installed("scripts", "opinionscores.R"), words)
if (!writes && !"--print-only" %in% words) {
  command <- c(command, "--print-only")
}
quit(status = run(r_program("Rscript"), command))
