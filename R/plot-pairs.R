#' @rdname plot-conditions
#' @export
autoplot.opinionscores_pairs <- function(object, type = NULL, sort = TRUE, ...) {
  check_no_dots(...)
  check_flag(sort)
  check_plot_table(object, c("first", "second", "estimate", "conf.low", "conf.high", "p.value"))
  conf.level <- plot_setting(object, "conf.level")
  by <- if (identical(plot_setting(object, "by"), "stimulus")) "stimulus" else "condition"
  test <- describe_test(plot_setting(object, "adjust"), conf.level)
  pairs <- new_table(as.list(object))
  pairs[c("first", "second")] <- lapply(pairs[c("first", "second")], as.character)
  labels <- unique(as.vector(rbind(pairs$first, pairs$second)))
  is_dense <- nrow(pairs) > max(length(labels), min(choose(length(labels), 2) / 2, most_named_rows))
  type <- type %||% if (is_dense) "matrix" else "differences"
  check_choice(type, c("matrix", "differences"))
  pairs$gain <- merit(pairs$estimate, object)
  # 1 where the first is better, -1 where it is worse, 0 where they do not differ, or NA.
  pairs$verdict <- sign(pairs$gain) * (pairs$p.value < 1 - conf.level)
  worse <- opposite_of(better_of(object))
  words <- paste0(c("better (", "worse ("), c(better_of(object), worse), ")")
  if (type == "matrix") {
    plot_pair_matrix(pairs, labels, by, test, sort, paste("Row is", words))
  } else {
    plot_differences(pairs, by, test, sort, capitalise(words), object)
  }
}

describe_test <- function(adjust, conf.level) {
  names <- c(
    holm = "Holm", hochberg = "Hochberg", hommel = "Hommel", bonferroni = "Bonferroni",
    BH = "Benjamini-Hochberg", fdr = "Benjamini-Hochberg", BY = "Benjamini-Yekutieli"
  )
  paste0(
    "Pairs differ at p < ", format(1 - conf.level, digits = 6, scientific = FALSE), ", ",
    if (adjust == "none") "unadjusted." else paste0("with the ", names[[adjust]], " adjustment.")
  )
}

# `words` are those for better and for worse.
verdict_status <- function(verdict, words) {
  labels <- c(words[1], "Not significant", words[2], "Not testable")
  factor(match(verdict, c(1, 0, -1, NA)), 1:4, labels)
}

plot_differences <- function(pairs, by, test, sort, words, table) {
  pairs$status <- verdict_status(pairs$verdict, words)
  baseline <- length(unique(pairs$second)) == 1
  if (baseline) {
    names <- pairs$first
    title <- paste("Difference from", shorten_labels(pairs$second[1], 24))
  } else {
    names <- name_pairs(pairs$first, "vs", pairs$second, 24)
    title <- "Difference"
  }
  pairs$row <- place_rows(pairs$gain, names, sort)
  colours <- plot_colours[c("blue", "grey", "vermilion", "black")]
  plot_intervals(pairs, title_of_intervals(table, title), zero = 0) +
    scale_status(pairs$status, colours, c(16, 1, 15, 4)) +
    axis_of_rows(
      names, pairs$row, if (baseline) capitalise(by) else "First less second",
      title_of_order("Pairs", "by difference", sort), width = if (baseline) 32 else 60
    ) +
    caption_of(
      test, "The confidence intervals are not adjusted.", describe_gaps(pairs, pairs$row, "pair")
    )
}

plot_pair_matrix <- function(pairs, labels, by, test, sort, words) {
  score <- scores_from_pairs(match(pairs$first, labels), match(pairs$second, labels), pairs$gain)
  many <- title_of_order(if (by == "stimulus") "Stimuli" else "Conditions", "by quality", sort)
  side <- function(items) grid_side(items, score[match(items, labels)], sort, NULL, many, labels)
  down <- side(c(pairs$first, pairs$second))
  status <- verdict_status(c(pairs$verdict, -pairs$verdict), words)
  most_common <- function(cell) {
    counts <- matrix(tabulate(cell + max(cell) * (as.integer(status) - 1), 4 * max(cell)), ncol = 4)
    common <- max.col(counts, "first")
    # A tie between higher and lower, as on the diagonal of pooled cells, is not significant.
    common[common == 1 & counts[, 1] == counts[, 3]] <- 2
    list(status = factor(common, 1:4, levels(status)))
  }
  fills <- c(plot_colours[["blue"]], "grey88", plot_colours[["orange"]], "grey10")
  plot_cells(list(first = down, second = side(c(pairs$second, pairs$first))), most_common, 24) +
    ggplot2::scale_fill_manual(values = stats::setNames(fills, levels(status))) +
    labs(fill = NULL) +
    caption_of(test, if (down$size > 1) {
      sprintf("A cell is the most common verdict of %1$d rows by %1$d columns.", down$size)
    })
}

# The table holds only differences, perhaps of a few pairs. Walking from pair to pair gives back the
# scores, up to a constant for each linked group, and so the order of the ranking.
scores_from_pairs <- function(first, second, difference) {
  score <- group <- rep(NA_real_, max(first, second))
  step <- c(-difference, difference)
  from <- c(first, second)[!is.na(step)]
  to <- c(second, first)[!is.na(step)]
  step <- step[!is.na(step)]
  while (anyNA(score[from])) {
    start <- from[is.na(score[from])][1]
    score[start] <- 0
    while (any(onward <- !is.na(score[from]) & is.na(score[to]))) {
      score[to[onward]] <- score[from[onward]] + step[onward]
    }
    group[is.na(group) & !is.na(score)] <- start
  }
  score - stats::ave(score, group)
}
