# Least squares with HC3 errors. For each file, prints the columns that Benjamini-Hochberg selects at 0.1 on one line,
# and those that Holm selects at 0.05 on the next. Tabs divide the names.
#
# usage: Rscript least_squares.R DATA.csv ...      (the target is the column y)
for (file in commandArgs(trailingOnly = TRUE)) {
  table <- read.csv(file, check.names = FALSE)
  x <- as.matrix(table[names(table) != "y"])
  fit <- lm(table$y ~ x)
  errors <- sqrt(diag(sandwich::vcovHC(fit, "HC3")))[-1]
  p <- 2 * pt(-abs(coef(fit)[names(errors)] / errors), fit$df.residual)
  columns <- substring(names(errors), 2)
  cat(columns[p.adjust(p, "BH") <= 0.1], "\n", sep = "\t")
  cat(columns[p.adjust(p, "holm") <= 0.05], "\n", sep = "\t")
}
