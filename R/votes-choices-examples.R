#' Simulated choices between upscaled images
#'
#' A paired comparison of five ways to upscale an image and the original. Each of 16 subjects saw
#' all 15 pairs in each of 6 scenes, on random sides, and could call a pair the same. The choices
#' are simulated, by `data-raw/example-choices.R`.
#'
#' The true scores in JOD are 0 for `"reference"`, -0.7 for `"diffusion"`, -0.9 for
#' `"transformer"`, -1.6 for `"convnet"`, -2.4 for `"lanczos"` and -2.8 for `"bicubic"`. Subjects
#' have their own preferences, scenes differ, and the position bias is 0.15 JOD towards the first
#' side. Subject `"o05"` chooses at random, and `"o12"` always chooses the first.
#'
#' `system.file("extdata", "choices.csv", package = "opinionscores")` holds the same choices as a
#' lab might save them.
#'
#' @format A tibble of class `opinionscores_choices` with 1,440 rows and the character columns
#'   `subject`, `first`, `second`, `choice` and `content`.
#' @family paired comparisons
#' @examples
#' lab_choices
#' @usage lab_choices
#' @name lab_choices
#' @docType data
#' @keywords datasets
NULL
