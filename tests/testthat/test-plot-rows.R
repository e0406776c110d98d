test_that("rows run from the highest down, with ties by label and NA last", {
  expect_identical(place_rows(c(1, NA, 3, 1), c("z", "a", "m", "b")), c(3L, 4L, 1L, 2L))
  expect_identical(place_rows(c(1, NA, 3), c("z", "a", "m"), sort = FALSE), 1:3)
})

test_that("the user's labs() retitles an axis of rows", {
  withr::local_pdf(NULL)
  plot <- autoplot(conditions(fit_scores(lab_votes))) + ggplot2::labs(y = "Codec")
  drawn <- ggplot2::ggplotGrob(plot)
  title <- drawn$grobs[[which(drawn$layout$name == "ylab-l")]]
  expect_identical(title$children[[1]]$label, "Codec")
})

test_that("pools are even, and no more than asked for", {
  middles <- function(most) grid_side(letters[1:5], 5:1, TRUE, NULL, NULL, most = most)$middle
  expect_identical(middles(5), as.double(1:5))
  expect_identical(middles(2), c(2, 2, 2, 5, 5))
})
