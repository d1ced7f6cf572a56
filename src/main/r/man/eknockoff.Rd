\name{eknockoff}
\alias{eknockoff}
\alias{eknockoff.default}
\alias{eknockoff.formula}
\title{Select the Columns that Really Matter for a Target}
\description{
  Names the columns that add something to all the others, and bounds the mistakes. Where close
  columns stand in for each other, it reports a set of which at least one matters.
}
\usage{
eknockoff(x, ...)

\method{eknockoff}{formula}(formula, data, ...)

\method{eknockoff}{default}(
  x, y, ...,
  fdr = NULL, fdp = NULL, kfwer = NULL, alpha = NULL, rule = NULL,
  task = NULL, log_target = FALSE, order = NULL, event = NULL, exposure = NULL,
  cluster = NULL, time = NULL, kinship = NULL, weights = NULL,
  environment = NULL, at_least = NULL,
  adjust = NULL, exclude = NULL, groups = NULL, categorical = NULL, keep = NULL,
  missing = NULL, missing_target = NULL, strict = FALSE,
  method = NULL, scheme = NULL, train_share = NULL, repeats = NULL,
  learner = NULL, model = NULL, preset = NULL, layers = NULL, epochs = NULL,
  penalty = NULL, inputs = NULL, depth = NULL, kernel = NULL,
  sampler = NULL, construction = NULL, covariance = NULL, knockoffs = NULL,
  group_above = NULL,
  seed = NULL, threads = NULL, memory = NULL, backend = NULL, verbose = TRUE
)
}
\arguments{
  \item{formula}{Such as \code{y ~ .}, \code{y ~ . - id}, \code{log(y) ~ a + b} or
    \code{Surv(time, status) ~ .}. Curves and products are found without being written.}
  \item{data}{A data frame.}
  \item{x}{A matrix or a data frame. Factors and text are categories, each tested as one feature.
    \code{NA} is missing: such a value is filled in, and whether it is missing is tested too.}
  \item{y}{Numbers, classes, an ordered factor of grades, or a \code{Surv} object.}
  \item{...}{With a formula, the arguments below.}
  \item{fdr, fdp, kfwer, alpha, rule}{The error rate; give one of the first three. \code{fdr} bounds
    the mean share of false findings, and is the default, at 0.1. \code{alpha} (0.1) bounds the
    chance that this share passes \code{fdp}, or that \code{kfwer} or more findings are false.
    \code{rule} names another rule than the usual one, such as \code{"benjamini-yekutieli"}.}
  \item{task}{\code{"regression"}, \code{"classification"}, \code{"count"} or \code{"ordinal"}.}
  \item{log_target, order}{Whether to explain the target's logarithm; its grades from the lowest.}
  \item{event, exposure}{Whether a time ended in an event; what a count is proportional to. Each is
    the name of a column, which is then no feature, or a value for each row.}
  \item{cluster, time, weights, environment}{Given likewise: the subject or site of each row; its
    place in a series; its sampling weight; the environments in all of which a feature must matter.}
  \item{kinship, at_least}{\code{"auto"} or a square matrix, if the rows are relatives; the number of
    environments that is enough.}
  \item{adjust, exclude, categorical, keep}{Columns by name, pattern (\code{"gene*"}) or position:
    covariates, which are never tested; columns to leave out; numbers that are labels; columns to
    use although they look like identifiers.}
  \item{groups}{A named list of columns that are tested as one.}
  \item{missing, missing_target, strict}{Further values that mean missing; whether to refuse any gap.}
  \item{method}{\code{"loss"} (the default), \code{"sign"}, \code{"mx"}, \code{"fx"},
    \code{"deeppink"}, \code{"rank"} or \code{"pc"}.}
  \item{scheme, train_share, repeats}{\code{"all-rows"}, \code{"blocks"} or \code{"hold-out"}; the
    share of the rows that a split trains on; the draws or splits that are merged.}
  \item{learner, model}{\code{"auto"} (the default), \code{"lasso"}, \code{"trees"}, \code{"dnn"} or
    \code{"krr"}; or the file of a trained ONNX or DL4J model that has seen none of these rows.}
  \item{preset, layers, epochs, penalty, inputs, depth, kernel}{The learners' options.}
  \item{sampler, construction, covariance, knockoffs}{How knockoffs are made; the features' known
    covariance; or a matrix of your own knockoffs.}
  \item{group_above}{The correlation from which features are tested as one.}
  \item{seed}{The seed of every random choice; the default is 1. \code{set.seed} has no effect.}
  \item{threads, memory, backend}{Processors (default: all); memory, such as \code{"8g"};
    \code{"cpu"} or \code{"cuda"}.}
  \item{verbose}{Whether progress and notes are shown as messages.}
}
\details{
  Each option is the flag of the same name of the command \command{eknockoff select}, and gives the
  same result. \code{NULL} leaves it at its default. The environment variable \env{EKNOCKOFF_HOME}
  names another installation of the program than the package's own.

  Bad data or settings raise an error of class \code{eknockoff_input_error}. If a check finds that
  the bound may not hold, there is a warning of class \code{eknockoff_doubt}.
}
\value{
  An object of class \code{eknockoff}, with the \link[=print.eknockoff]{methods} \code{print},
  \code{summary} and \code{plot}, and these parts:
  \item{selected}{The selected columns' names. A selected group gives all of its members.}
  \item{sets}{Every finding, strongest first, as its members' names with the likeliest first.}
  \item{results}{A data frame with a row for each feature or group.}
  \item{notes}{What was assumed, dropped or filled in.}
  \item{doubts}{Why the bound may not hold, if it may not.}
  \item{settings}{What the analysis used.}
}
\references{
  Zhao, Chen et al. (2022). Error-based knockoffs inference for controlled feature selection.
  \emph{Proceedings of the AAAI Conference on Artificial Intelligence} 36.
}
\examples{
if (nzchar(Sys.which("java"))) {
  found <- eknockoff(Fertility ~ ., data = swiss)
  summary(found)
}
}
