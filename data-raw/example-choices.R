# Simulates the example choices: data/lab_choices.rda and inst/extdata/choices.csv.
# Usage, from the package's root, with the package installed: Rscript data-raw/example-choices.R
set.seed(2024)

quality <- c(
  reference = 0, diffusion = -0.7, transformer = -0.9, convnet = -1.6, lanczos = -2.4,
  bicubic = -2.8
)
scenes <- c("harbour", "market", "portrait", "forest", "signage", "stadium")
observers <- sprintf("o%02d", 1:16)
pairs <- t(utils::combn(names(quality), 2))

trials <- expand.grid(
  pair = seq_len(nrow(pairs)), scene = scenes, observer = observers, stringsAsFactors = FALSE
)
trials <- trials[order(trials$observer, stats::runif(nrow(trials))), ]
side <- sample(2, nrow(trials), replace = TRUE)
trials$left <- pairs[cbind(trials$pair, side)]
trials$right <- pairs[cbind(trials$pair, 3 - side)]

effects <- function(levels, sd) {
  size <- length(quality) * length(levels)
  matrix(stats::rnorm(size, 0, sd), length(quality), dimnames = list(names(quality), levels))
}
taste <- effects(observers, 0.35)
by_scene <- effects(scenes, 0.25)
seen <- function(label) {
  quality[label] + taste[cbind(label, trials$observer)] + by_scene[cbind(label, trials$scene)]
}
# With the tastes and the scenes, this noise makes 1 JOD a preference of 75%.
noise <- stats::rnorm(nrow(trials), 0, sqrt(1 / stats::qnorm(0.75)^2 - 2 * 0.35^2 - 2 * 0.25^2))
felt <- seen(trials$left) - seen(trials$right) + 0.15 + noise
felt[trials$observer == "o05"] <- noise[trials$observer == "o05"]
felt[trials$observer == "o12"] <- Inf
trials$answer <- c("right", "same", "left")[1 + (felt > -0.25) + (felt > 0.25)]

trials <- trials[c("observer", "scene", "left", "right", "answer")]
utils::write.csv(trials, "inst/extdata/choices.csv", row.names = FALSE, quote = FALSE)
lab_choices <- opinionscores::as_choices(trials)
save(lab_choices, file = "data/lab_choices.rda", compress = "xz", version = 3)
