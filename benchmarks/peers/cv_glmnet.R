# cv.glmnet on our folds and penalties. Prints the chosen penalty, its number of columns, and each run's seconds.
# usage: Rscript cv_glmnet.R DATA.csv gaussian|binomial RUNS      (the target is the last column)
suppressMessages(library(glmnet))
args <- commandArgs(TRUE)
width <- length(strsplit(readLines(args[1], 1), ",")[[1]])
table <- matrix(scan(args[1], sep = ",", skip = 1, quiet = TRUE), ncol = width, byrow = TRUE)
unit <- function(v) (v - mean(v)) / sqrt(mean((v - mean(v))^2))
x <- apply(table[, -width], 2, unit)
y <- if (args[2] == "gaussian") unit(table[, width]) else as.numeric(table[, width] > median(table[, width]))
lambda <- max(abs(crossprod(x, y))) / nrow(x) * 1e-3^(0:99 / 99)
seconds <- c()
for (run in seq_len(as.integer(args[3]))) {
  seconds[run] <- system.time(
    fit <- cv.glmnet(x, y, family = args[2], lambda = lambda, foldid = (seq_along(y) - 1) %% 5 + 1, standardize = FALSE)
  )[["elapsed"]]
}
cat(fit$lambda.min, fit$nzero[fit$lambda == fit$lambda.min], seconds, "\n")
