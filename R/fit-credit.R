# How much each subject counts in the default's scores of conditions. With few votes from each, the
# attention rule cannot be sure enough to exclude those who vote at random, and counted in full they
# shrink every difference. Noise is further evidence, but none by itself: a taste and a wide use of
# the scale are noisy too. So a subject loses credit only where both speak against them.

# Up to this multiple of the median subject's variance, noise is no evidence at all.
usual_noise_ratio <- 1.25
# Beyond it the odds of random voting grow with this power. In simulated crowds a lower one left
# more such votes in.
noise_evidence_power <- 4
# Whoever uses the scale widely is noisy, but follows the others. So a correlation with them of
# this share of the median subject's clears a subject.
clearing_correlation <- 0.5
# Among subjects who rate more than this share of the stimuli, and at least so many, screening has
# done what can be done: members of a minority that it missed would lose credit for their taste.
most_rated_share <- 0.25
enough_votes <- 12
# The core divides by weights.
least_credit <- 0.01

subject_credit <- function(fit) {
  variance <- fit$subjects$inconsistency^2
  ratio <- variance / stats::median(variance[!fit$subjects$excluded], na.rm = TRUE)
  brief <- fit$subjects$n < max(enough_votes, most_rated_share * length(fit$stimuli$n))
  noisy <- which(brief & is.finite(ratio) & ratio > usual_noise_ratio & !fit$subjects$excluded)
  credit <- rep(1, length(fit$subjects$excluded))
  if (length(noisy) == 0 || fit$rule != "attention") {
    return(credit)
  }
  rule <- run_rule(index_of_fit(fit), "attention", fit$convention, FALSE, NULL)
  correlation <- replace(rule$statistics$correlation, is.na(rule$statistics$probability), NA)
  unrelated <- correlation < clearing_correlation * stats::median(correlation, na.rm = TRUE)
  noisy <- intersect(noisy, which(unrelated & !rule$minority & is.na(rule$verdicts$spared)))
  attentive <- rule$statistics$probability[noisy]
  evidence <- (ratio[noisy] / usual_noise_ratio)^noise_evidence_power - 1
  credit[noisy] <- pmax(least_credit, attentive / (attentive + (1 - attentive) * evidence))
  credit
}
