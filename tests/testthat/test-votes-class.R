votes <- as_votes(
  data.frame(subject = c("a", "b", "a"), stimulus = c("x", "x", "y"), score = c(4, 5, 2), lab = 1),
  scale = c(1, 5)
)

expect_kept <- function(x) {
  expect_s3_class(x, "opinionscores_votes")
  expect_identical(attr(x, "scale"), c(1, 5))
}

expect_lost <- function(x) {
  expect_false(inherits(x, "opinionscores_votes"))
  expect_null(attr(x, "scale"))
}

test_that("votes survive base R while they have their three columns", {
  expect_kept(votes[2:3, ])
  expect_kept(votes[1:3])
  expect_kept(subset(votes, score > 2))
  expect_kept(rbind(votes, votes))
  expect_lost(votes[-1])
  expect_lost(stats::setNames(votes, letters[1:4]))
  expect_lost(`$<-`(votes, "score", NULL))
  expect_lost(`[[<-`(votes, "score", value = NULL))
  expect_identical(votes[, "score", drop = TRUE], c(4, 5, 2))
})

test_that("votes survive dplyr, groups included", {
  skip_if_not_installed("dplyr")
  grouped <- dplyr::group_by(votes, subject)
  for (x in list(votes, grouped, dplyr::rowwise(votes))) {
    expect_kept(dplyr::filter(x, score > 2))
    expect_kept(dplyr::mutate(x, centred = score - mean(score)))
    expect_kept(dplyr::arrange(x, score))
    expect_kept(dplyr::select(x, -lab))
    expect_kept(dplyr::bind_rows(x, x))
    expect_kept(dplyr::left_join(x, data.frame(lab = 1, town = "t"), by = "lab"))
    expect_kept(dplyr::ungroup(x))
    expect_lost(dplyr::select(x, -score))
    expect_lost(dplyr::rename(x, rating = score))
  }
  expect_identical(dplyr::summarise(grouped, mean = mean(score))$mean, c(3, 5))
  expect_identical(as_votes(grouped), votes)
})

test_that("the printout starts with the size and the scale", {
  expect_output(print(votes), "3 votes by 2 subjects on 2 stimuli.*1 to 5")
})

test_that("all metadata of the votes travels together", {
  skip_if_not_installed("dplyr")
  known <- list(scale = c(1, 5), better = "lower", differenced = list(noise = NULL), steps = "live")
  marked <- with_metadata(votes, known)
  changed <- list(
    marked[2:3, ], subset(marked, score > 2), rbind(marked, marked), as_votes(marked),
    dplyr::mutate(dplyr::group_by(marked, subject), x = 1), corrupt_votes(marked, "a")
  )
  for (x in changed) {
    expect_mapequal(replace(metadata_of(x), c("profile", "extremes"), NULL), known)
  }
  expect_identical(better_of(remove_bias(marked)), "lower")
  expect_null(attr(marked[1:2], "better"))
})

test_that("`better` is declared, kept and taken back", {
  expect_identical(better_of(votes), "higher")
  lower <- as_votes(votes, better = "lower")
  expect_identical(better_of(as_votes(lower, scale = NULL)), "lower")
  expect_identical(as_votes(lower, better = "higher"), votes)
  expect_identical(better_of(read_quietly(fixture_path("long.csv"), better = "lower")), "lower")
  expect_refusal(as_votes(votes, better = "up"), "argument", "`better`")
})
