# Numbers in a wide table that are no votes, told by their values: statistics of the others, serial
# numbers, and figures on another scale. The functions take columns; transpose for rows.

# `tags` are given for columns, where a numbered family is beyond suspicion.
are_derived <- function(values, tags, names) {
  n <- ncol(values)
  is_short <- is_short_summary_name(sub("[.][0-9]+$", "", names))
  is_related <- in_numbered_family(tags %||% names) | is_media_name(tags %||% names)
  derived <- rep(FALSE, n)
  if (all(is_short) || n < 2) {
    return(is_short & !is.null(tags))
  }
  core <- values[, !is_short, drop = FALSE]
  # A count may be out of date, so "N" is a name only among other letters.
  is_count <- name_keys(names) %in% c("num", "number", "mode") |
    (name_keys(names) == "n" & sum(nchar(names) == 1) < 3) | (is_short & grepl("[ _]", names))
  # Few columns have a short name, but a table may have thousands in all.
  for (column in utils::head(which(is_short), 50)) {
    derived[column] <- is_count[column] || is_short_summary(values[, column], names[column], core)
  }
  edges <- unique(c(utils::tail(which(!derived), 8), utils::head(which(!derived), 8)))
  suspects <- edges[!is_related[edges]]
  scale <- typical_range(values[, !derived, drop = FALSE])
  is_odd <- function(column) {
    (!is.null(tags) && is_serial(values[, column])) || is_off_scale(values[, column], scale)
  }
  derived[suspects] <- vapply(suspects, is_odd, NA)
  derived[!derived] <- are_fractions(values[, !derived, drop = FALSE]) & !is_related[!derived]
  for (order in list(seq_len(n), rev(seq_len(n)))) {
    kept <- order[!derived[order]]
    derived[kept] <- are_closing_statistics(values[, kept, drop = FALSE]) & !is_related[kept]
  }
  derived & !all(derived)
}

# "SD", "N" or "Max" could also be a person or a condition.
is_short_summary <- function(x, name, others) {
  statistics <- row_statistics(others)
  if (name_keys(name) %in% c("min", "max", "med", "range")) {
    statistics$med <- apply(others, 1, stats::median, na.rm = TRUE)
    statistics$range <- statistics$max - statistics$min
    return(agrees_with(x, statistics[[name_keys(name)]]))
  }
  known <- x[!is.na(x)]
  is_fraction <- known != round(known)
  any(
    vapply(statistics, agrees_with, NA, x = x),
    length(unique(known)) <= 1,
    all(others == round(others), na.rm = TRUE) & any(is_fraction),
    is_off_scale(x, typical_range(others)),
    # A spread is small beside the range of the votes.
    any(is_fraction) & all(known < diff(typical_range(others)) / 2),
    nrow(others) < 3
  )
}

row_statistics <- function(values) {
  n <- rowSums(!is.na(values))
  mean <- rowMeans(values, na.rm = TRUE)
  squares <- rowSums((values - mean)^2, na.rm = TRUE)
  sd <- sqrt(squares / (n - 1))
  largest <- function(values) {
    values[is.na(values)] <- -Inf
    values[cbind(seq_along(n), max.col(values, "first"))]
  }
  list(
    mean = mean, sd = sd, population_sd = sqrt(squares / n), variance = sd^2, se = sd / sqrt(n),
    normal_ci = 1.96 * sd / sqrt(n), t_ci = stats::qt(0.975, pmax(n - 1, 1)) * sd / sqrt(n),
    n = n, sum = mean * n, min = -largest(-values), max = largest(values)
  )
}

# Equal as far as `x` was rounded.
agrees_with <- function(x, statistic) {
  both <- is.finite(x) & is.finite(statistic)
  x <- x[both]
  digits <- Find(function(digits) all(abs(x - round(x, digits)) < 1e-9), 1:2) %||% 3
  any(both) && all(abs(x - statistic[both]) <= 0.51 * 10^-digits)
}

# The last few columns may be statistics of those before them, whatever they are called.
are_closing_statistics <- function(values) {
  n <- ncol(values)
  closing <- rep(FALSE, n)
  values <- values[utils::head(order(is.na(values[, n])), 25), , drop = FALSE]
  for (count in seq_len(max(min(6, n - 2), 0))) {
    last <- seq(n - count + 1, n)
    if (all(values[, last[1]] %% 1 == 0, na.rm = TRUE)) next
    statistics <- row_statistics(values[, -last, drop = FALSE])
    matches <- function(column, among) {
      x <- values[, column]
      sum(!is.na(x)) >= 2 && any(x != round(x), na.rm = TRUE) &&
        any(vapply(statistics[among], agrees_with, NA, x = x))
    }
    if (matches(last[1], c("mean", if (nrow(values) > 3) "sd"))) {
      closing[last] <- vapply(last, matches, NA, among = 1:7)
    }
  }
  closing
}

# Mostly fractions, where most columns have none. A vote of 3.5 is no such sign.
are_fractions <- function(values) {
  share <- colMeans(values * 2 != round(values * 2), na.rm = TRUE)
  is_whole <- colSums(values != round(values), na.rm = TRUE) == 0
  !is.na(share) & share >= 0.5 & sum(is_whole) >= 2 & mean(is_whole) >= 0.5 &
    (nrow(values) >= 4 | seq_along(share) > max(which(is_whole), 0))
}

is_serial <- function(x) {
  length(x) > 5 && !anyNA(x) && all(diff(x) > 0, x == round(x), mean(diff(x) == 1) > 0.5)
}

# The range of the columns whose size is like that of most.
typical_range <- function(values) {
  values <- values[, colSums(!is.na(values)) > 0, drop = FALSE]
  if (ncol(values) == 0) {
    return(c(-Inf, Inf))
  }
  values <- values[, unique(round(seq(1, ncol(values), length.out = 200))), drop = FALSE]
  sizes <- apply(abs(values), 2, max, na.rm = TRUE)
  typical <- sort(sizes)[ceiling(length(sizes) / 2)]
  range(values[, sizes <= 2 * typical], na.rm = TRUE)
}

# Mostly far beyond `scale`. A column of codes for no vote stays, to be warned of.
is_off_scale <- function(x, scale) {
  x <- x[!is.na(x) & !x %in% no_vote_codes]
  top <- max(abs(scale))
  limit <- if (top <= 10 && top > 0) max(2 * top, 10) else max(2 * top, 100)
  length(x) > 0 && mean(abs(x) > limit) >= 0.5 && (sum(abs(x) > limit) > 1 || length(x) == 1)
}
