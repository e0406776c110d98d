# A copy of the page measures itself inside a frame of each width, since Chromium's own window
# cannot be as narrow as a phone.
measure_page <- function(page, widths) {
  browser <- Sys.which(c("chromium", "chromium-browser"))
  testthat::skip_if(all(browser == ""), "Chromium is not installed")
  folder <- withr::local_tempdir()
  writeLines(useBytes = TRUE, con = file.path(folder, "page.html"), c(page, "<script>
    addEventListener('load', () => {
      const root = document.documentElement;
      const top = name => document.querySelector(name).getBoundingClientRect().top;
      const found = {
        width: innerWidth, answer: top('.answer'), ranking: top('#ranking'),
        folded: root.scrollHeight
      };
      document.querySelectorAll('details').forEach(part => part.open = true);
      found.unfolded = root.scrollHeight;
      found.overflow = root.scrollWidth - root.clientWidth;
      found.pictures = [...document.images].filter(image => image.naturalWidth > 0).length;
      parent.postMessage(JSON.stringify(found), '*');
    });
  </script>"))
  writeLines(con = file.path(folder, "frames.html"), c(
    "<pre></pre><script>addEventListener('message', event =>",
    "document.querySelector('pre').append(event.data + ','))</script>",
    sprintf("<iframe src='page.html' width='%d' height='800'></iframe>", widths)
  ))
  arguments <- c(
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
    "--disable-background-networking", "--disable-component-update", "--disable-sync",
    if (Sys.info()[["effective_user"]] == "root") "--no-sandbox",
    paste0("--user-data-dir=", file.path(folder, "profile")), "--virtual-time-budget=5000",
    "--dump-dom", paste0("file://", normalizePath(file.path(folder, "frames.html")))
  )
  dom <- system2(browser[browser != ""][1], shQuote(arguments), TRUE, FALSE, timeout = 120)
  found <- texts_in(paste(dom, collapse = ""), "pre")
  jsonlite::fromJSON(paste0("[", sub(",$", "", found), "]"))
}

test_that("in a browser, wide or narrow, the answer comes first and nothing sticks out", {
  skip_without_pandoc()
  skip_on_cran()
  votes <- lab_votes
  votes$condition <- paste0(strrep("long", 15), votes$condition)
  votes$lab <- votes$subject > "s12"
  page <- report_of(votes, methods = NULL, pictures = TRUE)
  seen <- measure_page(page, c(360, 1200))
  expect_setequal(seen$width, c(360, 1200))
  expect_identical(seen$overflow, c(0L, 0L))
  expect_lt(max(seen$answer), 300)
  expect_lt(seen$ranking[seen$width == 1200], 800)
  expect_lt(max(seen$folded / seen$unfolded), 0.7)
  expect_identical(seen$pictures, rep(length(gregexpr("<img", page)[[1]]), 2))
})
