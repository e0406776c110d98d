expected <- c("ann x 4.5", "bo x 2")

test_that("separators, decimal commas and stray spaces change nothing", {
  forms <- list(
    c("user,file,vote", "ann,x,4.5", "bo,x,2"),
    c("user;file;vote", "ann;x;4,5", "bo;x;2,0"),
    c("Test 3, March, room 2", "", "user;file;vote", "ann;x;4,5", "bo;x;2,0"),
    c("user\tfile\tvote", "ann\tx\t4,5", "bo\tx\t2"),
    c("user|file|vote", "ann|x|4.5", "bo|x|2"),
    c("user  file vote", " ann   x  4.5 ", " bo    x  2"),
    c("sep=;", "user;file;vote", "ann;x;4.5", "bo;x;2"),
    c("user, file , vote,", " ann\u00a0, \"x\" ,\"4,5\",", ",,,", "  ", "bo,x, 2,"),
    c("\"user\" \"file\" \"vote\"", "\"1\" \"ann\" \"x\" 4.5", "\"2\" \"bo\" \"x\" 2"),
    c("user,file,vote,note", "ann,x,4.5,a;b;c", "bo,x,2,d;e;f")
  )
  for (lines in forms) {
    expect_identical(read_lines(lines), expected, label = lines[1])
  }
})

test_that("the commas of lists in cells are not the separator", {
  for (row in c("x;[4, 5];[a, b]", "\"x\";\"4, 5, 3\";\"[a, b, c]\"")) {
    lines <- c("clip;votes;users", row)
    expect_identical(read_lines(lines)[1:2], c("a x 4", "b x 5"))
  }
})

test_that("cells come back as write.csv() wrote them", {
  withr::local_seed(1)
  pieces <- c("a", "\"", ",", ";", "\n", "'", "\\", "#", " b")
  notes <- replicate(200, paste0(c(sample(pieces, 4, TRUE), "z"), collapse = ""))
  file <- tempfile()
  utils::write.csv(data.frame(user = 1:200, file = "x", vote = 3, notes), file, row.names = FALSE)
  expect_identical(read_quietly(file)$notes, trimws(notes))
})

test_that("a quote inside a cell is text, and one that runs on is refused", {
  inches <- c("user,file,vote", "a,5\" x,4", "b,7\" x,2")
  expect_identical(read_lines(inches), c("a 5\" x 4", "b 7\" x 2"))
  expect_refusal(read_lines(c("user,file,vote", "a,x,4", "b,\"x,2", "c,x,1")), "parse", "row 3")
  expect_refusal(read_lines(c("user,file,vote", "a,x,4", "b,\",2", "c,\",1")), "parse", "row 3")
})
