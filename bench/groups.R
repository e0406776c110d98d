# How often the tests of subjects(by = ) reject at the 5% level, where the groups do not differ in
# what is tested, and where they do. Each subject has a severity, a noise and tastes of their own.
source("bench/setup.R")

# `noise` and `severity` are those of the first group, and `liking` its lift of one condition.
draw <- function(sizes, conditions = 8, contents = 6, filled = 1, noise = 1, severity = 0,
                 liking = 0, named = TRUE, anchors = FALSE) {
  group <- rep(seq_along(sizes), sizes)
  n <- length(group)
  votes <- expand.grid(
    subject = seq_len(n), content = seq_len(contents), condition = seq_len(conditions)
  )
  votes$lab <- group[votes$subject]
  rated <- runif(nrow(votes)) < filled &
    (!anchors | votes$content == 1 | votes$content %% length(sizes) == votes$lab - 1)
  votes <- votes[rated, ]
  first <- votes$lab == 1
  taste <- matrix(rnorm(n * conditions, sd = 0.3), n)[cbind(votes$subject, votes$condition)]
  own <- rnorm(n, sd = 0.35)[votes$subject] + taste +
    rnorm(nrow(votes), sd = rlnorm(n, log(0.6), 0.25)[votes$subject])
  votes$score <- round(
    seq(2, 4, length.out = conditions)[votes$condition] + rnorm(contents, sd = 0.3)[votes$content] +
      ifelse(first, noise, 1) * own + first * (severity + liking * (votes$condition == 1))
  )
  votes$stimulus <- paste(votes$content, votes$condition)
  votes[c("subject", "stimulus", "score", "lab", if (named) "condition")]
}

designs <- list(
  "12 and 12" = list(c(12, 12)),
  "4 labs of 16" = list(rep(16, 4)),
  "3 and 20" = list(c(3, 20)),
  "6 noisy and 24" = list(c(6, 24), noise = 1.6),
  "6 steady and 24" = list(c(6, 24), noise = 0.6),
  "2 conditions" = list(c(12, 12), conditions = 2, contents = 20),
  "no conditions" = list(c(8, 16), named = FALSE),
  "one content shared" = list(c(12, 12), contents = 7, anchors = TRUE),
  "sparse crowd" = list(c(40, 120), contents = 30, filled = 0.06),
  "severity differs" = list(c(12, 12), severity = 0.5),
  "preference differs" = list(c(12, 12), liking = 0.7)
)

measure <- function(votes) {
  groups <- quietly(subjects(fit_scores(votes, chosen_method), by = "lab"))
  rejects <- function(p) 100 * isTRUE(any(p < 0.05))
  c(severity = rejects(groups$bias.p.value), preference = rejects(groups$preference.p.value))
}

run_parts(rejections = function() {
  round(by_row(designs, \(design) average(200, \() measure(do.call(draw, design)))), 1)
})
