#' The change in bitrate at equal quality
#'
#' Compares the curves of quality against rate of each codec with those of a baseline, for each
#' content and overall. These are Bjontegaard's figures, made to hold on noisy scores.
#' `vignette("metrics-and-rates")` has an example and the measured coverage.
#'
#' @section Curves:
#' The change in rate is the mean gap between two curves in the logarithm of the rate, over the
#' range of quality that both reach. The change in quality is their mean gap over the rates that
#' both have. Nothing is extrapolated, and a curve needs three rates.
#'
#' * `"fitted"` draws noisy scores towards their neighbours, as far as their errors allow, pools
#'   those that still fall, and joins them by a monotone cubic (PCHIP). Each resolution gets such a
#'   curve, and the best of them counts at each rate; measured rates that nearly agree count as one.
#'   Scores that fall by more than their errors allow raise a warning.
#' * `"classic"` joins the scores themselves by PCHIP, and gives the usual BD-rate. It is `NA`
#'   unless the scores rise strictly, once those are dropped that another resolution matches at no
#'   higher a rate. Its error is that of the fitted curves.
#'
#' The best of several noisy scores is a little too good. That cancels if both codecs were tested at
#' the same resolutions; where one has many more at a rate, a warning says that it is favoured.
#'
#' The change in rate is also `NA` where a curve rises by less than two errors of a difference, or
#' where the curves share less than that, or less than a quarter of the shorter one.
#'
#' @section Intervals:
#' A content's interval is for new subjects. It comes from fitting the votes again without each
#' subject in turn (without each of 60 groups, in larger panels), and nothing is random. The overall
#' figure is the mean over the contents that have one, geometric for the rate. Its interval is for
#' new subjects and new contents.
#'
#' @inheritParams quality
#' @param fit A fit from [fit_scores()] or [fit_choices()].
#' @param rate,by Columns of the votes or of `data`, each bare or as a string. `rate` has the
#'   stimulus's rate, a positive number in any unit, and `by` its codec. Stimuli without them are
#'   left out with a warning, and references with a message.
#' @param baseline A string: the value of `by` that the others are compared with.
#' @param resolution A column that tells apart several curves of one content and codec, of which the
#'   best counts at each rate. By default the column `resolution`, if there is one. `NULL` puts all
#'   points on one curve.
#' @param within `NULL`, or a column whose values are compared separately: `within = resolution`
#'   gives a figure for each resolution.
#' @param curve A string, `"fitted"` or `"classic"`.
#' @param data `NULL`, or a data frame with a column `stimulus` and columns that the votes lack.
#'   `content` is needed in one of the two. Where both have a column, that of `data` counts,
#'   except for `content`, `condition` and `is_reference`.
#' @return A tibble of class `opinionscores_rates`. For each codec but the baseline, it has a row
#'   for each content and then an overall one. [autoplot()][plot-rates] draws it.
#'
#' | column | meaning |
#' |---|---|
#' | those of `by` and `within`, `content` | what was compared; `content` is `NA` overall |
#' | `overall` | `TRUE` in the overall rows |
#' | `rate.change`, `rate.low`, `rate.high` | in per cent: -30 is a saving of 30% |
#' | `quality.change`, `quality.low`, `quality.high` | the score less the baseline's |
#' | `score.from`, `score.to` | the range of scores that the change in rate holds for |
#' | `n.contents` | how many contents the change in rate rests on |
#' | `reason` | why a change or an interval is `NA`, and otherwise `NA` |
#'
#'   Where lower scores are better, a better codec has a negative `quality.change`.
#' @references Bjontegaard (2001). Calculation of average PSNR differences between RD-curves. ITU-T
#'   VCEG-M33.
#' @family studies
#' @examples
#' compare_rates(fit_scores(lab_votes), bitrate, codec, baseline = "h264", data = lab_rates)
#' @export
compare_rates <- function(fit, rate, by, baseline, resolution = tidyselect::any_of("resolution"),
                          within = NULL, curve = "fitted", data = NULL, conf.level = 0.95, ...) {
  check_no_dots(...)
  fit <- open_fit(fit, choices = TRUE)
  check_choice(curve, c("fitted", "classic"))
  check_level(conf.level)
  call <- environment()
  absent <- c(rate = missing(rate), by = missing(by), baseline = missing(baseline))
  if (any(absent)) {
    raise_error("argument", c(
      "{.arg {names(which(absent))}} must be given.",
      i = "For example: {.code compare_rates(fit, bitrate, codec, baseline = \"h264\")}."
    ))
  }
  chosen <- rlang::enquos(rate = rate, by = by, resolution = resolution, within = within)
  points <- rate_points(fit, chosen, data, call)
  pairs <- pair_curves(points, baseline, call)
  sign <- merit(1, votes_of(fit))
  core <- core_compare_rates(
    list(
      rate = points$rate, score = sign * points$score, error = points$error, curve = points$curve,
      ladder = number_sorted(points$resolution),
      without = sign * scores_without_parts(fit, points$stimulus)
    ),
    pairs, curve == "classic", conf.level
  )
  table <- tabulate_rates(core, points, pairs, sign, call)
  warn_of_uneven_ladders(points, pairs)
  explain_rates(table, core, points)
  new_table(
    table, "opinionscores_rates",
    roles = attr(points, "roles"), baseline = as_labels(baseline), conf.level = conf.level,
    better = better_of(votes_of(fit)), unit = choice_unit(fit), points = points,
    curves = tabulate_curves(core$curves, points, sign)
  )
}

# In the order of the core's obstacles.
rate_obstacles <- c(
  "one of the two curves was not tested",
  "a curve has fewer than three rates",
  "the scores do not rise strictly",
  "a curve is flat, within its errors",
  "the curves hardly overlap in quality",
  "the curves hardly overlap in rate",
  "no interval: a score has too few subjects",
  "no content has a figure",
  "no interval: only one content has a figure"
)

# For each pair: its `tested` and `baseline` curves, and its `family`, which is a codec and a value
# of `within`. `like` is a point with the pair's content, and `family_like` one of each family.
pair_curves <- function(points, baseline, call) {
  codecs <- as_labels(points$by)
  check_label(baseline, call = call)
  locate_labels(as_labels(baseline), unique(codecs), "baseline", call)
  is_base <- codecs == as_labels(baseline)
  if (all(is_base)) {
    raise_error(
      "argument",
      c(
        "There is nothing to compare with the baseline.",
        i = "{.field {attr(points, 'roles')[['by']]}} needs a second value."
      ),
      call = call
    )
  }
  family <- group_ids(list(codecs, points$within))
  panel <- group_ids(list(points$within, points$content))
  family_like <- which(!is_base & !duplicated(family))
  family_like <- family_like[order(family[family_like])]
  pairs <- lapply(seq_along(family_like), function(k) {
    own <- family == family[family_like[k]]
    like <- which((own | is_base) & points$within == points$within[family_like[k]])
    like <- like[!duplicated(panel[like])]
    curve_of <- function(among) points$curve[among][match(panel[like], panel[among])]
    list(
      tested = curve_of(own), baseline = curve_of(is_base), family = rep(k, length(like)),
      like = like
    )
  })
  c(data.table::rbindlist(pairs), list(family_like = family_like))
}

tabulate_rates <- function(core, points, pairs, sign, call) {
  family <- c(pairs$family, seq_along(pairs$family_like))
  overall <- seq_along(family) > length(pairs$family)
  reason_of <- function(change) c(NA, rate_obstacles)[change$obstacle + 1]
  reason <- ifelse(core$rate$obstacle > 0, reason_of(core$rate), reason_of(core$quality))
  both <- core$rate$obstacle > 0 & core$quality$obstacle > 0 & reason != reason_of(core$quality)
  reason[both] <- paste(reason[both], reason_of(core$quality)[both], sep = "; ")
  quality <- signed_range(core$quality$low, core$quality$high, sign)
  scores <- signed_range(core$rate$from, core$rate$to, sign)
  table <- list(
    content = c(points$content[pairs$like], rep(NA, sum(overall))), overall = overall,
    rate.change = core$rate$estimate, rate.low = core$rate$low, rate.high = core$rate$high,
    quality.change = sign * core$quality$estimate, quality.low = quality[[1]],
    quality.high = quality[[2]], score.from = scores[[1]], score.to = scores[[2]],
    n.contents = as.integer(core$rate$contents), reason = reason
  )
  columns <- attr(points, "roles")
  columns <- columns[names(columns) %in% c("by", "within")]
  if (anyDuplicated(c(columns, names(table)))) {
    raise_error(
      "column",
      c(
        "{.arg by} and {.arg within} must differ from each other and from the table's own columns.",
        x = "They name {.field {columns}}.", i = "Choose another column, or rename it."
      ),
      call = call
    )
  }
  keys <- lapply(as.list(points)[names(columns)], `[`, pairs$family_like[family])
  lapply(c(stats::setNames(keys, columns), table), `[`, order(family))
}

signed_range <- function(low, high, sign) {
  if (sign > 0) list(low, high) else list(-high, -low)
}

tabulate_curves <- function(curves, points, sign) {
  rates <- lapply(curves, `[[`, "rate")
  like <- rep(match(seq_along(curves), points$curve), lengths(rates))
  new_table(c(
    lapply(as.list(points)[c("content", "by", "within")], `[`, like),
    list(rate = unlist(rates), score = sign * unlist(lapply(curves, `[[`, "score")))
  ))
}

name_curves <- function(points) {
  keys <- c("content", intersect(c("by", "within"), names(attr(points, "roles"))))
  name_combinations(as.list(points)[keys])
}

# The best of two equal scores lies 0.56 errors above them, and the best of three 0.85. Beyond this
# ratio of the two curves' counts, what is left of that in their gap is no longer small.
most_rival_ratio <- 1.5

warn_of_uneven_ladders <- function(points, pairs) {
  # How many of a curve's resolutions span one of its rates, on average.
  rivals <- vapply(split(seq_along(points$curve), points$curve), function(members) {
    rate <- points$rate[members]
    ladders <- split(rate, points$resolution[members], drop = TRUE)
    sum(vapply(ladders, function(own) mean(rate >= min(own) & rate <= max(own)), 0))
  }, 0)
  ratio <- rivals[pairs$tested] / rivals[pairs$baseline]
  uneven <- which(pmax(ratio, 1 / ratio) > most_rival_ratio)
  favoured <- match(unique(ifelse(ratio > 1, pairs$tested, pairs$baseline)[uneven]), points$curve)
  if (length(favoured) > 0) {
    raise_warning("uneven_resolutions", c(
      "More resolutions compete at a rate in
       {count_and_name(name_curves(points)[favoured], 'curve')} than in the other codec's.",
      i = "The best of more noisy scores is better by chance. The intervals miss that.",
      i = "Keep the resolutions that both codecs have, or compare them one by one with
           {.arg within}."
    ))
  }
}

explain_rates <- function(table, core, points) {
  misfit <- match(which(vapply(core$curves, `[[`, NA, "misfit")), points$curve)
  if (length(misfit) > 0) {
    raise_warning("not_rising", c(
      "Quality worsens with the rate, by more than its errors allow, in
       {count_and_name(name_curves(points)[misfit], 'curve')}.",
      i = "A rising curve describes these poorly: see {.code autoplot(type = \"curves\")}.",
      i = if (!"resolution" %in% names(attr(points, "roles"))) {
        "If they mix resolutions, name that column with {.arg resolution}."
      }
    ))
  }
  lacking <- !is.na(table$reason)
  if (any(lacking)) {
    partial <- any(!table$overall & is.na(table$rate.change + table$quality.change))
    raise_warning("no_figure", c(
      "A change or its interval is NA in {sum(lacking)} of {count_of(length(lacking), 'row')}.",
      i = "The column {.field reason} says why, such as: {table$reason[lacking][1]}.",
      i = if (partial) "An overall figure holds only for contents like those that have one."
    ))
  }
}
