test_that("a formula adds, removes and computes columns", {
  frame <- with_columns("y")
  names(frame)[5] <- "two words"
  columns <- function(formula, also = NULL) names(formula_features(formula, frame, also))
  expect_identical(columns(y ~ . - a - (b + c) - 1), c("d", "two words", "f", "g", "kind"))
  expect_identical(columns(log(y) ~ `two words` + I(a^2), "g"), c("two words", "I(a^2)", "g"))
  expect_identical(columns(y ~ -1 + a), "a")
  expect_identical(formula_features(y ~ exp(a), frame, NULL)[[1]], exp(frame$a))
  expect_error(columns(y ~ a * b), "found by themselves", class = "eknockoff_input_error")
  expect_error(columns(y ~ a + (1 | kind)), "give `cluster`")
  expect_error(columns(y ~ . - z), "leaves out 'z'")
})

test_that("a formula takes more columns than terms() does", {
  wide <- as.data.frame(matrix(rnorm(60 * 20000), 60))
  wide$y <- 5 * wide$V777 + rnorm(60)
  expect_identical(quietly(y ~ ., wide, kfwer = 1, alpha = 0.01)$selected, "V777")
})

test_that("numbers are not rounded", {
  steps <- matrix(sample(64, 600, TRUE), 200)
  found <- quietly(1 + steps * 64 * .Machine$double.eps, steps[, 2] + rnorm(200), fdr = 0.01)
  expect_identical(found$selected, "V2")
  expect_identical(as_text("fdr", c(0.1, 1 / 3)), c("0.1", "0.33333333333333331"))
})

test_that("labels stay labels, in any script", {
  place <- seq_len(n) %% 3
  frame <- data.frame(c("NA", "EU", "007")[place + 1], factor(rep(7:9, each = 80)), features$d > 0)
  names(frame) <- c("gr\u00f6\u00dfe, \u5730\u57df", "code", "flag")
  found <- quietly(frame, y + 2 * (place == 0), adjust = "flag", kfwer = 1, alpha = 0.01)
  expect_identical(found$selected, names(frame)[1])
  expect_match(found$notes, "(3 levels), code (3 levels)", fixed = TRUE, all = FALSE)
  expect_false(any(grepl("missing", found$notes)))
})

test_that("a refusal is an R error in R's words", {
  refused <- function(call, sentence) {
    expect_error(call, sentence, fixed = TRUE, class = "eknockoff_input_error")
  }
  refused(quietly(features, y, fdr = 0.1, kfwer = 2), "Give only one of `fdr`, `fdp` and `kfwer`.")
  refused(quietly(features, y, depth = 2), '`depth` applies only to learner = "trees".')
  refused(quietly(features, y, strict = TRUE), "no value in row 1, and `strict` forbids")
  refused(quietly(features, y, fdrr = 0.1), "There is no argument `fdrr`.")
  refused(quietly(y ~ ., with_columns("y"), sed = 1), "There is no argument `sed`.")
  refused(quietly(features, y, fdr = NA), "`fdr` must hold numbers or text, and no NA.")
  refused(quietly(features, y[-1]), "`y` has 239 values, but there are 240 rows.")
  refused(quietly(features, y, adjust = 9), "positions from 1 to 8")
  refused(quietly(y ~ cbind(a, b), with_columns("y")), "Column 'cbind(a, b)' must hold one number")
  refused(quietly(y ~ a + nope, with_columns("y")), "Cannot compute nope")
  refused(quietly(y ~ a + stats::offset(b), with_columns("y")), "give `exposure`")
  refused(quietly(y ~ a, with_columns("y"), adjust = ~ log(b)), "`adjust` cannot be ~log(b)")
  refused(quietly(y ~ a, with_columns("y"), cluster = ~ kind / b), "make that a column")
  kind <- "b"
  refused(eknockoff(y ~ a, with_columns("y"), cluster = kind), "the column 'kind' or 'b'")
})

test_that("an argument is computed in the data, and a column that it repeats is no feature", {
  frame <- with_columns("hours", "y")
  expected <- quietly(y ~ a + b, frame, weights = 1 / frame$hours)$results
  expect_identical(quietly(y ~ a + b, frame, weights = ~ I(1 / hours))$results, expected)
  by_name <- eknockoff(data = frame, formula = y ~ a + b, weights = 1 / hours, verbose = FALSE)
  expect_identical(by_name$results, expected)
  expect_false("hours" %in% quietly(y ~ ., frame, weights = frame$hours)$results$name)
  expect_identical(quietly(y ~ y + a, frame, adjust = "h*")$results$role, c("tested", "covariate"))
})

test_that("effects follow the order of a factor's levels, as glm()'s do", {
  frame <- data.frame(
    a = features$a,
    arm = factor(ifelse(features$d > 0, "drug", "placebo"), c("placebo", "drug")),
    dose = cut(features$b, c(-9, -0.5, 0.5, 9), c("low", "mid", "high"))
  )
  frame$ill <- factor(ifelse(y + 2 * (features$d > 0) > 1, "case", "control"), c("control", "case"))
  found <- quietly(ill ~ ., frame)
  expect_equal(found$results$direction[1:2], unname(sign(coef(glm(ill ~ ., binomial, frame))[2:3])))
  dose <- Filter(function(effect) effect$name == "dose", found$effects)[[1]]
  expect_identical(dose$levels, c("low", "mid", "high"))
  expect_true(all(diff(dose$curves[[1]]$mean) < 0))
})

test_that("notes are messages, and a doubt is a warning", {
  twice <- c(seq_len(n), 1:120)
  expect_warning(
    said <- capture_messages(eknockoff(features[twice, ], y[twice])),
    "copies of others",
    class = "eknockoff_doubt"
  )
  expect_match(said, "^note: .*missing values", all = FALSE)
})

test_that("a result prints, summarises, plots and writes its report", {
  x <- matrix(rnorm(300 * 6), 300)
  x[, 2] <- x[, 1] + rnorm(300) / 6
  found <- eknockoff(x, (x[, 1] + x[, 2]) / 5 + x[, 3] + rnorm(300), fdr = 0.02)
  expect_identical(found$selected, "V3")
  expect_setequal(found$sets[[2]], c("V1", "V2"))
  expect_output(print(found), "2 sets found.*at least one of V., V.\n1 of 6 features.*\n  V3")
  expect_output(print(summary(found)), "V3 +yes +\\+")
  page <- write_report(found, tempfile())
  expect_match(readLines(page), "eknockoff\\(x = x, .*fdr = 0.02\\)", all = FALSE)
  drawn <- function(...) {
    file <- tempfile()
    grDevices::pdf(file, compress = FALSE, useKerning = FALSE)
    plot(...)
    grDevices::dev.off()
    paste(readLines(file, warn = FALSE, encoding = "latin1"), collapse = " ")
  }
  expect_match(drawn(found, main = "Mine"), "Mine.*set 2")
  expect_match(drawn(found, "effects"), "(V3)", fixed = TRUE)
  expect_match(drawn(quietly(features, others$grade), "effects"), "(west)", fixed = TRUE)
  expect_match(drawn(quietly(features, factor(others$grade, ordered = FALSE)), "effects"), "chance")
  empty <- quietly(x, rnorm(300), fdr = 1e-6)
  expect_output(print(empty), "Nothing is selected")
  expect_match(drawn(empty, "effects"), "Nothing was found")
})

test_that("the manual's examples run", {
  checkout <- Sys.getenv("EKNOCKOFF_MANUAL")
  skip_if(!nzchar(checkout), "EKNOCKOFF_MANUAL does not name the checkout.")
  grDevices::pdf(NULL)
  before <- setwd(tempdir())
  on.exit({
    setwd(before)
    grDevices::dev.off()
  })
  file.symlink(file.path(checkout, "examples"), "examples")
  for (page in c("README.md", "docs/python-and-r.md")) {
    text <- paste(readLines(file.path(checkout, page)), collapse = "\n")
    blocks <- regmatches(text, gregexpr("(?s)(?<=```r\n).*?(?=```)", text, perl = TRUE))[[1]]
    names <- new.env()
    capture.output(suppressMessages(eval(parse(text = blocks), names)))
    expect_identical(names$found$selected, c("fungicide", "nitrogen", "temperature"))
  }
})
