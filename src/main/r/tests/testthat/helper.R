if (!nzchar(Sys.getenv("EKNOCKOFF_CACHE"))) Sys.setenv(EKNOCKOFF_CACHE = tempfile())

# Features a, b and kind matter. The other columns are targets, or describe the rows.
set.seed(1)
n <- 240
features <- as.data.frame(matrix(round(rnorm(n * 7), 4), n, dimnames = list(NULL, letters[1:7])))
features$kind <- factor(sample(c("north", "south", "west"), n, TRUE))
signal <- features$a - features$b + (features$kind == "west")
features$c[seq(1, n, 9)] <- NA
y <- round(signal + rnorm(n) / 2, 4)
hours <- round(runif(n, 1, 3), 2)
others <- data.frame(
  y, hours,
  ill = ifelse(y > 0, "yes", "no"),
  grade = cut(y, c(-99, -1, 1, 99), c("low", "mid, or so", "high"), ordered_result = TRUE),
  days = round(rexp(n, exp(signal)), 5) + 1,
  seen = as.numeric(runif(n) < 0.8),
  visits = rpois(n, hours * exp(signal / 2)),
  subject = paste0("s", (seq_len(n) - 1) %/% 6),
  date = as.Date("2024-01-01") + seq_len(n),
  site = seq_len(n) %% 2
)
with_columns <- function(...) cbind(features, others[c(...)])

quietly <- function(...) suppressWarnings(eknockoff(..., verbose = FALSE), "eknockoff_doubt")

saved <- function(frame) {
  file <- tempfile(fileext = ".csv")
  utils::write.csv(frame, file, row.names = FALSE, na = "")
  file
}

# The command line gives the same for the frame as CSV.
expect_as_command <- function(found, frame, ...) {
  out <- processx::run("bash", c(launcher(), "select", saved(frame), "--format=json", ...))$stdout
  expected <- jsonlite::fromJSON(out)$results$features[[1]]
  testthat::expect_identical(found$results$name, expected$name)
  testthat::expect_identical(found$results$selected, expected$selected)
  testthat::expect_identical(found$results$statistic, as.double(expected$statistic))
  testthat::expect_identical(found$results$p_value, as.double(expected$pValue))
  testthat::expect_gt(max(abs(expected$statistic)), 0)
}
