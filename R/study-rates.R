#' BD-rate: the change in bitrate at equal quality
#'
#' Compares the curves of quality against rate of each codec with those of a baseline, for each
#' content and overall. These are Bjontegaard's figures, adapted to noisy scores.
#' `vignette("metrics-and-rates")` has an example, `vignette("measurements")` the coverage, and
#' `vignette("methods")` the constants.
#'
#' @section Curves:
#' The change in rate is the mean gap between two curves in the logarithm of the rate, over the
#' range of quality that both reach. The change in quality is their mean gap over the rates that
#' both have. A curve needs three rates.
#'
#' * `"fitted"` draws noisy scores towards their neighbours, as far as their standard errors allow,
#'   pools those that still fall, and joins them by a monotone cubic (PCHIP). Each resolution gets
#'   such a curve, and the best of them counts at each rate; measured rates that nearly agree count
#'   as one. Scores that fall by more than their standard errors allow raise a warning.
#' * `"classic"` joins the scores themselves by PCHIP, and gives the usual BD-rate. Scores that
#'   another resolution matches at no higher a rate are dropped. The change in rate is `NA` unless
#'   the rest rise strictly. The standard error is that of the fitted curves.
#'
#' Two curves hardly overlap where they share less than a quarter of the shorter one, or in quality
#' less than two standard errors of a difference. These are the contents with the largest change, so
#' for the change in rate the fitted curves are extended until they share that much: by straight
#' lines, with the slope of one regression through all contents. A nearly flat curve can then give
#' an extreme figure. So a warning, and the table when it is printed, name each overall change that
#' rests on extended curves, and give it without them too. That second figure understates a large
#' saving. Where curves hardly overlap, the classic change in rate and the change in quality are
#' `NA`. So is the change in rate where both curves (or either, if classic) rise by less than two
#' standard errors of a difference.
#'
#' Where the codecs were tested at different resolutions, a warning also gives the change on the
#' resolutions that they share. The best of several noisy scores is a little too good, so a warning
#' also says where one codec has many more resolutions at a rate.
#'
#' @section Confidence intervals:
#' A content's confidence interval is for new subjects. It comes from fitting the votes again
#' without each subject in turn (without each of 60 groups, in larger panels), and nothing is
#' random. The overall figure is the mean over the contents that have one, geometric for the rate.
#' Its interval is for new subjects and new contents. Published scores have no subjects to leave
#' out: their intervals miss the subject by codec interaction, which all contents share.
#'
#' @inheritSection compare_metrics Published scores
#'
#' @inheritParams compare_metrics
#' @param fit A fit from [fit_scores()] or [fit_choices()], or a data frame of published scores.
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
#' | `reason` | why a change or an interval is `NA`, or the two rest on different contents |
#' | `n.extrapolated` | how many of `n.contents` needed a curve to be extended |
#' | `n.contents.quality` | how many contents the change in quality rests on |
#' | `rate.change.shared` | the change in rate on the resolutions that both codecs have |
#' | `rate.change.overlap` | the change in rate on the contents that needed no extended curve |
#'
#'   Where lower scores are better, a better codec has a negative `quality.change`.
#' @references Bjontegaard (2001). Calculation of average PSNR differences between RD-curves. ITU-T
#'   VCEG-M33.
#' @concept Bjontegaard delta
#' @concept rate-distortion curve
#' @family studies
#' @examples
#' compare_rates(fit_scores(lab_votes), bitrate, codec, baseline = "h264", data = lab_rates)
#' @export
compare_rates <- function(fit, rate, by, baseline, resolution = tidyselect::any_of("resolution"),
                          within = NULL, curve = "fitted", data = NULL, conf.level = 0.95, ...,
                          better = NULL) {
  check_no_dots(...)
  check_choice(curve, c("fitted", "classic"))
  check_level(conf.level)
  call <- environment()
  source <- open_scores(fit, better, conf.level, call)
  absent <- c(rate = missing(rate), by = missing(by), baseline = missing(baseline))
  refuse_if(
    any(absent), "argument", "{.arg {names(which(absent))}} must be given.",
    i = "For example: {.code compare_rates(fit, bitrate, codec, baseline = \"h264\")}."
  )
  chosen <- rlang::enquos(rate = rate, by = by, resolution = resolution, within = within)
  points <- rate_points(source, chosen, data, call)
  pairs <- pair_curves(points, baseline, call)
  sign <- source$sign
  without <- sign * scores_without_parts(source$fit, points$stimulus)
  compare <- function(rows, curves, pairs) {
    chosen <- list(
      rate = points$rate[rows], score = sign * points$score[rows], error = points$error[rows],
      curve = curves, ladder = number_sorted(points$resolution[rows]),
      without = without[rows, , drop = FALSE], independent = is.null(source$fit)
    )
    core_compare_rates(chosen, pairs, curve == "classic", conf.level)
  }
  core <- compare(seq_len(nrow(points)), points$curve, pairs)
  core$shared <- change_on_shared_ladders(points, pairs, compare)
  table <- tabulate_rates(core, points, pairs, sign, call)
  if (is.null(core$shared)) warn_of_uneven_ladders(points, pairs) else warn_of_other_ladders(table)
  diagnose_curves(core$curves, points, source)
  table <- new_table(
    table, "opinionscores_rates",
    roles = attr(points, "roles"), baseline = as_labels(baseline), conf.level = conf.level,
    better = source$better, unit = source$unit, curve = curve, points = points,
    curves = tabulate_curves(core$curves, points, sign)
  )
  diagnose_rates(table)
  table
}

# In the order of the core's obstacles.
rate_obstacles <- c(
  "one of the two curves was not tested",
  "a curve has fewer than three rates",
  "the scores do not rise strictly",
  "a curve is flat, within its standard errors",
  "the curves hardly overlap in quality",
  "the curves hardly overlap in rate",
  "no interval: a score has too few subjects, or no standard error",
  "no content has a figure",
  "no interval: only one content has a figure",
  "two points of a curve have the same rate"
)

# For each pair: its `tested` and `baseline` curves, and its `family`, which is a codec and a value
# of `within`. `like` is a point with the pair's content, and `family_like` one of each family.
pair_curves <- function(points, baseline, call) {
  codecs <- as_labels(points$by)
  check_label(baseline, call = call)
  locate_labels(as_labels(baseline), unique(codecs), "baseline", call)
  is_base <- codecs == as_labels(baseline)
  refuse_if(
    all(is_base), "argument", "There is nothing to compare with the baseline.",
    i = "{.field {attr(points, 'roles')[['by']]}} needs a second value.", call = call
  )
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
  only_one <- (is.na(core$rate$estimate) != is.na(core$quality$estimate)) & !overall
  unlike <- overall & family %in% family[only_one] & is.na(reason)
  reason[unlike] <- "the changes in rate and in quality rest on different contents"
  signed_range <- function(low, high) if (sign > 0) list(low, high) else list(-high, -low)
  quality <- signed_range(core$quality$low, core$quality$high)
  scores <- signed_range(core$rate$from, core$rate$to)
  table <- list(
    content = c(points$content[pairs$like], rep(NA, sum(overall))), overall = overall,
    rate.change = core$rate$estimate, rate.low = core$rate$low, rate.high = core$rate$high,
    quality.change = sign * core$quality$estimate, quality.low = quality[[1]],
    quality.high = quality[[2]], score.from = scores[[1]], score.to = scores[[2]],
    n.contents = as.integer(core$rate$contents), reason = reason,
    n.extrapolated = as.integer(core$rate$extrapolated),
    n.contents.quality = as.integer(core$quality$contents),
    rate.change.shared = core$shared %||% core$rate$estimate,
    rate.change.overlap = change_without_extrapolation(core$rate, family, overall)
  )
  columns <- attr(points, "roles")
  columns <- columns[names(columns) %in% c("by", "within")]
  refuse_if(
    anyDuplicated(c(columns, names(table))) > 0, "column",
    "{.arg by} and {.arg within} must differ from each other and from the table's own columns.",
    x = "They name {.field {columns}}.", i = "Choose another column, or rename it.", call = call
  )
  keys <- lapply(as.list(points)[names(columns)], `[`, pairs$family_like[family])
  lapply(c(stats::setNames(keys, columns), table), `[`, order(family))
}

# A content's change if no curve was extended for it, and overall the geometric mean of those.
change_without_extrapolation <- function(rate, family, overall) {
  change <- replace(rate$estimate, rate$extrapolated > 0 | overall, NA)
  replace(change, overall, 100 * expm1(tapply(log1p(change / 100), family, mean_of_known)))
}

tabulate_curves <- function(curves, points, sign) {
  rates <- lapply(curves, `[[`, "rate")
  like <- rep(match(seq_along(curves), points$curve), lengths(rates))
  new_table(c(
    lapply(as.list(points)[c("content", "by", "within")], `[`, like),
    list(rate = unlist(rates), score = sign * unlist(lapply(curves, `[[`, "score")))
  ))
}
