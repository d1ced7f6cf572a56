# Random-forest importance with p-values, as ranger's manual advises: Janitza's method where there
# are enough null columns for it, and Altmann's permutations otherwise.
# Prints the seconds taken, and then the columns that Benjamini-Hochberg selects at 0.1.
suppressMessages(library(ranger))
table <- read.csv(commandArgs(trailingOnly = TRUE)[1], check.names = FALSE)
columns <- setdiff(names(table), "y")
table <- setNames(table[c(columns, "y")], c(paste0("v", seq_along(columns)), "y"))
set.seed(1)
seconds <- system.time({
  if (length(columns) >= 100) {
    forest <- ranger(y ~ ., table, importance = "impurity_corrected")
    found <- suppressWarnings(importance_pvalues(forest, method = "janitza"))
  } else {
    forest <- ranger(y ~ ., table, importance = "permutation", num.trees = 100)
    found <- importance_pvalues(forest, method = "altmann", formula = y ~ ., data = table)
  }
})[["elapsed"]]
p <- found[, "pvalue"]
cat(seconds, "\n")
cat(columns[which(p.adjust(p, "BH") <= 0.1)], "\n", sep = "\t")
