test_that("labels that a spreadsheet would run or convert are kept text, and no others", {
  risky <- c(
    "=1+1", "+a", "-3dB", "@SUM(A1)", " =A1", "\t=A1", "007", "1.50", "1e5", "1-2", "3/4", "12:30",
    "MAR1", "2-Sep", "TRUE", "50%", "1234567890123456789"
  )
  safe <- c("a=b", "101", "0", "hrc07", "Lyra 3", "1080p", "march", NA)
  expect_identical(keep_as_text(c(risky, safe)), c(paste0("'", risky), safe))
})

test_that("a table comes back as it was written, whatever the decimal mark", {
  withr::local_options(OutDec = ",")
  file <- withr::local_tempfile()
  table <- data.frame(label = c(awkward_labels, "=a,b"), estimate = c(-1 / 3, NA, 1:9))
  write_table(table, file, spreadsheet = FALSE)
  expect_equal(utils::read.csv(file, encoding = "UTF-8"), table, tolerance = 1e-14)
})
