webmushra_conditions <- c("ratingstimulus", "ratingnonreference")

# The names that labs give to their columns. For each role the likeliest names come first, and a
# later group counts only where no column has a name from an earlier one.
usual_names <- list(
  subject = list(
    c(
      "subject", "subj", "user", "observer", "listener", "rater", "judge", "worker", "tester",
      "participant", "viewer", "assessor", "annotator", "evaluator", "respondent", "panelist",
      "panellist", "voter", "reviewer", "turker", "prolificpid"
    ),
    c("sub", "sbj", "obs", "person", "pid", "uid", "sessionuuid"),
    c("email", "emailaddress", "yourname", "session")
  ),
  stimulus = list(
    c(
      "stimulus", "stimuli", "stim", "pvs", "file", "video", "clip", "wav", "image", "audio",
      "sample", "utterance", "utt", "picture", "img", "vid"
    ),
    c("sequence", "seq", "distorted", "recording", "sound", "media", "movie", "url", "path")
  ),
  score = list(
    c("score", "rating", "vote", "opinion", "opinionscore", "grade", "judgement", "judgment"),
    c(
      "acr", "dcr", "os", "quality", "response", "answer", "value", "rate", "choice", "result",
      "likert"
    ),
    c("mos", "dmos", "meanscore", "meanrating", "meanopinionscore", "averagescore", "avgscore")
  ),
  content = list(
    c("content", "src"),
    c(
      "source", "scene", "sentence", "item", "excerpt", "programme", "reference", "ref", "original",
      outer(c("src", "source", "ref", "reference"), c("video", "clip", "image", "img"), paste0)
    )
  ),
  condition = list(
    c("condition", "hrc", "cond", webmushra_conditions),
    c("system", "sys"),
    c("codec", "algorithm", "method", "model", "treatment", "variant")
  ),
  is_reference = list(c("isreference", "isref", "hiddenreference", "hiddenref", "reference", "ref"))
)

# Words that make a name longer without changing what it names: "Tester_id", "Input.audio_url".
name_suffixes <- c(
  "id", "ids", "name", "no", "nr", "num", "number", "idx", "index", "code", "label", "key", "uuid",
  "url", "path", "file", "value"
)
name_prefixes <- c("input", "answer", "id", "name", "test", "raw", "the")

# A name that starts with one of these is about something else than its last word says.
name_qualifiers <- c(
  "n", "num", "number", "count", "total", "is", "has", "mean", "avg", "average", "median", "std",
  "sd", "min", "max", "predicted", "pred", "objective", "z", "operating", "gold", "previous",
  "confidence", "certainty", "difficulty", "familiarity", "trust", "model", "psnr", "ssim", "vmaf",
  "lpips", "pesq", "polqa", "visqol", "stoi"
)

# Each name in lower case, with single spaces between its words and without remarks in brackets.
spaced_names <- function(names) {
  names <- gsub("\\([^)]*\\)|\\[[^]]*\\]", " ", substr(names, 1, 200), perl = TRUE)
  names <- sub("^# ?(?=(?i)votes|ratings|scores)", "number ", names, perl = TRUE)
  names <- tolower(gsub("([a-z](?=[A-Z])|[A-Z](?=[A-Z][a-z]{2}))", "\\1 ", names, perl = TRUE))
  gsub("^ | $", "", gsub("[^\\p{L}\\p{N}]+", " ", names, perl = TRUE), perl = TRUE)
}

name_words <- function(names) {
  strsplit(spaced_names(names), " ", fixed = TRUE)
}

name_keys <- function(names) {
  gsub(" ", "", spaced_names(names), fixed = TRUE)
}

# How well each name fits each role, as a matrix of names by roles: 1 is best, `NA` is not at all.
# A name that only ends in a usual one, such as "quality_score", has the rank 1.5.
rank_names <- function(names) {
  # The thousands of names in a wide table mostly differ only in their numbers.
  shapes <- index_values(gsub("[0-9]+", "0", names, perl = TRUE))
  rank_distinct_names(shapes$values)[shapes$index, , drop = FALSE]
}

rank_distinct_names <- function(names) {
  words <- name_words(names)
  keys <- vapply(words, paste, "", collapse = "")
  stems <- name_stems(keys)
  heads <- vapply(words, head_word, "")
  heads[endsWith(tolower(names), ".wav")] <- ""
  ranks <- matrix(NA_real_, length(names), length(vote_roles), dimnames = list(NULL, vote_roles))
  for (role in vote_roles) {
    groups <- usual_names[[role]]
    for (rank in rev(seq_along(groups))) {
      ranks[row(stems)[stems %in% groups[[rank]]], role] <- rank
    }
    if (role %in% required_roles) {
      ranks[is.na(ranks[, role]) & heads %in% groups[[1]], role] <- 1.5
    }
  }
  is_label <- grepl("(ids?|no|nr|num|number|idx|index|name|label|key|file)$", keys, perl = TRUE)
  ranks[is_label, "score"] <- NA
  ranks[!is.na(ranks[, "content"]) | keys == "ratingstimulus", "stimulus"] <- NA
  ranks
}

# Each key as it is, and without a prefix, up to two suffixes and a plural, as a matrix.
name_stems <- function(keys) {
  without <- function(stems, before, words, after) {
    pattern <- paste0(before, "(", paste(words, collapse = "|"), ")", after)
    sub(pattern, "", stems, perl = TRUE)
  }
  stems <- c(keys, without(keys, "^", name_prefixes, ""))
  shorter <- without(stems, "(?<=..)", name_suffixes, "$")
  stems <- c(stems, shorter, without(shorter, "(?<=..)", name_suffixes, "$"))
  matrix(c(stems, sub("s$", "", stems, perl = TRUE)), length(keys))
}

name_ranks <- function(names, role) {
  unname(rank_names(names)[, role])
}

# The word that says what a short name is about: "score" in "quality_score".
head_word <- function(words) {
  while (length(words) > 1 && words[length(words)] %in% setdiff(name_suffixes, "file")) {
    words <- words[-length(words)]
  }
  is_plain <- sum(words != "non") %in% 2:3 &&
    !words[1] %in% c(name_qualifiers, "src", "source", "ref")
  if (is_plain) words[length(words)] else ""
}

# "slider.response", "Answer.naturalness", "score1": a score only where no name is a usual one.
hints_at_score <- function(names) {
  hints <- c(usual_names$score[[1]], "acr", "quality", "response", "answer", "naturalness")
  first <- sub(" .*", "", spaced_names(names))
  last <- gsub("^.* |[0-9]+$", "", spaced_names(names))
  !first %in% name_qualifiers & (first == "answer" | last %in% hints)
}
