python <- function(...) {
  parse_python(charToRaw(paste(c(...), collapse = "\n")), new_origin("read_votes", "file", NULL))
}

test_that("literals have the values that Python gives them", {
  value <- function(code) python("a = 'z'", paste("x =", code))$x
  expect_identical(value("[-1, +2.5e1, .5, 5., True, None,]"), list(-1, 25, 0.5, 5, TRUE, NULL))
  expect_identical(value("{'a': (1,), 2: (3), 'c': ()}"), list(a = list(1), `2` = 3, c = list()))
  expect_identical(value("a + '/' \\\n + \"it's\" '#'"), "z/it's#")
  expect_identical(value(r"('\'\\\n\x41\u00e9\d')"), "'\\\nA\u00e9\\d")
  expect_identical(value(r"(r'C:\new' + u'''a'b''' + '')"), "C:\\newa'b")
  expect_identical(value("[np.nan, float('NaN'), math.nan]"), list(NULL, NULL, NULL))
})

test_that("anything else is an error with its line, and is not run", {
  marker <- tempfile()
  code <- c(
    sprintf("open('%s', 'w')", marker), "x = os.path.join('a', 'b')", "x = [i for i in y]",
    "x = 1 + 2", "x = 'a' + 1", "x = 'a' % 'b'", "x = unknown", "x = f'{a}'", "x = 'open",
    "for i in y: pass", "x += 1", "x = [1, 2", "x = {1, 2}", "import os; os.remove('a')",
    "x = float('inf')", "x = {None: 1}", "x = y"
  )
  for (line in code) {
    expect_refusal(python("'''two", "lines'''", "y = [1]", line), "parse", "Line 4")
  }
  expect_false(file.exists(marker))
})

test_that("nesting and joining are limited", {
  expect_refusal(python(paste0("x = ", strrep("[", 1e4))), "limit", "32 levels")
  expect_refusal(python("a = 'ab'", rep("a = a + a", 60)), "limit", "joined string")
})
