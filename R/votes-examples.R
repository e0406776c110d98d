#' Simulated votes of a video test in a lab
#'
#' Each of 24 subjects rates 72 clips from 1 (bad) to 5 (excellent). The clips are 8 contents
#' under 9 conditions: two codecs at four bit rates, and the hidden reference. The votes of
#' subjects `s07`, `s15` and `s22` are shuffled among the clips, as a software fault might do.
#'
#' The same votes are in the file `system.file("extdata", "lab.csv", package = "opinionscores")`.
#'
#' @format Votes (see [as_votes()]) with 1,728 rows:
#' \describe{
#'   \item{subject}{Character: who voted, `s01` to `s24`.}
#'   \item{stimulus}{Character: the file name of the clip.}
#'   \item{score}{Double: a whole number from 1 to 5.}
#'   \item{content}{Character: the scene.}
#'   \item{condition}{Character: the codec and the bit rate, or `reference`.}
#'   \item{is_reference}{Logical: whether the clip is the hidden reference of its content.}
#' }
#' @source Simulated by `data-raw/example-votes.R` in the package's repository. The scores say
#'   nothing about real codecs.
#' @family reading votes
#' @examples
#' lab_votes
#' tapply(lab_votes$score, lab_votes$condition, mean)
#' @docType data
#' @keywords datasets
#' @usage lab_votes
#' @name lab_votes
NULL

#' Simulated votes of a speech synthesis test in a crowd
#'
#' 240 workers rate the naturalness of 480 recordings from 1 (bad) to 5 (excellent). The recordings
#' are 40 sentences spoken by 12 systems, some of which are not significantly different. Each
#' recording has 10 votes, and some workers vote far more often than others.
#'
#' As in real tests, some sentences are harder than others, and each worker prefers some systems (a
#' subject by condition interaction). Eight workers are careless: `w019`, `w085`, `w180`, `w200` and
#' `w217` vote at random, and `w032`, `w189` and `w216` always vote 4.
#'
#' The same votes are in the file `system.file("extdata", "crowd.csv", package = "opinionscores")`.
#'
#' @format Votes (see [as_votes()]) with 4,800 rows:
#' \describe{
#'   \item{subject}{Character: the worker, `w001` to `w240`.}
#'   \item{stimulus}{Character: the file name of the recording.}
#'   \item{score}{Double: a whole number from 1 to 5.}
#'   \item{content}{Character: the sentence.}
#'   \item{condition}{Character: the system, or `natural` for a human speaker.}
#' }
#' @source Simulated by `data-raw/example-votes.R` in the package's repository. The scores say
#'   nothing about real systems.
#' @family reading votes
#' @examples
#' crowd_votes
#' sort(tapply(crowd_votes$score, crowd_votes$condition, mean))
#' @docType data
#' @keywords datasets
#' @usage crowd_votes
#' @name crowd_votes
NULL

#' Simulated rates and metrics of the clips in the lab test
#'
#' Two tables with a row for each of the 72 clips of [lab_votes], for [compare_rates()] and
#' [compare_metrics()]. The votes were drawn so that `av1` needs 43% less rate than `h264`.
#'
#' @format `lab_rates` is a tibble with the columns:
#' \describe{
#'   \item{stimulus}{Character: the file name of the clip.}
#'   \item{codec}{Character: `h264` or `av1`, and `NA` for a reference.}
#'   \item{bitrate}{Double: the measured rate in kbit/s, and `NA` for a reference.}
#' }
#'
#' `lab_metrics` is a tibble with `stimulus` and four invented metrics:
#' \describe{
#'   \item{fidelity}{Double, in decibels. It misjudges whole contents.}
#'   \item{structure}{Double, up to 1. It is good, but crowds towards 1.}
#'   \item{learned}{Double, from 0 to 100. It is the best.}
#'   \item{artefacts}{Double, and lower is better. It is the noisiest.}
#' }
#' @source Simulated by `data-raw/example-votes.R` in the package's repository. The values say
#'   nothing about real codecs or metrics.
#' @examples
#' lab_rates
#' lab_metrics
#' @docType data
#' @keywords datasets
#' @usage lab_rates
#'
#' lab_metrics
#' @aliases lab_metrics
#' @name lab_rates
NULL
