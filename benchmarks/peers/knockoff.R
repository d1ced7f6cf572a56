# R's knockoff package at FDR 0.1, as its vignettes call it: second-order model-X knockoffs with
# the Lasso's coefficient difference, or fixed-X ones with the signed maximum of the path.
# Prints the seconds taken, and then the selected columns.
suppressMessages(library(knockoff))
arguments <- commandArgs(trailingOnly = TRUE)
table <- read.csv(arguments[1], check.names = FALSE)
x <- as.matrix(table[setdiff(names(table), "y")])
set.seed(as.integer(arguments[3]))
seconds <- system.time({
  found <- if (arguments[2] == "mx") {
    knockoff.filter(x, table$y, statistic = function(...) stat.glmnet_coefdiff(..., cores = 1), fdr = 0.1)
  } else {
    knockoff.filter(x, table$y, knockoffs = create.fixed, statistic = stat.glmnet_lambdasmax, fdr = 0.1)
  }
})[["user.self"]]
cat(seconds, "\n")
cat(colnames(x)[found$selected], "\n", sep = "\t")
