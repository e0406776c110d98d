# Tests of conditions whose layout, size and behaviour are drawn at random. The benchmarks use them
# too.

between <- function(low, high) stats::runif(1, low, high)
# Small sizes are the hard ones, so they are drawn more often.
count_between <- function(low, high) round(exp(between(log(low), log(high))))

all_cells <- function(subjects, contents, conditions) {
  expand.grid(
    subject = seq_len(subjects), content = seq_len(contents), condition = seq_len(conditions)
  )
}

# `raters` has the number of votes on each stimulus, and `chance` a column for each condition.
deal_stimuli <- function(subjects, contents, conditions, raters, chance = NULL) {
  stimuli <- all_cells(1, contents, conditions)
  raters <- rep_len(raters, nrow(stimuli))
  votes <- stimuli[rep(seq_len(nrow(stimuli)), raters), ]
  draw <- function(n, condition) sample.int(subjects, n, prob = chance[, condition])
  votes$subject <- unlist(Map(draw, raters, stimuli$condition))
  votes
}

# Each takes the number of conditions, and gives the rows of a test. Subjects are numbered from the
# harshest where a layout says that they are `sorted`.
design_layouts <- list(
  "full" = function(k) all_cells(count_between(8, 40), count_between(5, 20), k),
  "full, 2 to 4 contents" = function(k) all_cells(count_between(12, 30), sample(2:4, 1), k),
  "contents of its own" = function(k) {
    votes <- all_cells(count_between(10, 30), sample(2:4, 1), k)
    votes$content <- votes$content + 4 * (votes$condition - 1)
    votes
  },
  "some contents each" = function(k) {
    contents <- count_between(8, 16)
    votes <- all_cells(count_between(10, 30), contents, k)
    has <- replicate(k, sample(contents) <= between(4, contents - 2))
    votes[has[cbind(votes$content, votes$condition)], ]
  },
  "Latin square" = function(k) {
    votes <- all_cells(k * count_between(3, 8), k * count_between(2, 4), k)
    votes[(votes$subject + votes$content) %% k + 1 == votes$condition, ]
  },
  "between subjects" = function(k) {
    votes <- all_cells(k * count_between(6, 20), count_between(5, 20), k)
    votes[votes$subject %% k + 1 == votes$condition, ]
  },
  "two panels, shared anchor" = function(k) {
    votes <- all_cells(2 * count_between(8, 20), count_between(4, 10), k)
    votes[votes$condition == k | votes$subject %% 2 == votes$condition %% 2, ]
  },
  "sparse crowd" = function(k) {
    subjects <- count_between(30, 200)
    activity <- matrix(stats::rlnorm(subjects, sdlog = 0.7), subjects, k)
    deal_stimuli(subjects, count_between(10, 50), k, count_between(3, 8), activity)
  },
  "1 to 25 votes" = function(k) {
    contents <- count_between(6, 20)
    deal_stimuli(30, contents, k, sample(25, contents * k, TRUE, 1 / 1:25))
  },
  "one vote a stimulus" = function(k) {
    deal_stimuli(count_between(4, 20), count_between(40, 150), k, 1)
  },
  "one vote, harsh raters on one" = function(k) {
    subjects <- count_between(4, 20)
    chance <- matrix(1, subjects, k)
    chance[seq_len(subjects / 2), 1] <- 4
    structure(deal_stimuli(subjects, count_between(40, 150), k, 1, chance), sorted = TRUE)
  }
)

# Each changes the usual traits of a test. All but the first deny the mixed model in some way.
design_behaviours <- list(
  "as modelled" = function() list(),
  "noise alone" = function() list(by_subject = 0, by_content = 0, by_pair = 0),
  "one erratic condition" = function() list(erratic = between(2, 3.5)),
  "families of conditions" = function() list(family_share = between(0.5, 0.9)),
  "unequal slopes and noise" = function() list(slope = between(0.2, 0.4), noise_spread = 0.35),
  "a minority's preference" = function() list(minority = between(0.1, 0.25)),
  "near the ceiling" = function() list(middle = between(4.2, 4.9), scale = c(1, 5))
)

usual_traits <- function() {
  list(
    middle = 3, spread = between(0.15, 0.6), bias = between(0.2, 0.6), content = between(0.1, 0.6),
    by_subject = between(0.05, 0.3), by_content = between(0.1, 0.5), by_pair = between(0, 0.25),
    noise = between(0.5, 0.8), erratic = 1, family_share = 0, slope = 0, noise_spread = 0,
    minority = 0
  )
}

# The `votes`, and the `truth`: each condition's mean vote over all subjects and contents.
draw_design <- function(layout = sample(names(design_layouts), 1),
                        behaviour = sample(names(design_behaviours), 1), k = count_between(2, 12)) {
  votes <- design_layouts[[layout]](k)
  traits <- utils::modifyList(usual_traits(), design_behaviours[[behaviour]]())
  i <- votes$subject
  subjects <- max(i)
  effect <- function(sd, first, second = 1) {
    matrix(stats::rnorm(max(first) * max(second), sd = sd), max(first))[cbind(first, second)]
  }
  by_condition <- function(sd, unit) {
    effect(sd * sqrt(1 - traits$family_share), unit, votes$condition) +
      effect(sd * sqrt(traits$family_share), unit, votes$condition %% 2 + 1)
  }
  level <- stats::rnorm(k, sd = traits$spread)
  bias <- stats::rnorm(subjects, sd = traits$bias)
  bias <- if (isTRUE(attr(votes, "sorted"))) sort(bias) else bias
  slope <- stats::rnorm(subjects, 1, traits$slope) *
    ifelse(stats::runif(subjects) < traits$minority, -1, 1)
  noise <- traits$noise * stats::rlnorm(subjects, sdlog = traits$noise_spread)
  score <- traits$middle + slope[i] * level[votes$condition] + bias[i] +
    effect(traits$content, votes$content) + by_condition(traits$by_subject, i) +
    by_condition(traits$by_content, votes$content) * traits$erratic^(votes$condition == 1) +
    effect(traits$by_pair, i, votes$content) + stats::rnorm(length(i), sd = noise[i])
  truth <- traits$middle + (1 - 2 * traits$minority) * level
  if (!is.null(traits$scale)) {
    score <- pmin(pmax(round(score), traits$scale[1]), traits$scale[2])
    sources <- c("bias", "content", "by_subject", "by_content", "by_pair", "noise")
    sd <- sqrt(sum(unlist(traits[sources])^2))
    steps <- seq(traits$scale[1] + 0.5, traits$scale[2] - 0.5)
    truth <- traits$scale[1] + vapply(truth, function(mean) sum(stats::pnorm(mean, steps, sd)), 0)
  }
  votes <- data.frame(
    subject = paste0("s", i), stimulus = paste(votes$content, votes$condition), score = score,
    content = paste0("c", votes$content), condition = paste0("k", votes$condition)
  )
  list(votes = votes, truth = stats::setNames(truth, paste0("k", seq_len(k))))
}

# Three codecs by three rates that add up, with interactions of subjects and of contents.
factorial_votes <- function(subjects = 12, contents = 5) {
  votes <- expand.grid(
    subject = seq_len(subjects), content = seq_len(contents), codec = c("a", "b", "c"), rate = 1:3
  )
  effect <- function(sd, ...) {
    cell <- interaction(...)
    stats::rnorm(nlevels(cell), sd = sd)[cell]
  }
  votes$condition <- paste(votes$codec, votes$rate)
  votes$stimulus <- paste(votes$content, votes$condition)
  votes$score <- votes$rate * 0.8 + as.integer(votes$codec) * 0.3 + effect(0.4, votes$subject) +
    effect(0.3, votes$content) + effect(0.2, votes$stimulus) +
    effect(0.2, votes$subject, votes$condition) + stats::rnorm(nrow(votes), sd = 0.5)
  votes
}

conditions_formula <- score ~ 0 + condition + (1 | subject) + (1 | content) +
  (1 | subject:condition) + (1 | content:condition) + (1 | subject:content)
