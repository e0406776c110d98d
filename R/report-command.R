# What the command in inst/scripts does with a fit. `options` are its options, by their names.

deliver_findings <- function(fit, inputs, options) {
  is_set <- function(name) isTRUE(options[[name]])
  conf.level <- options[["conf_level"]] %||% 0.95
  check_level(conf.level, arg = "--conf-level", call = NULL)
  check_output_options(names(options))
  methods <- options[["methods"]] %||% eval(formals(report_votes)$methods)
  if (identical(methods, "none")) {
    methods <- NULL
  } else {
    check_choice(methods, names(score_methods), several = TRUE, arg = "--methods", call = NULL)
  }
  folder <- options[["out"]] %||%
    paste0(tools::file_path_sans_ext(basename(inputs[1]), compression = TRUE), "-results")
  if (!is_set("print_only")) {
    check_folder(folder, inputs, is_set("overwrite"))
    if (!is_set("no_report")) check_report_tools(call = NULL)
  }
  # Reading and fitting happen here, and the report repeats their warnings.
  fitted <- heed(fit)
  findings <- gather_report(
    fitted$value, fitted$warnings, methods, if (!is.null(options[["methods"]])) "--methods",
    conf.level, options[["metadata"]], rlang::quo(!!options[["factors"]]), options[["contents"]],
    options[["subjects"]], options[["interval"]], call = NULL
  )
  if (!is_set("print_only")) {
    write_results(findings, folder, options)
  }
  print_findings(findings)
}

# For each switch, the options that it leaves nothing to do.
idle_options <- list(
  print_only = c("out", "overwrite", "spreadsheet", "title", "metadata"),
  no_report = c("title", "metadata")
)

check_output_options <- function(given) {
  for (switch in intersect(names(idle_options), given)) {
    idle <- intersect(idle_options[[switch]], given)
    refuse_if(
      length(idle) > 0, "argument",
      "{.code --{idle[1]}} has no effect with {.code --{chartr('_', '-', switch)}}.",
      i = "Leave one of the two out.", call = NULL
    )
  }
}

# The folder and those of its parents that do not exist yet, the innermost first.
missing_folders <- function(folder) {
  if (!file.exists(folder) && dirname(folder) != folder) c(folder, missing_folders(dirname(folder)))
}

# All results are made in a draft and then renamed into the folder, which cannot fail for want of
# room. So a failure leaves the folder as it was.
write_results <- function(findings, folder, options) {
  created <- missing_folders(folder)
  draft <- tempfile(".draft", folder)
  on.exit({
    unlink(path.expand(draft), recursive = TRUE, expand = FALSE)
    # This removes only folders that are still empty.
    suppressWarnings(file.remove(as.character(created)))
  })
  refuse <- function(cause) {
    if (inherits(cause, "opinionscores_error")) {
      return(rlang::zap())
    }
    problem <- "Could not write the results into {.val {folder}}, and left it as it was."
    remedy <- "Check that the disk has room, or name another folder with {.code --out}."
    raise_error("file", c(problem, i = remedy), parent = cause, call = NULL)
  }
  rlang::try_fetch(error = refuse, {
    stopifnot(dir.create(draft, recursive = TRUE, showWarnings = FALSE))
    write_tables(tables_of(findings), draft, isTRUE(options[["spreadsheet"]]))
    if (!isTRUE(options[["no_report"]])) {
      page <- file.path(draft, "report.html")
      write_report(findings, page, options[["title"]] %||% formals(report_votes)$title, call = NULL)
      ending <- utils::tail(readBin(page, "raw", file.size(page)), 100)
      stopifnot("The report was cut short." = length(grepRaw("</html>", ending)) > 0)
    }
    made <- move_results(draft, folder)
  })
  stale <- setdiff(intersect(result_files, list.files(folder)), made)
  warn_if(
    length(stale) > 0, "stale", "The folder still has {name_some(stale)} from an earlier run.",
    i = "Remove what does not belong to these results."
  )
  raise_message("written", "Wrote {name_some(made, Inf)} into {.val {folder}}.")
}

result_files <- c(
  "quality.csv", "subjects.csv", "conditions.csv", "differences.csv", "groups.csv", "contents.csv",
  "methods.csv", "report.html"
)

check_folder <- function(folder, inputs, overwrite) {
  remedy <- "Name another folder with {.code --out}."
  is_unusable <- !nzchar(folder) || utils::file_test("-f", folder)
  refuse_if(is_unusable, "file", "{.val {folder}} is no folder.", i = remedy, call = NULL)
  there <- Filter(file.exists, file.path(folder, result_files))
  read <- there[normalizePath(there) %in% normalizePath(inputs, mustWork = FALSE)]
  problem <- "The results would replace {name_some(read)}, which holds the votes."
  refuse_if(length(read) > 0, "exists", problem, i = remedy, call = NULL)
  refuse_if(
    length(there) > 0 && !overwrite, "exists",
    "The folder {.val {folder}} has {name_some(basename(there))} already.",
    i = "Replace the results with {.code --overwrite}.", i = remedy, call = NULL
  )
}

tables_of <- function(findings) {
  if (is_fit_by(findings$fit)) {
    parts <- lapply(findings$parts, tables_of)
    return(lapply(rlang::set_names(unique(unlist(lapply(parts, names)))), function(name) {
      stack_parts(findings$fit, lapply(parts, `[[`, name))
    }))
  }
  groups <- Map(names(findings$groups), findings$groups, f = function(column, table) {
    tibble::tibble(by = column, group = as_labels(table[[column]]), table[group_figures])
  })
  Filter(Negate(is.null), list(
    quality = findings$scores, subjects = findings$panel, conditions = findings$ranking,
    differences = findings$pairs %||% findings$gaps, groups = do.call(rbind, unname(groups)),
    contents = findings$ambiguity, methods = findings$comparison
  ))
}

write_tables <- function(tables, folder, spreadsheet) {
  for (name in names(tables)) {
    write_table(tables[[name]], file.path(folder, paste0(name, ".csv")), spreadsheet)
  }
  labels <- unique(unlist(lapply(tables, function(table) {
    c(names(table), lapply(Filter(is_text_column, as.list(table)), as.character))
  })))
  formulas <- labels[looks_like_formula(labels)]
  warn_if(
    !spreadsheet && length(formulas) > 0, "formula",
    "A spreadsheet would run {count_and_name(formulas, 'label')} in the tables as a formula.",
    i = "To open them in one, write them with {.code --spreadsheet}."
  )
}

# The old results are first set aside, and come back unless all new ones are in place.
move_results <- function(draft, folder) {
  made <- list.files(draft)
  move <- function(names, from, to) {
    suppressWarnings(file.rename(file.path(from, names), file.path(to, names)))
  }
  dir.create(aside <- file.path(draft, "old"))
  old <- made[utils::file_test("-f", file.path(folder, made))]
  placed <- FALSE
  on.exit(if (!all(placed)) {
    move(made[placed], folder, draft)
    move(list.files(aside), aside, folder)
  })
  if (all(move(old, folder, aside))) {
    placed <- move(made, draft, folder)
  }
  stopifnot("A file could not be replaced." = all(placed))
  made
}
