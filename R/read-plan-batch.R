# Tables with several votes in a row that are not wide: the batches of crowd tools, lists in cells,
# and paired comparisons, which are no votes at all.

# Each way to pair numbered columns of stimuli with as many numbered columns of scores.
find_batches <- function(columns, request) {
  families <- numbered_families(names(columns))
  if (length(families) < 2 || length(families) > 200) {
    return(NULL)
  }
  cells <- lapply(families, function(family) {
    x <- as_labels(unlist(lapply(columns[family], utils::head, 200), use.names = FALSE))
    x[!says_no_vote(x, request)]
  })
  share <- function(test) vapply(cells, function(x) sum(test(x)) / max(length(x), 1), 0)
  is_scored <- share(function(x) !is.na(cell_scores(x, request$answers))) > 0.5
  stems <- gsub("#", "", names(families), fixed = TRUE)
  is_thing <- !is.na(name_ranks(stems, "stimulus")) | startsWith(stems, "Input.")
  is_media <- share(is_media_name) > 0.5
  has_answers <- any(is_scored & (hints_at_score(stems) | is_role_name(stems, "score")))
  is_thing <- is_thing | (has_answers & !any(is_thing) & is_role_name(stems, "condition"))
  is_stimulus <- is_media | (!any(is_media) & is_thing & (!is_scored | has_answers) &
                               lengths(cells) > 0)
  is_score <- is_scored & !is_stimulus & !is_thing & !is_logged_name(stems) &
    !has_word(stems, c("time", "rt", "duration", "play", "count", "order", "id"))
  pairs <- expand.grid(stimulus = which(is_stimulus), score = which(is_score))
  found <- Map(pair_up, families[pairs$stimulus], families[pairs$score], is_media[pairs$stimulus])
  sizes <- vapply(found, function(batch) length(batch$score), 0)
  is_hint <- !vapply(lapply(found, attr, "is_hint"), is.null, NA)
  # Beside a sure pairing, the few answers of the training are no rival.
  unname(found[sizes > is_hint * max(sizes[!is_hint], 0) / 2])
}

# Clips may be counted from 1 and answers from 0, or a clip for training may have no answer. Such
# numbers are only a hint of how the columns pair up.
pair_up <- function(stimulus, score, is_media) {
  if (identical(names(stimulus), names(score))) {
    return(list(stimulus = stimulus, score = score))
  }
  if (all(names(score) %in% names(stimulus))) stimulus <- stimulus[names(score)]
  if (is_media && length(stimulus) == length(score)) {
    structure(list(stimulus = stimulus, score = score), is_hint = TRUE)
  }
}

# The positions of the columns that pair up, by role, or `NULL` if the table is no batch.
choose_batch <- function(columns, request) {
  origin <- request$origin
  found <- if (request$layout %in% c("auto", "batch")) find_batches(columns, request)
  if (length(found) == 0 && request$layout != "batch") {
    return(NULL)
  }
  chosen <- lapply(choose_roles(columns, request$selections, origin, TRUE), match, names(columns))
  given <- chosen[intersect(c("stimulus", "score"), names(chosen))]
  if (request$layout == "auto" && any(lengths(given) == 1)) {
    return(NULL)
  }
  found <- Filter(function(batch) all(unlist(Map(setequal, batch[names(given)], given))), found)
  is_sure <- identical(lapply(found, attr, "is_hint"), list(NULL))
  batch <- if (length(given) == 2) given else if (is_sure) found[[1]]
  size <- length(batch$score)
  if (size == 0 || length(batch$stimulus) != size) {
    raise_ambiguous(
      "Each row has several stimuli, but which columns pair up is not clear. The numbered ones are
       {name_some(names(numbered_families(names(columns))), 8)}.",
      "Give as many columns in {.arg stimulus} as in {.arg score}, in the same order.", origin,
      flat_map(found, function(batch) {
        lead <- paste("For", name_some(names(columns)[c(batch$stimulus[1], batch$score[1])]))
        suggest(lead, layout = '"batch"', vapply(batch, positions_as_code, ""), rank = "guess")
      })
    )
  }
  traits <- chosen[names(chosen) %in% optional_roles]
  batch[names(traits)[lengths(traits) == size]] <- traits[lengths(traits) == size]
  share_content(batch, names(columns), chosen)
}

# Where a row has one content in several systems, the stimulus is both together.
share_content <- function(batch, names, chosen) {
  is_content <- is_role_name(names, "content") | has_word(names, c("passage", "segment", "prompt"))
  single <- setdiff(which(is_content), unlist(numbered_families(names)))
  content <- names[chosen$content %||% single]
  is_system <- is_role_name(gsub("[0-9]+|[_.][a-zA-Z]$", "", names[batch$stimulus[1]]), "condition")
  if (!is.null(chosen$stimulus) || !is_system || length(content) != 1) {
    return(batch)
  }
  batch <- c(list(condition = batch$stimulus), batch[!names(batch) %in% c("stimulus", "condition")])
  structure(batch, content = content)
}

# A row for each of the `batch`'s pairs. Other families of that size pair up too.
unfold_batch <- function(table, batch) {
  size <- length(batch$score)
  others <- numbered_families(replace(names(table$columns), unlist(batch), ""))
  others <- others[lengths(others) == size]
  families <- c(batch, stats::setNames(others, gsub("[_. ]?#", "", names(others))))
  table <- spell_columns(table, TRUE)
  paired <- lapply(families, function(family) as.vector(do.call(rbind, table$columns[family])))
  table$columns <- table$columns[-unlist(families)]
  table <- keep_rows(table, rep(seq_along(table$rows), each = size))
  table$columns <- named_columns(c(paired, table$columns))
  drop_rows(table, which(paired[[1]] == "" & paired$score == ""))
}

# The columns of lists, such as "[4, 5]" or "4;5", if the scores are one of them.
find_lists <- function(columns, request) {
  listed <- "^[[(].*[])]$|^(-?[0-9.]+[;| ] ?)+-?[0-9.]+$|^(-?[0-9.]+, ?){2,}-?[0-9.]+$"
  could_list <- vapply(columns, function(x) is.character(x) && grepl("[][(,;| ]", x[1]), NA)
  is_list <- function(x) mean(grepl(listed, utils::head(x[x != ""], 200), perl = TRUE)) > 0.5
  lists <- Filter(function(name) is_list(columns[[name]]), names(columns)[could_list])
  chosen <- names_in_code(request$selections$score)
  ranks <- name_ranks(names(columns), "score")
  best <- names(columns)[which(ranks == min(ranks, 2, na.rm = TRUE))]
  if (any(lists %in% (chosen %||% best))) lists
}

# A row for each item of the `lists`. One of another length than the scores' stays as it is.
unfold_lists <- function(table, lists, request) {
  items <- lapply(table$columns[lists], function(x) {
    x <- gsub("^[[(] *|,? *[])]$", "", x, perl = TRUE)
    strsplit(x, if (any(grepl("[,;|]", x))) " *[,;|] *" else " +", perl = TRUE)
  })
  is_chosen <- lists %in% names_in_code(request$selections$score)
  score <- lists[order(!is_chosen, name_ranks(lists, "score"))[1]]
  sizes <- lengths(items[[score]])
  for (name in lists[is_role_name(lists, c("subject", "stimulus"))]) {
    odd <- table$rows[lengths(items[[name]]) != sizes]
    refuse_if(
      length(odd) > 0, "parse", "The lists differ in length in {name_places(odd, 'row')}.",
      i = "Give each score its label in {name_some(name)}.", call = request$origin$call
    )
  }
  items <- Filter(function(x) identical(lengths(x), sizes), items)
  table <- keep_rows(spell_columns(table, TRUE), rep(seq_along(sizes), sizes))
  table$columns[names(items)] <- lapply(items, function(x) gsub("^['\"]|['\"]$", "", unlist(x)))
  table
}

# A winner and a loser, or two sides and a column that says which won, and no plain score.
check_not_choices <- function(columns, request) {
  names <- spaced_names(names(columns))
  says_choice <- grepl("choice|chose|select|prefer|winner|better|pick|^(answer|response)$", names)
  if (!any(says_choice) || any(c("score", "stimulus") %in% names(request$selections))) {
    return(invisible())
  }
  outcome <- names(columns)[match(c("winner", "loser"), names)]
  pairs <- rbind(pair_side_names(names(columns)), if (!anyNA(outcome)) outcome)
  is_pair <- function(row) {
    labels <- unlist(columns[pairs[row, ]])
    is_choice <- function(x) length(setdiff(x, c("", labels))) <= 3
    # Numbers may be the votes of "rater 1" and "rater 2", unless they are called just "first".
    are_labels <- text_cell %in% cell_kinds(labels, request) | !grepl("[0-9]", pairs[row, 1])
    are_labels && any(vapply(columns[says_choice], is_choice, NA))
  }
  found <- Find(is_pair, seq_len(nrow(pairs)))
  has_score <- any(name_ranks(names(columns), "score") %in% c(1, 1.5) & !says_choice)
  if (!is.null(found) && !has_score) {
    raise_choices(paste("each row chooses between", name_some(pairs[found, ])), request$origin)
  }
}
