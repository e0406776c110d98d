paragraph_of <- function(..., votes = opinionscores::lab_votes) {
  describe_fit(quietly(fit_scores(votes, ...)))[1]
}

test_that("each method has its own paragraph, and lists just what it cites", {
  paragraphs <- vapply(all_methods, paragraph_of, "")
  expect_false(anyDuplicated(paragraphs) > 0)
  expect_match(paragraphs, "1,728 votes by 24 subjects on 72 stimuli")
  cites <- function(method, ...) {
    listed <- vapply(report_references[c(..., "Holm (1979)")], as_paragraph, "", USE.NAMES = FALSE)
    expect_setequal(cited_in(paragraphs[[method]]), listed)
  }
  cites("mos")
  cites("p913", "BT.500", "P.913")
  cites("content", "Li and Bampis", "Li et al.")
})

test_that("the screening that was used is named, with its outcome", {
  expect_match(paragraph_of("mos", "pearson"), "P.913 excluded 3 subjects")
  expect_match(paragraph_of("bt500", "none"), "not screened")
  own <- data.frame(subject = "s01", rejected = TRUE)
  expect_match(paragraph_of("mos", own), "own verdicts excluded 1 subject")
  expect_match(paragraph_of("mos", "s01"), "excluded 1 subject by name. No rule")
  expect_match(paragraph_of("mos", c("s07", "attention")), "1 subject by name.*excluded 2 subjects")
  for (rule in names(screening_rules)) {
    settings <- list(rule = rule, convention = "itu")
    expect_match(describe_screening(settings, NA), "rule.*excluded no one")
  }
})

test_that("each step is named, in its order", {
  votes <- standardize_scores(subset(difference_scores(lab_votes, "live"), !is_reference))
  expect_match(
    paragraph_of("mos", votes = votes),
    "reference, less the vote.*standardised.*references were left out. Lower scores are better"
  )
  crushed <- difference_scores(lab_votes, top = 5, crush = TRUE)
  expect_match(paragraph_of("mos", votes = crushed), "own vote on the hidden reference.*7d")
  expect_match(paragraph_of("mos", votes = remove_bias(lab_votes)), "was subtracted")
})

test_that("intervals are claimed for new contents only where the votes name them", {
  expect_match(paragraph_of(), "new panel and new contents")
  unnamed <- findings_of(lab_votes[names(lab_votes) != "content"])
  expect_no_match(describe_method(unnamed), "new panel and new contents")
  expect_match(unnamed$diagnostics, "name no content.*too short", all = FALSE)
})

test_that("with the ITU's method, the intervals are the ITU's, and are named", {
  fit <- fit_scores(lab_votes, "ap")
  scores <- quietly(gather_findings(fit, NULL, 0.95))$scores
  expect_identical(scores$conf.low, quality(fit, interval = "stimulus")$conf.low)
  expect_match(describe_fit(fit)[1], "each stimulus's residuals, as in ITU-T P.910")
  expect_match(describe_fit(fit), "P.910 \\(11/2021\\)", all = FALSE)
  expect_match(describe_fit(fit, interval = "model")[1], "not the ITU's")
  expect_match(describe_fit(fit, subjects = "new")[1], "stimuli are for a new panel")
})

test_that("metrics and rates are worded, with their results", {
  fit <- fit_scores(lab_votes, "mos")
  metrics <- quietly(compare_metrics(fit, lab_metrics, mapping = "linear"))
  best <- metrics[metrics$best, ]
  expect_match(
    describe_fit(metrics)[1], sprintf("a line.*8 contents.*\"%s\": %.3f", best$metric, best$pearson)
  )
  rates <- quietly(compare_rates(fit, bitrate, codec, "h264", data = lab_rates))
  expect_match(describe_fit(rates)[1], sprintf("was %.0f%% .*8 contents", rates$rate.change[9]))
  expect_output(print(describe_fit(rates)), "\n\nBjontegaard, G.")
  expect_error(describe_fit(rates, by = codec), class = "opinionscores_error_argument")
  expect_error(describe_fit(metrics[1:3]), class = "opinionscores_error_argument")
})

test_that("the variance and the covariates that were used are named", {
  votes <- transform(lab_votes, day = seq_along(score) %% 5, order = seq_along(score) %% 7)
  fit <- fit_scores(votes, covariates = ~ factor(day) + order)
  expect_match(describe_fit(fit)[1], "covariates \"factor\\(day\\)\" and \"order\".*moderated")
  expect_match(describe_fit(fit, variance = "separate")[1], "its own cluster-robust variance")
  expect_no_match(describe_fit(fit, variance = "pooled"), "cluster-robust|Smyth")
  expect_match(describe_fit(fit_scores(votes, "mos"), variance = "moderated")[1], "Smyth")
  expect_refusal(describe_fit(fit, variance = "robust"), "argument", "variance")
  expect_refusal(describe_fit(fit_choices(lab_choices), variance = "pooled"), "choices", "variance")
})

test_that("the pairs of metrics are worded, and another table is told what it lacks", {
  pairs <- quietly(compare_metrics(fit_scores(lab_votes, "mos"), lab_metrics, pairs = TRUE))
  differ <- pairs[pairs$p.value < 0.05, ]
  text <- describe_fit(pairs)[1]
  expect_match(text, paste0("72 stimuli.*Tukey.* 6 pairs.* ", nrow(differ), " differed"))
  expect_match(text, sprintf("\"%s\" was better than \"%s\"", differ$first[1], differ$second[1]))
  expect_refusal(describe_fit(lab_metrics), "argument", "compare_metrics")
})

test_that("verdicts that were given are never put down to a rule, nor left out", {
  own <- data.frame(subject = "s01", rejected = TRUE)
  expect_match(paragraph_of("mos", list(own)), "own verdicts excluded 1 subject")
  expect_match(paragraph_of("mos", list(own, "attention")), "verdicts and then by.* excluded 4")
  strict <- screen_subjects(lab_votes, "pearson")
  expect_match(paragraph_of("mos", strict), "verdicts, based on the correlation rule.* excluded 3")
  clean <- subset(lab_votes, !subject %in% c("s07", "s15", "s22"))
  parts <- list(a = clean, b = withr::with_seed(1, corrupt_votes(clean, "s01")))
  text <- describe_fit(quietly(fit_scores(parts, by = question)))[1]
  expect_match(text, "by the package's attention rule.* excluded 1 subject.* in another part")
})

test_that("a fit of choices cites its model", {
  expect_match(describe_fit(fit_choices(lab_choices)), "^Thurstone, L", all = FALSE)
  expect_match(describe_fit(fit_choices(lab_choices, "bradley-terry")), "^Bradley, R", all = FALSE)
})
