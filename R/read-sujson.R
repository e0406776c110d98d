# suJSON, in which `trials` join `subjects` to `scores`, and these to `pvs`, `src` and `hrc`.

# As unfold_sureal(), with the `scale`. The argument `score` is `settled` here.
unfold_sujson <- function(data, request) {
  origin <- request$origin
  scores <- records_in(data, "scores", origin)
  links <- link_trials(records_in(data, "trials", origin), scores, origin)
  # A score for several stimuli compares them, and one without a trial is nobody's, such as a MOS.
  links <- lapply(links, `[`, links$pvs != list_cell)
  check_some_votes(length(links$score) > 0, origin)
  stimuli <- describe_pvs(data, origin)
  pvs <- look_up(links$pvs, stimuli$id, "pvs_id", "pvs", origin)
  questions <- field_cells(scores, "question_id")[links$score]
  question <- choose_question(questions, request)
  answers <- which(questions == question)
  records <- links$score[answers]
  details <- records_to_columns(scores, origin, but = c("id", "score", "pvs_id", "question_id"))
  columns <- c(
    list(subject = links$subject[answers], score = field_cells(scores, "score")[records]),
    lapply(stimuli[names(stimuli) != "id"], `[`, pvs[answers]),
    lapply(details, `[`, records)
  )
  place <- function(votes) paste(name_places(records[votes], "record"), "of `scores`")
  unused <- length(scores) - length(records)
  notes <- c(
    "Read suJSON: `pvs` has the stimuli, `src` the contents and `hrc` the conditions.",
    if (unused > 0) {
      describe_left_out(paste(count_of(unused, "score"), "of another question, or without a trial"))
    }
  )
  scale <- sujson_scale(data, question, origin)
  list(columns = columns, place = place, notes = notes, scale = scale, settled = "score")
}

# For each score of each trial: its position in `scores`, its subject and its pvs.
link_trials <- function(trials, scores, origin) {
  ids <- lapply(trials, function(trial) as.list(trial[["score_id"]]))
  trial <- rep(seq_along(trials), lengths(ids))
  ids <- values_to_cells(do.call(c, ids))
  score <- look_up(ids, field_cells(scores, "id"), "score_id", "scores", origin)
  refuse_if(
    anyDuplicated(score), "parse",
    "More than one trial has the score_id {name_some(ids[duplicated(score)])}.",
    i = "Give each trial scores of its own.", call = origin$call
  )
  pvs <- field_cells(scores, "pvs_id")[score]
  pvs[pvs == ""] <- field_cells(trials, "pvs_id")[trial][pvs == ""]
  list(score = score, subject = field_cells(trials, "subject_id")[trial], pvs = pvs)
}

describe_pvs <- function(data, origin) {
  pvs <- records_in(data, "pvs", origin)
  label <- function(records, fields) {
    names <- lapply(fields, function(field) shorten_paths(field_cells(records, field)))
    label_records(names, field_cells(records, "id"))
  }
  stimuli <- list(id = field_cells(pvs, "id"))
  stimuli$stimulus <- label(pvs, c("file_name", "path", "name"))
  for (table in c("src", "hrc")) {
    field <- paste0(table, "_id")
    ids <- field_cells(pvs, field)
    records <- records_in(data, table, origin)
    known <- ids != ""
    if (length(records) > 0) {
      found <- look_up(ids[known], field_cells(records, "id"), field, table, origin)
      ids[known] <- label(records, "name")[found]
    }
    stimuli[[c(src = "content", hrc = "condition")[[table]]]] <- if (any(known)) ids
  }
  stimuli
}

# Answers to different questions are not repetitions. `score` chooses one, as if it were a column.
choose_question <- function(questions, request) {
  ids <- unique(questions)
  names(ids) <- paste0("question_", ids)
  if (!is.null(request$selections$score)) {
    return(ids[[choose_columns(as.list(ids), request$selections$score, "score", request$origin)]])
  }
  if (length(ids) > 1) {
    raise_ambiguous_column("score", names(ids), request$origin)
  }
  ids[[1]]
}

sujson_scale <- function(data, question, origin) {
  record <- function(table, id) {
    records <- records_in(data, table, origin)
    records[match(id, field_cells(records, "id"))][[1]]
  }
  scale_id <- field_cells(list(record("questions", question)), "scale_id")
  range <- record("scales", scale_id)[["range"]]
  ends <- if (is.list(range)) list(range[["min"]], range[["max"]])
  if (length(ends) == 2 && all(vapply(ends, is_number, NA)) && ends[[1]] < ends[[2]]) {
    as.double(ends)
  }
}
