# The set-up that the scripts in tools/ share. Each sources this file with `chdir = TRUE`. It uses
# base R only, since nothing else may be installed yet.
root <- normalizePath("..")

say <- function(...) message("==> ", ...)

give_up <- function(...) {
  message("Error: ", ...)
  quit(status = 1)
}

# `env` is a named vector of variables to set for this command alone.
run <- function(command, args = character(), env = character(), ...) {
  if (length(env) > 0) {
    args <- c(paste0(names(env), "=", env), command, args)
    command <- "env"
  }
  system2(command, shQuote(args), ...)
}

r_program <- function(name = "R") file.path(R.home("bin"), name)

count_cores <- function() max(1, parallel::detectCores(), na.rm = TRUE)

# The first library on the search path, or the user's own where that cannot be written to.
writable_library <- function() {
  if (file.access(.libPaths()[1], mode = 2) != 0) {
    own <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
    dir.create(own, recursive = TRUE, showWarnings = FALSE)
    if (file.access(own, mode = 2) != 0) {
      give_up("no library can be written to. Set R_LIBS_USER to a folder of your own.")
    }
    .libPaths(c(own, .libPaths()))
  }
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  .libPaths()[1]
}

# The least versions of the packages in these fields of DESCRIPTION, named by package.
dependencies <- function(fields = c("Imports", "LinkingTo")) {
  listed <- read.dcf(file.path(root, "DESCRIPTION"), fields)
  entries <- trimws(unlist(strsplit(listed[!is.na(listed)], ",")))
  least <- ifelse(grepl(">=", entries), gsub(".*>=|[^0-9.-]", "", entries), "0.0")
  stats::setNames(least, sub("[^[:alnum:].].*", "", entries))
}

lacking <- function(wanted) {
  is_there <- function(package, least) {
    tryCatch(utils::packageVersion(package) >= least, error = function(error) FALSE)
  }
  unique(names(wanted)[!as.logical(Map(is_there, names(wanted), wanted))])
}

# What must stand before `apt-get` for it to run without a question, or NULL where it cannot.
apt_command <- function() {
  # Two checks may run side by side, and apt gives up where another is at work.
  apt <- c("flock", "/var/lib/apt", "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq")
  if (!nzchar(Sys.which("apt-get"))) {
    NULL
  } else if (Sys.info()[["effective_user"]] == "root") {
    apt
  } else if (nzchar(Sys.which("sudo")) && run("sudo", c("-n", "true"), stderr = FALSE) == 0) {
    c("sudo", "-n", apt)
  }
}

install_from_debian <- function(packages) {
  apt <- apt_command()
  if (length(packages) == 0 || is.null(apt)) {
    return(invisible())
  }
  say("Updating the list of Debian's packages")
  # With the sanitizers' runtime preloaded, apt's check of signatures hangs.
  run_bare <- function(command, ...) run(command[1], command[-1], c(LD_PRELOAD = ""), ...)
  run_bare(c(apt, "update"))
  is_offered <- function(name) {
    run_bare(c("apt-cache", "show", name), stdout = FALSE, stderr = FALSE)
  }
  offered <- packages[vapply(packages, is_offered, 0) == 0]
  if (length(offered) > 0) {
    say("Installing from Debian: ", toString(offered))
    run_bare(c(apt, "install", "-y", "--no-install-recommends", offered), stdout = FALSE)
  }
}

install_from_cran <- function(packages, library) {
  if (length(packages) == 0) {
    return(invisible())
  }
  if ("@CRAN@" %in% getOption("repos")) {
    utils::chooseCRANmirror(ind = 1, local.only = TRUE)
  }
  say("Installing from CRAN into ", library, ", with what they need: ", toString(packages))
  utils::install.packages(packages, lib = library, Ncpus = count_cores(), quiet = TRUE)
}

# `wanted` holds least versions named by package, or just the names. Returns those still lacking.
install_packages <- function(wanted, required = TRUE) {
  if (is.null(names(wanted))) {
    wanted <- stats::setNames(rep("0.0", length(wanted)), wanted)
  }
  library <- writable_library()
  # Debian's packages are of use only to an R that looks where they go.
  if ("/usr/lib/R/site-library" %in% .libPaths()) {
    install_from_debian(sprintf("r-cran-%s", tolower(lacking(wanted))))
  }
  install_from_cran(lacking(wanted), library)
  left <- lacking(wanted)
  if (required && length(left) > 0) {
    give_up("could not install ", toString(left), ". Try install.packages() in R to see why.")
  }
  invisible(left)
}

# For programs whose Debian package has the same name. Returns those still lacking.
install_programs <- function(programs, required = TRUE) {
  absent <- function() programs[!nzchar(Sys.which(programs))]
  install_from_debian(absent())
  if (required && length(absent()) > 0) {
    give_up("could not install ", toString(absent()), ". Install by hand, then run this again.")
  }
  invisible(absent())
}

source_files <- function() {
  folders <- c("R", "src", "inst", "data", "man")
  inside <- function(folder) file.path(folder, dir(file.path(root, folder), recursive = TRUE))
  files <- c("DESCRIPTION", "NAMESPACE", "LICENSE", unlist(lapply(folders, inside)))
  grep("[.](o|so|dll)$", files, value = TRUE, invert = TRUE)
}

# Work on a copy leaves the checkout as it is, and meets no stale object files.
copy_sources <- function() {
  copy <- file.path(tempfile("sources"), "opinionscores")
  targets <- file.path(copy, source_files())
  lapply(unique(dirname(targets)), dir.create, recursive = TRUE, showWarnings = FALSE)
  stopifnot(file.copy(file.path(root, source_files()), targets, copy.mode = FALSE))
  copy
}

# The checks compile the package several times over. Where ccache is installed, once is enough.
speed_up_compiling <- function() {
  if (dir.exists("/usr/lib/ccache")) {
    Sys.setenv(PATH = paste0("/usr/lib/ccache:", Sys.getenv("PATH")), CCACHE_NOHASHDIR = "1")
  }
  if (!nzchar(Sys.getenv("MAKEFLAGS"))) {
    Sys.setenv(MAKEFLAGS = paste0("-j", min(count_cores(), 4)))
  }
}

# Installs this checkout, unless the installed copy was made from the very same files.
install_checkout <- function(library = writable_library(), flags = character()) {
  install_packages(dependencies())
  linked <- lapply(names(dependencies("LinkingTo")), function(x) format(utils::packageVersion(x)))
  sums <- tools::md5sum(file.path(root, source_files()))
  fingerprint <- c(R.version.string, unlist(linked), sort(paste(sums, source_files())))
  record <- file.path(library, "opinionscores", "installed-from")
  if (file.exists(record) && setequal(readLines(record), fingerprint)) {
    say("opinionscores is up to date in ", library)
    return(invisible())
  }
  say("Compiling opinionscores and installing it into ", library, " (a few minutes)")
  speed_up_compiling()
  log <- tempfile("install", fileext = ".log")
  args <- c("CMD", "INSTALL", paste0("--library=", library), flags, copy_sources())
  if (run(r_program(), args, stdout = log, stderr = log) != 0) {
    writeLines(readLines(log), stderr())
    give_up("the package did not install. It needs a C++17 compiler and make.")
  }
  writeLines(fingerprint, record)
}
