# What the names in a table say about its columns and rows, beyond the roles in votes-names.R.

summary_words <- c(
  "mos", "dmos", "cmos", "zmos", "mean", "means", "avg", "average", "averages", "median", "std",
  "stdev", "stddev", "stdv", "dstd", "stderr", "deviation", "variance", "confidence", "total",
  "totals", "sum", "count", "correlation", "corr", "pcc", "plcc", "srocc", "rmse", "kurtosis",
  "skewness", "bias", "inconsistency", "minimum", "maximum", "iqr", "quartile", "percentile"
)

# These are also names and initials of people, and names of conditions.
short_summary_words <- c(
  "sd", "se", "sem", "sos", "ci", "conf", "dev", "n", "var", "num", "number", "error", "min", "max",
  "med", "mode", "range"
)

# Settings of the processing, which make another stimulus of the same content.
setting_words <- c(
  "codec", "bitrate", "kbps", "mbps", "resolution", "height", "fps", "framerate", "qp", "crf",
  "bpp", "plr", "loss", "delay", "snr", "level", "distortion"
)

detail_words <- c(
  setting_words,
  "id", "no", "nr", "index", "idx", "row", "order", "position", "trial", "session", "block", "run",
  "repetition", "rep", "round", "experiment", "exp", "test", "study", "lab", "site", "group",
  "batch", "playlist", "set", "date", "time", "timestamp", "duration", "length", "rt", "progress",
  "finished", "status", "latitude", "longitude", "seed", "page", "points", "age", "gender", "sex",
  "vision", "acuity", "hearing", "experience", "expertise", "device", "display", "distance",
  "consent", "comment", "comments", "notes", "remarks", "rejected", "excluded", "outlier", "scale",
  "rate", "width", "frames", "size", "type", "category", "version", "si", "ti", "rank", "name",
  "glasses", "education", "native", "headphones", "stalls", "replays", "training", "practice",
  "attention", "expected", "rounded", "psnr", "ssim", "vmaf", "pesq", "polqa", "location",
  "recorded", "recaptcha", "birth", "year", "approvals", "list", "counterbalance"
)

filler_words <- c(
  "score", "scores", "rating", "ratings", "vote", "votes", "opinion", "value", "of", "to", "the",
  "per", "in", "all", "overall", "grand", "raw", "valid", "diff", "differential", "lower", "upper",
  "low", "high", "interval", "standard", "st", "int", "subject", "subjects", "subj", "viewers",
  "observers", "listeners", "raters", "s", "p", "z", "ms", "what", "is", "your", "how", "are",
  "you", "years", "seconds", "start", "end", "last", "response", "bit", "frame", "packet", "target",
  "video", "file", "point", "check", "choice"
)

# Whether each name has some of `words`, and otherwise only fillers.
is_made_of <- function(names, words, also = NULL) {
  fits <- logical(length(names))
  names <- gsub("(?<![0-9])9[059](?![0-9]) ?%?", " ", names, perl = TRUE)
  # Labels come by the hundred thousand, and most can be ruled out before they are split.
  is_near <- grepl(paste(c("(?i)^#", words), collapse = "|"), names, perl = TRUE) &
    !grepl("^[^(]*[0-9]", names, perl = TRUE)
  known <- c(words, also, filler_words)
  fits[is_near] <- map_distinct(names[is_near], function(names) {
    vapply(name_words(names), function(parts) any(parts %in% words) && all(parts %in% known), NA)
  })
  fits
}

is_summary_name <- function(names) {
  is_made_of(names, summary_words, short_summary_words)
}

is_short_summary_name <- function(names) {
  is_made_of(names, short_summary_words) & !grepl("(?i)^n ?9[059]$", names, perl = TRUE)
}

is_detail_name <- function(names) {
  (is_made_of(names, detail_words, short_summary_words) & !grepl("^[^(]*[0-9]", names)) |
    grepl("(?i)^(#$|how old|unnamed: 0$)", names, perl = TRUE) | is_logged_name(names)
}

# What the tools of surveys and crowds log beside each answer, and so under a numbered name: the
# timers and display orders of Qualtrics, and how often a clip was played.
is_logged_name <- function(names) {
  logs <- c(
    "(first|last)[ ._]click$", "page[ ._]submit$", "(click|play)[ ._]?count", "(?-i:_DO_)",
    "(^|[ ._])(n|num)[ ._](play|finish)(s|ed)?([ ._]|$)", "(time|duration|delay)inseconds$",
    "^maxassignments$"
  )
  grepl(paste0("(?i)", paste(logs, collapse = "|")), names, perl = TRUE)
}

# "MOS lab A" among columns that are called otherwise.
mentions_summary <- function(names) {
  spaced <- gsub("([a-z])([A-Z])", "\\1 \\2", names, perl = TRUE)
  pattern <- "(?i)(?<![a-z])(d?mos|d?std|stdd?ev|correlation)(?![a-z])"
  mentions <- grepl(pattern, spaced, perl = TRUE) & !is_media_name(names)
  mentions & sum(mentions & !is_summary_name(names)) < length(names) / 2
}

is_media_name <- function(names) {
  extensions <- c(
    "wav", "flac", "mp3", "ogg", "opus", "aac", "m4a", "pcm", "yuv", "y4m", "avi", "mp4", "mkv",
    "mov", "webm", "mpg", "ts", "264", "265", "png", "jpe?g", "bmp", "tiff?", "webp", "ply", "obj"
  )
  pattern <- paste0("(?i)(?<![0-9]\\.|^[0-9])\\.(", paste(extensions, collapse = "|"), ")\\b")
  grepl(pattern, names, perl = TRUE) & grepl("[[:alpha:]]", names)
}

# "Subject 3" or "clip_07": a usual name of one of `roles`, then a number.
is_numbered_as <- function(names, roles) {
  words <- unlist(lapply(usual_names[roles], `[[`, 1))
  pattern <- paste0("(?i)(?<![a-z])(", paste(words, collapse = "|"), ")[ _#.-]*[0-9]")
  grepl(pattern, names, perl = TRUE)
}

# Whether each name is wholly a usual name of one of `roles`.
is_role_name <- function(names, roles) {
  ranks <- rank_names(names)[, roles, drop = FALSE]
  rowSums(ranks != 1.5, na.rm = TRUE) > 0
}

# Kinds of name, as patterns for the whole name in lower case and without spaces.
name_patterns <- c(
  # A column of votes on the hidden reference has these too.
  reference = "(hidden)?(ref|reference|original|source|src)|.*anchor.*",
  repetition = "(r|rep|repeat|repetition|run|round|take|session|day|pass|trial|block)(id|no)?\\d*",
  panel = paste0(
    "(lab|laboratory|site|panel|test|experiment|exp|study|cohort|country|dataset|database)",
    "(id|no|nr|name|number)?"
  ),
  mos = "d?mos",
  row_id = "(response|submission)?id|no|nr|index|name|fullname|v1|",
  of_form = "timestamp|responseid|completiontime",
  left_out_flag = "(is)?(training|practice|dummy|warmup|preview|rejected)(trial)?",
  done_flag = "(is)?(finished|completed?|approved)"
)

is_named_as <- function(names, kind) {
  grepl(paste0("^(", name_patterns[[kind]], ")$"), name_keys(names), perl = TRUE)
}

# Whether each name has one of `words` among its own, be it with a number.
has_word <- function(names, words) {
  grepl(paste0("\\b(", paste(words, collapse = "|"), ")s?[0-9]*\\b"), spaced_names(names))
}

# When or in what order a vote was given.
is_occasion_name <- function(names) {
  words <- c(
    "rep", "repeat", "repetition", "replicate", "replication", "retest", "run", "round", "take",
    "session", "day", "week", "pass", "trial", "block", "order", "position", "presentation", "half",
    "part", "phase", "playlist", "list", "date", "time", "timestamp", "first", "second", "third",
    "before", "after", "assignment", "hit", "page", "training", "practice", "attempt",
    "visit", "occasion", "sitting"
  )
  is_named_as(names, "repetition") | grepl("[0-9][-/:.][0-9]+[-/:.][0-9]", names) |
    (has_word(names, words) & !is_question_name(names))
}

question_words <- c("question", "attribute", "dimension", "aspect", "criterion")

is_question_name <- function(names) {
  has_word(names, c(question_words, "scale", "type", "screen", "display", "device"))
}

# Columns whose names differ in one number or last letter, as positions in the order of that.
numbered_families <- function(names) {
  lettered <- grep("^[^0-9]+[_.][a-zA-Z]$", names, perl = TRUE)
  letter <- match(tolower(substring(names[lettered], nchar(names[lettered]))), letters)
  names[lettered] <- paste0(sub(".$", "", names[lettered]), letter)
  form <- "^(.*?)([0-9]+)([^0-9]*)$"
  numbered <- grep(form, names, perl = TRUE)
  number <- as.numeric(sub(form, "\\2", names[numbered], perl = TRUE))
  stem <- sub(form, "\\1#\\3", names[numbered], perl = TRUE)
  families <- split(stats::setNames(numbered, number)[order(number)], stem[order(number)])
  families[lengths(families) > 1]
}

# "S1", "S2", ...: names that differ only in their numbers, and make up most of `names`.
in_numbered_family <- function(names) {
  stems <- gsub("[0-9]+", "#", names, perl = TRUE)
  stems[!grepl("[0-9]", names)] <- NA
  sizes <- tabulate(match(stems, stems, incomparables = NA), length(stems))
  stems %in% stems[sizes >= max(2, length(names) / 2)]
}
