# Simulates the example votes into data/ and inst/extdata/. With the package installed, run from
# the root of the repository: Rscript data-raw/example-votes.R
library(opinionscores)

five_point <- c(1, 5)
round_to_scale <- function(score) pmin(pmax(round(score), five_point[1]), five_point[2])

# Every content under every condition, with the content changing slowest.
cross_stimuli <- function(contents, conditions) {
  expand.grid(condition = conditions, content = contents, stringsAsFactors = FALSE)
}

# Puts the labels of `stimuli` in the place of those that simulate_votes() numbers in order.
describe_votes <- function(votes, stimuli) {
  stimuli <- stimuli[as.integer(factor(votes$stimulus)), ]
  data.frame(subject = votes$subject, stimuli, score = votes$score, row.names = NULL)
}

simulate_lab_test <- function() {
  # How many doublings of the bit rate a content needs, beyond the average one.
  difficulty <- c(
    city_night = 0.3, dance_hall = 0.5, football = 0.8, harbour = -0.1,
    news_desk = -0.9, paper_boats = -0.6, river_rapids = 1, street_market = 0.1
  )
  ladder <- data.frame(codec = rep(c("h264", "av1"), each = 4), kbps = c(500, 1200, 3000, 7000))
  doublings <- c(Inf, log2(ladder$kbps / 1200) + 0.8 * (ladder$codec == "av1"))
  names(doublings) <- c("reference", paste0(ladder$codec, "_", ladder$kbps, "k"))

  stimuli <- cross_stimuli(names(difficulty), names(doublings))
  stimuli$stimulus <- paste0(stimuli$content, "_", stimuli$condition, ".mp4")
  stimuli$is_reference <- stimuli$condition == "reference"
  headroom <- doublings[stimuli$condition] - difficulty[stimuli$content]
  stimuli$quality <- 1.1 + 3.5 * plogis(1.1 * headroom) + rnorm(nrow(stimuli), sd = 0.1)

  simulate_votes(24, nrow(stimuli), quality = stimuli$quality, scale = five_point) |>
    corrupt_votes(subjects = c("s07", "s15", "s22")) |>
    describe_votes(stimuli)
}

simulate_crowd_test <- function(n_workers = 240, n_sentences = 40) {
  systems <- c(
    natural = 4.5, diffusion_large = 4.15, diffusion_small = 4.08, flow_large = 4.05,
    flow_small = 3.75, codec_lm = 3.7, attention_gan = 3.45, duration_gan = 3.4,
    unit_selection = 2.95, duration_lpc = 2.7, hmm = 2.2, diphone = 1.65
  )
  sentences <- setNames(rnorm(n_sentences, sd = 0.2), sprintf("sent%02d", seq_len(n_sentences)))
  stimuli <- cross_stimuli(names(sentences), names(systems))
  stimuli$stimulus <- paste0(stimuli$condition, "/", stimuli$content, ".wav")
  quality <- systems[stimuli$condition] + sentences[stimuli$content] +
    rnorm(nrow(stimuli), sd = 0.2)

  votes <- simulate_votes(
    n_workers, nrow(stimuli),
    votes_per_stimulus = 10, quality = quality, activity = rlnorm(n_workers, sdlog = 0.7)
  ) |>
    describe_votes(stimuli)
  taste <- interaction(votes$subject, votes$condition, drop = TRUE)
  votes$score <- round_to_scale(votes$score + rnorm(nlevels(taste), sd = 0.25)[taste])
  votes$subject <- sub("^s", "w", votes$subject)

  # The careless are among the busier workers, where they do harm and can be found.
  careless <- sort(sample(names(which(table(votes$subject) >= 25)), 8))
  constant <- careless[c(2, 5, 7)]
  random <- setdiff(careless, constant)
  message("Random voters: ", toString(random), ". Constant voters: ", toString(constant), ".")
  votes <- votes |>
    corrupt_votes(subjects = random, type = "random") |>
    corrupt_votes(subjects = constant, type = "constant", value = 4)
  votes[order(votes$subject, runif(nrow(votes))), ]
}

# The rates and metrics of the lab test's clips. Encoders miss their target by a few per cent.
simulate_lab_rates <- function(clips) {
  coded <- !clips$is_reference
  target <- as.numeric(sub("^.*_([0-9]+)k$", "\\1", clips$condition[coded]))
  rates <- tibble::tibble(stimulus = clips$stimulus, codec = NA_character_, bitrate = NA_real_)
  rates$codec[coded] <- sub("_.*", "", clips$condition[coded])
  rates$bitrate[coded] <- round(target * rlnorm(sum(coded), sdlog = 0.04))
  rates
}

# Each metric misjudges whole contents, and single clips too.
simulate_lab_metrics <- function(clips) {
  content <- match(clips$content, unique(clips$content))
  misjudged <- function(by_content, by_clip) {
    clips$quality + rnorm(max(content), sd = by_content)[content] + rnorm(nrow(clips), sd = by_clip)
  }
  tibble::tibble(
    stimulus = clips$stimulus,
    fidelity = round(24 + 4 * misjudged(0.6, 0.25), 2),
    structure = round(1 - 0.4 * exp(-0.8 * misjudged(0.25, 0.2)), 4),
    learned = round(100 * plogis(misjudged(0.15, 0.18) - 2.8), 1),
    artefacts = round(9 - 1.2 * misjudged(0.5, 0.7), 2)
  )
}

save_data <- function(value, name) {
  assign(name, value)
  save(list = name, file = file.path("data", paste0(name, ".rda")), compress = "xz")
}

save_example <- function(votes, name) {
  columns <- c("subject", "stimulus", "content", "condition", "is_reference", "score")
  file <- file.path("inst", "extdata", paste0(name, ".csv"))
  write.csv(votes[intersect(columns, names(votes))], file, quote = FALSE, row.names = FALSE)
  save_data(as_votes(read.csv(file), scale = five_point), paste0(name, "_votes"))
}

set.seed(2020)
lab <- simulate_lab_test()
save_example(lab, "lab")
save_example(simulate_crowd_test(), "crowd")
clips <- lab[!duplicated(lab$stimulus), ]
save_data(simulate_lab_rates(clips), "lab_rates")
save_data(simulate_lab_metrics(clips), "lab_metrics")
