\name{print.eknockoff}
\alias{print.eknockoff}
\alias{summary.eknockoff}
\alias{print.summary.eknockoff}
\alias{plot.eknockoff}
\alias{write_report}
\title{Show a Selection}
\description{
  \code{print} lists the findings, and \code{summary} adds the evidence for each. \code{plot} draws
  the features' importance, or how the prediction moves with each finding. \code{write_report} writes
  a web page that explains the result, with a paragraph for a paper's methods.
}
\usage{
\method{print}{eknockoff}(x, ...)

\method{summary}{eknockoff}(object, ...)

\method{plot}{eknockoff}(x, which = c("importance", "effects"), most = NULL, ...)

write_report(x, file)
}
\arguments{
  \item{x, object}{A result of \code{\link{eknockoff}}.}
  \item{which}{The plot.}
  \item{most}{The number of features to draw; by default 20, or 9 effects.}
  \item{file}{The page's path.}
  \item{...}{For \code{plot}, graphical parameters.}
}
\value{
  \code{summary} gives a list with the data frame \code{results}. \code{write_report} gives the path,
  and the others their argument, invisibly.
}
