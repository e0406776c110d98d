paragraph_of <- function(..., votes = opinionscores::lab_votes) {
  describe_method(findings_of(votes, ...))
}

test_that("each method has its own paragraph, and lists just what it cites", {
  paragraphs <- vapply(all_methods, paragraph_of, "")
  expect_false(anyDuplicated(paragraphs) > 0)
  expect_match(paragraphs, "1,728 votes by 24 subjects on 72 stimuli")
  expect_identical(cited_in(paragraphs[["mos"]]), report_references[["holm"]])
  expect_setequal(cited_in(paragraphs[["p913"]]), report_references[c("bt500", "p913", "holm")])
  expect_setequal(
    cited_in(paragraphs[["content"]]), report_references[c("li2017", "li2020", "holm")]
  )
})

test_that("the screening that was used is named, with its outcome", {
  expect_match(paragraph_of("mos", "pearson"), "P.913 excluded 3 subjects")
  expect_match(paragraph_of("bt500", "none"), "not screened")
  own <- data.frame(subject = "s01", rejected = TRUE)
  expect_match(paragraph_of("mos", own), "own verdicts excluded 1 subject")
  expect_match(paragraph_of("mos", "s01"), "excluded 1 subject by name. No rule")
  expect_match(paragraph_of("mos", c("s07", "attention")), "1 subject by name.*excluded 2 subjects")
  for (rule in names(screening_rules)) {
    expect_match(describe_screening(rule, "itu", FALSE, NA), "rule.*excluded no one")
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
  expect_match(paragraph_of(), "contents as samples")
  unnamed <- findings_of(lab_votes[names(lab_votes) != "content"])
  expect_no_match(describe_method(unnamed), "contents as samples")
  expect_match(unnamed$cautions, "name no content.*too short", all = FALSE)
})
