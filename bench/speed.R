# The time of a fit, as a multiple of a plain mean in the same run, and its memory. MOST_VOTES, in
# the environment, ends the growth part early: 1e8 needs about 12 GB. PYTHON names the Python that
# has sureal.
source("bench/setup.R")

# Five-point votes in a random order, the least helpful to a fit.
draw_crowd <- function(stimuli, subjects = round(stimuli * 5000 / 1859), votes = 290) {
  shuffle <- order(runif(stimuli * votes))
  j <- rep(seq_len(stimuli), each = votes)[shuffle]
  i <- replicate(stimuli, sample.int(subjects, votes, useHash = subjects > 2 * votes))[shuffle]
  mean <- runif(stimuli, 1.3, 4.7)[j] + rnorm(subjects, sd = 0.35)[i]
  score <- rnorm(length(j), mean, rlnorm(subjects, log(0.65), 0.25)[i])
  as_votes(data.frame(
    subject = paste0("worker", seq_len(subjects))[i], stimulus = paste0("clip", 1:stimuli)[j],
    score = pmin(pmax(round(score), 1), 5)
  ), scale = c(1, 5))
}

seconds <- function(job, times = 1) {
  start <- Sys.time()
  for (k in seq_len(times)) job()
  as.numeric(Sys.time() - start, units = "secs") / times
}

# The jobs take turns, so that a busy moment hits them alike.
median_seconds <- function(jobs, turns = 15, batch = 0.05) {
  times <- ceiling(batch / vapply(jobs, seconds, 0))
  apply(rbind(replicate(turns, mapply(seconds, jobs, times))), 1, median)
}

plain_mean <- function(votes) {
  stimulus <- factor(votes$stimulus)
  score <- votes$score
  function() tapply(score, stimulus, mean)
}

fitting <- function(method, votes, ...) {
  function() quality(fit_scores(votes, method, ...))
}

# The most memory that a job holds at once, in bytes, where Linux tells. R's garbage counts too.
peak_bytes <- function(job) {
  if (!file.exists("/proc/self/clear_refs")) {
    return(NA)
  }
  read_status <- function(field) {
    line <- grep(field, readLines("/proc/self/status"), value = TRUE)
    1024 * as.numeric(gsub("[^0-9]", "", line))
  }
  gc()
  cat("5", file = "/proc/self/clear_refs")
  before <- read_status("^VmRSS")
  job()
  read_status("^VmHWM") - before
}

tests <- function() list(lab = read_real("nflx-public-4-outliers"), crowd = draw_crowd(1859))

ratios <- function() {
  by_row(tests(), function(votes) {
    time <- median_seconds(list(
      tapply = plain_mean(votes), mos = fitting("mos", votes), ap = fitting("ap", votes),
      default = fitting("calibrated", votes),
      bounded = fitting("bounded", as_votes(votes, scale = c(1, 5))),
      `default, one thread` = fitting("calibrated", votes, control = score_control(threads = 1))
    ))
    round(c(`plain mean, ms` = 1000 * time[[1]], time[-1] / time[[1]]), 1)
  })
}

time_sureal <- function(votes) {
  python <- Sys.getenv("PYTHON", "python3")
  run <- function(...) {
    suppressWarnings(system2(python, shQuote(c(...)), stdout = TRUE, stderr = NULL))
  }
  if (!nzchar(Sys.which(python)) || !is.null(attr(run("-c", "import sureal"), "status"))) {
    return(c(NA, NA))
  }
  file <- tempfile(fileext = ".csv")
  on.exit(unlink(file))
  write.csv(votes[c("subject", "stimulus", "score")], file, row.names = FALSE)
  scan(text = tail(run("bench/time_sureal.py", file), 1), quiet = TRUE)
}

time_glmmtmb <- function(votes) {
  if (nrow(votes) > 10000 || !requireNamespace("glmmTMB", quietly = TRUE)) {
    return(NA)
  }
  seconds(function() {
    glmmTMB::glmmTMB(score ~ 0 + stimulus + subject, votes, dispformula = ~ 0 + subject)
  })
}

peers <- function() {
  t(sapply(tests(), function(votes) {
    time <- median_seconds(list(tapply = plain_mean(votes), ap = fitting("ap", votes)))
    sureal <- time_sureal(votes)
    others <- c(sureal = sureal[1], glmmTMB = time_glmmtmb(as.data.frame(votes)))
    signif(c(c(time[-1], others) / time[[1]], sureal.MB = sureal[2] / 1e6), 3)
  }))
}

# Panels of 12 subjects and 60 stimuli, each sharing 3 stimuli with the next.
draw_chain <- function(panels) {
  design <- expand.grid(i = 1:12, j = 1:60, panel = seq_len(panels) - 1)
  i <- design$i + 12 * design$panel
  j <- design$j + 57 * design$panel
  mean <- runif(max(j), 1.3, 4.7)[j] + rnorm(max(i), sd = 0.35)[i]
  as_votes(data.frame(subject = i, stimulus = j, score = rnorm(length(i), mean, 0.65)))
}

links <- function() {
  cases <- list("agh-tv-2017" = read_real("agh-tv-2017"), "chain of 20" = draw_chain(20))
  t(sapply(cases, function(votes) {
    fit <- function(accelerate) {
      control <- score_control(accelerate = accelerate, max_iterations = 1e6)
      function() fit_scores(votes, "ap", control = control)
    }
    jobs <- list(plain = fit(FALSE), accelerated = fit(TRUE))
    fits <- lapply(jobs, function(job) job())
    time <- median_seconds(jobs, turns = 3)
    signif(c(
      iterations = sapply(fits, function(x) glance(x)$iterations), speedup = time[[1]] / time[[2]],
      difference = max(abs(coef(fits[[1]]) - coef(fits[[2]])))
    ), 3)
  }))
}

growth_jobs <- function(votes) {
  number <- match(votes$stimulus, unique(votes$stimulus)) - 1
  votes$condition <- c("reference", "mid anchor", paste("system", 1:18))[number %% 20 + 1]
  votes$content <- paste("content", 0:(max(number) %/% 20))[number %/% 20 + 1]
  methods <- c("calibrated", "ap", "nr", "mos", "bt500", "p913", "content")
  rules <- c("kurtosis", "attention", "correlation", "pearson", "mushra")
  fit <- fit_scores(votes)
  screening <- function(rule) {
    threshold <- switch(rule,
      mushra = 4.5,
      pearson = c(0.5, 0.5)
    )
    function() suppressMessages(screen_subjects(votes, rule, threshold = threshold))
  }
  c(
    lapply(setNames(nm = methods), fitting, votes), lapply(setNames(nm = rules), screening),
    conditions = function() conditions(fit), augment = function() augment(fit),
    tapply = plain_mean(votes)
  )
}

# Each round of "ap" reads 12 bytes a vote; anyNA() of the scores shows what one thread can read.
bandwidth_share <- function(votes) {
  score <- votes$score
  time <- function(rounds) {
    control <- score_control(tolerance = 1e-300, max_iterations = rounds, accelerate = FALSE)
    seconds(function() suppressWarnings(fit_scores(votes, "ap", control = control)))
  }
  round <- (time(11) - time(1)) / 10
  (12 / round) / (8 / min(replicate(3, seconds(function() anyNA(score)))))
}

growth <- function() {
  sizes <- 10^(5:log10(as.numeric(Sys.getenv("MOST_VOTES", "1e8"))))
  time <- NULL
  for (size in sizes) {
    votes <- draw_crowd(round(size / 290))
    measure <- function(job) {
      taken <- NA
      bytes <- peak_bytes(function() taken <<- seconds(job))
      c(if (size < 1e7) median_seconds(list(job), 5) else taken, bytes / size)
    }
    last <- suppressWarnings(vapply(growth_jobs(votes), measure, numeric(2)))
    time <- cbind(time, last[1, ])
    message(format(size), " votes done")
  }
  steps <- time[, -1, drop = FALSE] / time[, -ncol(time)]
  colnames(steps) <- paste("to", format(sizes[-1]))
  list(
    growth = round(cbind(steps, seconds = last[1, ], bytes.a.vote = last[2, ]), 1),
    share.of.bandwidth = round(bandwidth_share(votes), 2)
  )
}

run_parts(ratios = ratios, peers = peers, links = links, growth = growth)
