# sureal's datasets, once their JSON or Python has become lists.

# The `columns` of its votes, how to name the `place` of each, and `notes`.
unfold_sureal <- function(data, request) {
  origin <- request$origin
  videos <- records_in(data, "dis_videos", origin)
  check_some_votes(length(videos) > 0, origin)
  scores <- lapply(seq_along(videos), function(i) unfold_os(videos[[i]][["os"]], i, origin))
  check_os_agree(scores, origin)
  stimuli <- describe_videos(videos, records_in(data, "ref_videos", origin), origin)
  if (is_number(data[["ref_score"]])) {
    stimuli$ref_score <- rep(as.double(data[["ref_score"]]), length(videos))
  }
  video <- rep(seq_along(videos), vapply(scores, function(os) length(os$values), 0))
  subject <- unlist(lapply(scores, `[[`, "subjects"))
  is_numbered <- is.numeric(subject)
  columns <- c(
    list(
      subject = if (is_numbered) number_labels(subject, "subject", request) else subject,
      score = values_to_cells(do.call(c, lapply(scores, `[[`, "values")))
    ),
    lapply(stimuli, `[`, video)
  )
  place <- function(votes) {
    subjects <- encodeString(columns$subject[votes], quote = "\"")
    name_places(paste0("record ", video[votes], " of `dis_videos`, subject ", subjects))
  }
  notes <- c(
    "Read a dataset of sureal: each record of `dis_videos` is a stimulus, and `os` has its votes.",
    if (is_numbered) describe_numbering("subject", request)
  )
  list(columns = columns, place = place, notes = notes)
}

# The values of one `os`, repetitions written out, and the name or position of the subject of each.
unfold_os <- function(os, record, origin) {
  if (!is.list(os)) {
    problem <- "Record {record} of `dis_videos` has no list of votes in `os`."
    refuse(origin, "parse", problem, "Give each subject's vote: a mean score is not enough.")
  }
  if (any(grepl("\t", names(os), fixed = TRUE))) {
    raise_choices("the keys of `os` are pairs", origin)
  }
  if (anyDuplicated(names(os))) {
    problem <- "Record {record} of `dis_videos` names the subject
                {name_some(names(os)[anyDuplicated(names(os))])} twice."
    refuse(origin, "parse", problem, "Put repeated votes in a list.")
  }
  subjects <- if (is.null(names(os))) seq_along(os) else tidy_text(names(os))
  is_repeated <- vapply(os, function(x) is.list(x) && is.null(names(x)), NA)
  values <- unname(os)
  if (any(is_repeated)) {
    values[!is_repeated] <- lapply(values[!is_repeated], list)
    subjects <- rep(subjects, lengths(values))
    values <- do.call(c, values)
  }
  list(subjects = subjects, values = values, size = if (is.null(names(os))) length(os) else -1)
}

# In a list, only its position says whose a vote is.
check_os_agree <- function(scores, origin) {
  sizes <- vapply(scores, `[[`, 0, "size")
  filled <- which(sizes != 0)
  odd <- filled[sizes[filled] != sizes[filled[1]]]
  refuse_if(
    length(odd) > 0, "parse", "`os` has another length or form in {name_places(odd, 'record')} of
                               `dis_videos` than in record {filled[1]}.",
    i = "Give all lists a place for each subject, or make them all dictionaries by subject.",
    call = origin$call
  )
}

describe_videos <- function(videos, references, origin) {
  path <- field_cells(videos, "path")
  names <- list(shorten_paths(path), field_cells(videos, "asset_id"))
  stimuli <- list(stimulus = label_records(names, as.character(seq_along(videos))))
  content_id <- field_cells(videos, "content_id")
  if (length(references) > 0) {
    ids <- field_cells(references, "content_id")
    reference <- look_up(content_id, ids, "content_id", "ref_videos", origin)
    stimuli$content <- label_records(list(field_cells(references, "content_name")), ids)[reference]
    stimuli$is_reference <- path != "" & path == field_cells(references, "path")[reference]
  } else if (any(content_id != "")) {
    stimuli$content <- content_id
  }
  c(stimuli, records_to_columns(videos, origin, but = c("os", "path", "content_id")))
}
