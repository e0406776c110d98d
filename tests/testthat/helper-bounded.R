# Votes that are normal but for being rounded and clipped, for the tests and for bench/bounded.R.
# `steps` divide the scale, and `noise` and `bias_sd` are shares of it. The true qualities run
# `beyond` each end by that share before clipping. `truth` is the panel's mean expected vote.
clipped_votes <- function(subjects, stimuli, votes = subjects, scale = c(1, 5), steps = diff(scale),
                          noise = 0.15, bias_sd = 0.09, beyond = 0.1) {
  level <- stats::runif(stimuli, -beyond, 1 + beyond)
  bias <- stats::rnorm(subjects, sd = bias_sd)
  noise <- stats::rlnorm(subjects, log(noise), 0.25)
  above <- function(edge) colMeans(stats::pnorm(outer(bias - edge, level, "+") / noise))
  truth <- rowMeans(vapply((seq_len(steps) - 0.5) / steps, above, level))
  j <- rep(seq_len(stimuli), each = votes)
  i <- as.vector(replicate(stimuli, sample.int(subjects, votes)))
  step <- pmin(steps, pmax(0, round(steps * stats::rnorm(length(j), level[j] + bias[i], noise[i]))))
  as_votes(
    data.frame(
      subject = i, stimulus = j, score = scale[1] + diff(scale) * step / steps,
      truth = scale[1] + diff(scale) * truth[j]
    ),
    scale = scale
  )
}
