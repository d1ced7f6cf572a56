# The textbook model of a design, fitted to all columns x1, x2, ... For each file, prints the columns that
# Benjamini-Hochberg selects at 0.1 on one line, and those that Holm selects at 0.05 on the next. Tabs divide the names.
#
# usage: Rscript models.R subjects|drift|cox|counts|grades DATA.csv ...      (the target is the column y)
arguments <- commandArgs(trailingOnly = TRUE)

# The z-scores of least squares that is told the rows' covariance.
told <- function(x, y, covariance) {
  root <- t(chol(covariance))
  white <- forwardsolve(root, cbind(1, x))
  inverse <- solve(crossprod(white))
  (inverse %*% crossprod(white, forwardsolve(root, y)) / sqrt(diag(inverse)))[-1]
}

wald <- function(fit, x) {
  columns <- paste0("x", colnames(x))
  coef(fit)[columns] / sqrt(diag(vcov(fit)))[columns]
}

for (file in arguments[-1]) {
  table <- read.csv(file)
  x <- as.matrix(table[grep("^x", names(table))])
  y <- table$y
  z <- switch(arguments[1],
    subjects = told(x, y, diag(length(y)) + outer(table$cluster, table$cluster, "==")),
    drift = told(x, y, diag(length(y)) + 1.5^2 * 0.9^abs(outer(table$time, table$time, "-"))),
    cox = wald(survival::coxph(survival::Surv(y, table$event) ~ x), x),
    counts = wald(suppressWarnings(MASS::glm.nb(y ~ x + offset(log(table$exposure)))), x),
    grades = wald(MASS::polr(factor(y) ~ x, Hess = TRUE), x)
  )
  p <- 2 * pnorm(-abs(z))
  cat(colnames(x)[p.adjust(p, "BH") <= 0.1], "\n", sep = "\t")
  cat(colnames(x)[p.adjust(p, "holm") <= 0.05], "\n", sep = "\t")
}
