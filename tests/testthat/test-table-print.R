test_that("a fit prints its conditions from the best down, and says what the intervals are for", {
  fit <- fit_scores(as_votes(lab_votes, better = "lower"))
  lines <- capture_output_lines(print(fit))
  table <- conditions(fit)
  expect_identical(sub(" .*", "", lines[5:13]), table$condition[order(table$estimate)])
  expect_match(paste(lines, collapse = " "), "Lower is better.*a new panel and new contents")
})

test_that("without conditions, it prints the best and the worst stimuli", {
  fit <- fit_scores(lab_votes[c("subject", "stimulus", "score")])
  lines <- capture_output_lines(print(fit))
  scores <- quality(fit)
  ends <- scores$stimulus[c(which.max(scores$estimate), which.min(scores$estimate))]
  expect_identical(sub(" .*", "", lines[c(5, 9, 13)]), append(ends, "...", 1))
  expect_match(paste(lines, collapse = " "), "for this panel.*all 72 stimuli")
})

test_that("a warning names fewer labels where they are long", {
  expect_identical(count_stimuli(letters), '26 stimuli ("a", "b", "c", "d", "e" and 21 more)')
  expect_match(count_stimuli(strrep(letters, 25)), '^26 stimuli \\("a+", "b+" and 24 more')
})
