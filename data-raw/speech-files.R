# Simulates the example files of a CMOS test and of a test with three questions.

set.seed(808)
trials <- expand.grid(listener = sprintf("L%02d", 1:16), sentence = sprintf("t%02d", 1:10))
side <- sample(c(-1, 1), nrow(trials), replace = TRUE)
gain <- 0.6 + rnorm(16, 0, 0.3)[trials$listener] + rnorm(10, 0, 0.3)[trials$sentence]
trials$system_a <- ifelse(side > 0, "old", "new")
trials$system_b <- ifelse(side > 0, "new", "old")
trials$score <- pmin(3, pmax(-3, round(side * gain + rnorm(nrow(trials), 0.2, 0.8))))
write.csv(trials, "inst/extdata/cmos.csv", quote = FALSE, row.names = FALSE)

# A test after ITU-T P.835, with a column for each question.
set.seed(835)
systems <- rbind(
  noisy = c(4.3, 1.8), wiener = c(3.6, 3.0), small_net = c(3.2, 4.1), large_net = c(3.9, 4.2)
)
trials <- expand.grid(
  listener = sprintf("L%02d", 1:12), sentence = sprintf("t%02d", 1:6), system = rownames(systems)
)
clip <- interaction(trials$sentence, trials$system)
heard <- systems[trials$system, ] + matrix(rnorm(2 * nlevels(clip), 0, 0.25), ncol = 2)[clip, ]
heard <- cbind(heard, heard %*% c(0.5, 0.45) - 0.2) + rnorm(12, 0, 0.3)[trials$listener]
trials[c("sig", "bak", "ovrl")] <- pmin(5, pmax(1, round(heard + rnorm(length(heard), 0, 0.6))))
write.csv(trials, "inst/extdata/p835.csv", quote = FALSE, row.names = FALSE)
