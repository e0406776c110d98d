test_that("whatever means something to HTML or could close a block is escaped", {
  expect_identical(
    escape_html(c("a_b.mp4", "<&\"'>", "`\n`", "\u00e9\u6620")),
    c("a_b.mp4", "&#60;&#38;&#34;&#39;&#62;", "&#96; &#96;", "&#233;&#26144;")
  )
})

test_that("a table drops empty columns, shares its decimals, and says where it stops", {
  skip_if_not_installed("knitr")
  skip_if_not_installed("jsonlite")
  table <- data.frame(a = c("x", "y", "z"), b = c(12.345, NA, 1), c = 0.5, d = NA_real_)
  page <- html_table(table, c(a = "A", b = "B", c = "C", d = "D", e = "E"), "t", most = 2)
  page <- paste(page, collapse = "")
  expect_identical(texts_in(page, "th"), c("A", "B", "C"))
  expect_identical(texts_in(page, "td"), c("x", "12.35", "0.50", "y", "\u2013", "0.50"))
  expect_match(texts_in(page, "p")[1], "after 2 rows of 3")
  expect_equal(saved_table(page, "t")[1:3], table[1:3])
})

test_that("backticks in a diagnostic mark code, but not within a label", {
  skip_if_not_installed("knitr")
  note <- paste0("See ", name_some(c("`a`", "b\"`c`\\")), ". Use `screen = \"none\"`.")
  expect_identical(texts_in(html_diagnostics(note), "code"), "screen = \"none\"")
})
