test_that("every method, rate and learner gives what the command line gives", {
  frame <- with_columns("y")
  for (options in list(
    list(),
    list(method = "sign", kfwer = 2, alpha = 0.2),
    list(method = "mx", fdr = 0.4, repeats = 2),
    list(method = "fx", construction = "sdp"),
    list(method = "deeppink", sampler = "sparse"),
    list(method = "rank", train_share = 0.4),
    list(method = "pc", group_above = 0.9),
    list(fdp = 0.2, rule = "romano-shaikh"),
    list(learner = "lasso", threads = 1, memory = "1g"),
    list(learner = "trees", depth = 2),
    list(learner = "krr", scheme = "hold-out"),
    list(learner = "dnn", layers = c(8, 4), epochs = 30, scheme = "blocks"),
    list(adjust = "a", exclude = c("e", "f")),
    list(kinship = "auto")
  )) {
    values <- sapply(options, paste, collapse = ",")
    flags <- sprintf("--%s=%s", chartr("_", "-", names(options)), values)
    found <- do.call(quietly, c(list(y ~ ., frame, seed = 1e6), options))
    expect_as_command(found, frame, "--target=y", "--seed=1000000", flags)
  }
})

test_that("so does every kind of target", {
  expect_as_command(quietly(ill ~ ., with_columns("ill")), with_columns("ill"), "--target=ill")
  expect_as_command(
    quietly(features, others$grade), with_columns("grade"),
    "--target=grade", "--order=low,mid, or so,high"
  )
  frame <- with_columns("hours", "visits")
  expect_as_command(
    quietly(features, others$visits, exposure = others$hours), frame,
    "--target=visits", "--exposure=hours"
  )
  expect_as_command(
    quietly(days ~ ., with_columns("days"), log_target = TRUE), with_columns("days"),
    "--target=days", "--log-target"
  )
  skip_if_not_installed("survival")
  frame <- with_columns("days", "seen")
  found <- quietly(Surv(days, seen) ~ ., frame)
  expect_as_command(found, frame, "--target=days", "--event=seen")
  expect_identical(quietly(features, survival::Surv(frame$days, frame$seen))$results, found$results)
})

test_that("so does every design of rows, however its column is named", {
  frame <- with_columns("subject", "date", "y")
  found <- eknockoff(y ~ ., frame, cluster = subject, time = ~date, verbose = FALSE)
  expect_as_command(found, frame, "--target=y", "--cluster=subject", "--time=date")
  by_values <- quietly(features, y, cluster = others$subject, time = others$date)
  expect_identical(by_values$results, found$results)
  frame <- with_columns("hours", "y")
  found <- quietly(y ~ ., frame, weights = "hours")
  expect_as_command(found, frame, "--target=y", "--weights=hours")
  frame <- with_columns("site", "y")
  expect_as_command(
    quietly(y ~ . - site, frame, environment = "site", at_least = 2), frame,
    "--target=y", "--environment=site", "--at-least=2"
  )
})

test_that("so do matrices and groups", {
  x <- as.matrix(features[c("a", "b", "d", "e")])
  frame <- data.frame(x, y)
  copies <- x[n:1, ]
  expect_as_command(
    quietly(x, y, method = "mx", knockoffs = unname(copies)), frame,
    "--target=y", "--method=mx", "--knockoffs", saved(copies)
  )
  expect_as_command(
    quietly(x, y, groups = list(pair = 2:3)), frame, "--target=y", "--group=pair=b,d"
  )
  kinship <- (diag(40) %x% matrix(1, 6, 6) + diag(n)) / 2
  frame$y <- round(y + rep(rnorm(40), each = 6), 4)
  found <- quietly(x, frame$y, kinship = kinship)
  expect_as_command(found, frame, "--target=y", "--kinship", saved(kinship))
  rownames(x) <- colnames(kinship) <- paste0("mouse", seq_len(n))
  shuffle <- sample(n)
  expect_identical(quietly(x, frame$y, kinship = kinship[shuffle, shuffle])$results, found$results)
})

test_that("every flag of an analysis is an argument", {
  usage <- strsplit(processx::run("bash", c(launcher(), "select", "--help"))$stdout, "\n")[[1]]
  flags <- sub("^ +--([a-z-]+).*", "\\1", grep("^ {6}--[a-z]", usage, value = TRUE))
  of_files <- c(
    "target", "target-file", "id", "transpose", "samples", "vcf-field", "sheet", "skip",
    "delimiter", "decimal", "encoding", "features", "group", "not-missing", "format", "report"
  )
  expect_setequal(chartr("-", "_", setdiff(flags, of_files)), setdiff(option_names(), "verbose"))
})
