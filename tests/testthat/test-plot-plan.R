test_that("a plan is drawn by its power if it has one, and else by a half-width with its limits", {
  guess <- c(noise = 0.6, taste = 0.2, content = 0.3)
  plan <- plan_test(subjects = c(10, 40), contents = c(6, 12), difference = 1:2 / 4, guess = guess)
  expect_setequal(marks_of(autoplot(plan), "GeomPoint")$y, plan$power)
  widths <- autoplot(plan, "difference")
  expect_equal(marks_of(widths, "GeomPoint")$y, plan$half.width.difference[1:4])
  expect_equal(marks_of(widths, "GeomHline")$yintercept, plan$half.width.limit[c(1, 3)])
  expect_equal(marks_of(autoplot(plan, "stimulus"), "GeomPoint")$y, plan$half.width.stimulus[1:2])

  single <- plan_test(subjects = 10, contents = 6, guess = guess)
  expect_equal(marks_of(autoplot(single), "GeomPoint")$y, single$half.width.difference)
  expect_draws(autoplot(single, "smallest"))
  expect_error(autoplot(single, "power"), "difference", class = "opinionscores_error_plot")
})
