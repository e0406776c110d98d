test_that("short labels stay as they are, on one line", {
  expect_identical(shorten_labels(c("b.mp4", "a.mp4", "b.mp4")), c("b.mp4", "a.mp4", "b.mp4"))
  expect_identical(shorten_labels(c("a\r\nb", NA, "")), c("a b", "NA", ""))
})

test_that("a shared folder goes first", {
  files <- paste0("/home/lab/tests/spring/clips/", c("harbour_500k.mp4", "football_900k.mp4"))
  expect_identical(shorten_labels(files), c("...harbour_500k.mp4", "...football_900k.mp4"))
})

test_that("so do shared words in the middle, unless their order is all that differs", {
  files <- paste0(c("park", "city"), "_3840x2160_60fps_10bit_", c("av1", "vvc"), "_decoded.yuv")
  expect_identical(shorten_labels(files), c("park...av1...", "city...vvc..."))
  swapped <- paste0(c("10_20", "20_10"), strrep("_long", 8))
  expect_identical(substr(shorten_labels(swapped), 1, 5), c("10_20", "20_10"))
})

test_that("what tells labels apart is kept, wherever it is", {
  rates <- c("500k", "1200k", "3000k")
  files <- paste0(
    rep(c("BigBuckBunny", "ElFuente"), each = 3),
    "_1920x1080_25fps_", rates, "_main_profile_slow.yuv"
  )
  short <- shorten_labels(c(files, "other"))[1:6]
  expect_true(all(mapply(grepl, rates, short)))
  expect_identical(substr(short, 1, 6), substr(files, 1, 6))
})

test_that("labels that differ stay different, and short", {
  withr::local_seed(1)
  words <- c("a", "b", " ", "\n", "...", "#1", "_1080p_", "\u6620\u50cf", strrep("x", 25))
  for (run in 1:50) {
    labels <- unique(replicate(40, paste(sample(words, sample(12, 1), TRUE), collapse = "")))
    short <- shorten_labels(labels, 24)
    expect_false(anyDuplicated(short) > 0)
    expect_lte(max(nchar(short, "width")), 24 + nchar(" #40"))
  }
})

test_that("the files of a codec test keep their numbers whole, and a word one spelling", {
  files <- do.call(paste, c(sep = "_", expand.grid(
    c("american_football_harmonic", "bigbuck_bunny_8bit", "water_netflix"),
    c("1500kbps", "15000kbps"), c("1080p", "2160p"), "59.94fps", c("h264", "hevc", "vp9")
  )))
  numbers <- function(x) regmatches(x, gregexpr("[0-9]{4,}", x))
  for (width in c(20, 24, 28)) {
    short <- shorten_labels(files, width)
    expect_lte(max(nchar(short)), width)
    expect_no_match(short, "#")
    expect_identical(numbers(short), numbers(files))
    expect_length(unique(sub(".*[ .]", "", short)), 3)
  }
})
