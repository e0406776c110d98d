mushra_like_votes <- function() {
  design <- expand.grid(
    subject = letters[1:6], content = 1:4, condition = c("reference", "mid anchor", "codec"),
    stringsAsFactors = FALSE
  )
  design$score <- c(100, 50, 70)[match(design$condition, unique(design$condition))]
  design$score[design$subject == "a" & design$condition == "reference"] <- 60
  design$score[design$subject == "b" & design$condition == "mid anchor"] <- 95
  as_votes(data.frame(design, stimulus = paste(design$content, design$condition)))
}

test_that("every rule has its panels", {
  expect_setequal(names(screening_panels), c(names(screening_rules), "gold"))
})

test_that("the shading and the caption's logic give the rule's own verdicts", {
  for (rule in names(screening_rules)) {
    votes <- if (rule == "mushra") mushra_like_votes() else lab_votes
    table <- suppressMessages(screen_subjects(votes, rule))
    plot <- autoplot(table)
    shades <- marks_of(plot, "GeomRect")
    points <- marks_of(plot, "GeomPoint")
    subject <- axis_names(plot)[-points$y]
    shade <- shades[match(points$PANEL, shades$PANEL), ]
    inside <- (points$x - shade$xmin) * (points$x - shade$xmax) < 0
    failed <- tapply(inside, subject, sum, na.rm = TRUE)
    needed <- if (grepl("both", caption_text(plot))) 2 else 1
    rejected <- table$subject[table$rejected]
    expect_gt(length(rejected), 0)
    expect_setequal(names(failed)[failed >= needed], rejected)
    expect_setequal(subject[points$shape == 4], rejected)
    expect_draws(plot)
  }
})

test_that("the user's thresholds, filter and order are kept", {
  table <- screen_subjects(lab_votes, "pearson", threshold = c(0.5, 0.6))[c(9, 7, 1), ]
  plot <- autoplot(table, sort = FALSE)
  expect_equal(marks_of(plot, "GeomVline")$xintercept, c(0.5, 0.6))
  expect_identical(axis_names(plot), table$subject)
})

test_that("a statistic that the votes do not have gets no panel", {
  plot <- autoplot(screen_subjects(lab_votes[c("subject", "stimulus", "score")], "pearson"))
  expect_identical(nlevels(plot$data$statistic), 1L)
  expect_false(grepl("both", caption_text(plot)))
})

test_that("the kurtosis rule looks as it did", {
  expect_picture("kurtosis", autoplot(screen_subjects(lab_votes)))
})
