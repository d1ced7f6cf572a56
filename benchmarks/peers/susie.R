# susieR's 95% credible sets with L = 20. Prints its seconds, and then each set's columns on a line.
#
# usage: Rscript susie.R DATA.csv      (the target is the column y)
table <- read.csv(commandArgs(trailingOnly = TRUE)[1], check.names = FALSE)
x <- as.matrix(table[names(table) != "y"])
invisible(loadNamespace("susieR"))
seconds <- system.time(fit <- suppressMessages(susieR::susie(x, table$y, L = 20)))[["elapsed"]]
cat(seconds, "\n")
for (set in fit$sets$cs) cat(colnames(x)[set], "\n")
