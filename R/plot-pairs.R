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
  type <- type %||% suitable_pair_plot(nrow(pairs), length(labels))
  check_choice(type, c("matrix", "differences"))
  pairs$gain <- merit(pairs$estimate, object)
  # 1 where the first is better, -1 where it is worse, 0 where they do not differ, or NA.
  pairs$verdict <- sign(pairs$gain) * (pairs$p.value < 1 - conf.level)
  words <- c("better (higher)", "worse (lower)")
  if (better_of(object) == "lower") {
    words <- c("better (lower)", "worse (higher)")
  }
  if (type == "matrix") {
    plot_pair_matrix(pairs, labels, by, test, sort, words)
  } else {
    plot_differences(pairs, by, test, sort, capitalise(words), object)
  }
}

#' @rdname plot-conditions
#' @export
plot.opinionscores_pairs <- function(x, ...) {
  draw_plot(autoplot(x, ...))
}

suitable_pair_plot <- function(pairs, labels) {
  dense <- pairs > min(choose(labels, 2) / 2, most_named_rows)
  if (pairs > labels && dense) "matrix" else "differences"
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

verdict_status <- function(verdict, words) {
  factor(match(verdict, c(1, 0, -1, NA)), 1:4, words)
}

plot_differences <- function(pairs, by, test, sort, words, table) {
  styles <- data.frame(
    status = c(words[1], "Not significant", words[2], "Not testable"),
    colour = unname(plot_colours[c("blue", "grey", "vermilion", "black")]), shape = c(16, 1, 15, 4)
  )
  pairs$status <- verdict_status(pairs$verdict, styles$status)
  baseline <- length(unique(pairs$second)) == 1
  if (baseline) {
    names <- pairs$first
    title <- paste("Difference from", shorten_labels(pairs$second[1], 24))
  } else {
    short <- matrix(shorten_labels(c(pairs$first, pairs$second), 24), ncol = 2)
    names <- paste(short[, 1], "vs", short[, 2])
    title <- "Difference"
  }
  pairs$row <- place_rows(pairs$gain, names, sort)
  mapping <- ggplot2::aes(.data$estimate, .data$row, colour = .data$status, shape = .data$status)
  ggplot2::ggplot(pairs, mapping) +
    layer_of_zero() +
    layers_of_intervals(nrow(pairs)) +
    scale_status(styles) +
    ggplot2::labs(x = title_of_intervals(table, title)) +
    theme_scores() +
    axis_of_rows(
      names, pairs$row, if (baseline) tools::toTitleCase(by) else "First less second",
      title_of_order("Pairs", "by difference", sort),
      width = if (baseline) 32 else 60
    ) +
    caption_of(
      test, "The confidence intervals are not adjusted.", describe_gaps(pairs, pairs$row, "pair")
    )
}

plot_pair_matrix <- function(pairs, labels, by, test, sort, words) {
  first <- match(pairs$first, labels)
  second <- match(pairs$second, labels)
  place <- place_rows(scores_from_pairs(first, second, pairs$gain), labels, sort)
  fills <- c(plot_colours[["blue"]], "grey88", plot_colours[["orange"]], "grey10")
  names(fills) <- c(
    paste("Row is", words[1]), "Not significant", paste("Row is", words[2]), "Not testable"
  )
  down <- pool_places(place[c(first, second)])
  across <- pool_places(place[c(second, first)])
  status <- verdict_status(c(pairs$verdict, -pairs$verdict), names(fills))
  key <- down$pool * most_cells + across$pool + 1
  n_keys <- most_cells^2
  counts <- matrix(tabulate(key + n_keys * (as.integer(status) - 1), 4 * n_keys), ncol = 4)
  shown <- which(!duplicated(key))
  # A tie between higher and lower, as on the diagonal of pooled cells, is not significant.
  counts <- counts[key[shown], , drop = FALSE]
  common <- max.col(counts, "first")
  common[common == 1 & counts[, 1] == counts[, 3]] <- 2
  own <- if (down$size == 1) labels else rep(NA_character_, length(labels))
  cells <- tibble::tibble(
    first = own[c(first, second)[shown]], second = own[c(second, first)[shown]],
    row = down$middle[shown], column = across$middle[shown],
    status = factor(common, 1:4, names(fills))
  )
  many <- title_of_order(if (by == "stimulus") "Stimuli" else "Conditions", "by quality", sort)
  ggplot2::ggplot(cells, ggplot2::aes(.data$column, .data$row, fill = .data$status)) +
    layer_of_cells(length(labels)) +
    ggplot2::scale_fill_manual(values = fills) +
    ggplot2::labs(fill = NULL) +
    theme_scores() +
    theme_cells() +
    axis_of_rows(labels, place, NULL, many, padding = 0, width = 24) +
    axis_of_rows(labels, place, NULL, many, axis = "x", padding = 0, width = 24) +
    caption_of(test, if (down$size > 1) {
      sprintf("A cell is the most common verdict of %1$d rows by %1$d columns.", down$size)
    })
}

# The table holds only differences, perhaps of a few pairs. Walking from pair to pair gives back the
# scores, up to a constant for each linked group, and so the order of the ranking.
scores_from_pairs <- function(first, second, difference) {
  score <- rep(NA_real_, max(first, second))
  known <- !is.na(difference)
  from <- c(first[known], second[known])
  to <- c(second[known], first[known])
  step <- c(-difference[known], difference[known])
  while (length(from) > 0) {
    group <- from[1]
    score[group] <- 0
    repeat {
      onward <- !is.na(score[from]) & is.na(score[to])
      if (!any(onward)) break
      score[to[onward]] <- score[from[onward]] + step[onward]
      group <- union(group, to[onward])
    }
    score[group] <- score[group] - mean(score[group])
    left <- is.na(score[from])
    from <- from[left]
    to <- to[left]
    step <- step[left]
  }
  score
}
