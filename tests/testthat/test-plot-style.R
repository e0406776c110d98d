test_that("every method has a colour and a shape of its own", {
  expect_setequal(method_styles$method, names(score_methods))
  expect_false(anyDuplicated(method_styles$colour) > 0)
  expect_false(anyDuplicated(method_styles$shape) > 0)
})

test_that("a method looks the same in every plot, whatever its company", {
  look <- function(plot) {
    marks <- marks_of(plot, "GeomPoint")[plot$data$method == "ap", ]
    unique(paste(marks$colour, marks$shape))
  }
  alone <- look(autoplot(fit_scores(lab_votes, "ap")))
  expect_length(alone, 1)
  expect_identical(look(autoplot(fit_scores(lab_votes), methods = c("ap", "mos"))), alone)
  expect_identical(look(autoplot(compare_methods(lab_votes, c("ap", "p913")))), alone)
})

test_that("autoplot() is ggplot2's own, so neither masks the other", {
  expect_identical(getExportedValue("opinionscores", "autoplot"), ggplot2::autoplot)
})

test_that("plot() draws and returns the plot invisibly, and stray arguments are refused", {
  fit <- fit_scores(lab_votes)
  objects <- list(
    lab_votes, fit, screen_subjects(lab_votes), compare_methods(lab_votes, "mos"), conditions(fit),
    compare_quality(fit, "condition")
  )
  for (object in objects) {
    file <- withr::local_tempfile(fileext = ".png")
    result <- withr::with_png(file, withVisible(plot(object)))
    expect_true(file.exists(file))
    expect_false(result$visible)
    expect_identical(result$value$data, autoplot(object)$data)
    expect_error(plot(object, colour = "red"), class = "opinionscores_error_argument")
  }
})

test_that("a table without rows, columns or attributes gets a clear error", {
  pairs <- compare_quality(fit_scores(lab_votes), "condition")
  expect_error(autoplot(pairs[0, ]), "no rows", class = "opinionscores_error_plot")
  expect_error(autoplot(pairs[1:3]), "p.value", class = "opinionscores_error_plot")
  attr(pairs, "adjust") <- NULL
  expect_error(autoplot(pairs), "adjust", class = "opinionscores_error_plot")
})

test_that("any label is drawn as it is", {
  skip_on_cran()
  votes <- awkward_votes()
  fit <- fit_scores(votes)
  ranking <- autoplot(conditions(fit), sort = FALSE)
  expect_identical(axis_names(ranking)[-c(2, 5)], awkward_labels[-c(2, 5)])
  expect_draws(ranking)
  expect_draws(autoplot(votes))
  expect_draws(autoplot(fit))
  expect_draws(autoplot(fit, "map"))
  expect_draws(autoplot(fit, "subjects"))
  expect_draws(autoplot(screen_subjects(votes, "attention")))
  expect_draws(autoplot(compare_quality(fit, "condition")))
  expect_draws(autoplot(compare_quality(fit, "condition", baseline = awkward_labels[3])))
})

# Drawing takes the time, and methods and rules often give the scantest votes the same picture.
expect_all_draw <- function(plots) {
  looks <- lapply(plots, function(plot) {
    list(.subset(plot$data, names(plot$data) != "method"), plot$labels$caption)
  })
  for (plot in plots[!duplicated(looks)]) {
    expect_draws(plot)
  }
}

test_that("the scantest votes and their tables are drawn", {
  skip_on_cran()
  for (votes in scant_votes()) {
    rules <- c("kurtosis", "attention", "correlation", "pearson")
    tables <- suppressWarnings(
      c(list(votes, compare_methods(votes)), lapply(rules, screen_subjects, votes = votes))
    )
    expect_all_draw(lapply(tables, autoplot))
  }
})

test_that("their fits give a plot, or an error that says why not", {
  skip_on_cran()
  plots_of <- function(method, votes) {
    fit <- quiet_fit(votes, method)
    optional <- lapply(c("subjects", "residuals"), function(type) {
      tryCatch(list(autoplot(fit, type)), opinionscores_error_plot = function(error) NULL)
    })
    c(list(autoplot(fit), autoplot(suppressWarnings(conditions(fit)))), unlist(optional, FALSE))
  }
  for (votes in scant_votes()) {
    expect_all_draw(unlist(lapply(c("calibrated", "ap", "p913"), plots_of, votes), FALSE))
  }
})
