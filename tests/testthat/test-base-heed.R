test_that("warnings are kept as plain sentences", {
  withr::local_options(cli.num_colors = 256, cli.condition_width = 20)
  heard <- heed(
    raise_warning("test", c("The first line is a {.strong long} one.", i = "Mend it.")),
    quiet = TRUE
  )
  expect_identical(heard$warnings, "The first line is a long one. Mend it.")
})
