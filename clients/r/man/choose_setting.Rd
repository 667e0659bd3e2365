\name{choose_setting}
\alias{choose_setting}
\title{Take Another Grouping}
\description{
Makes another of a search's models the answer, or changes the rate of false alarms. It fits nothing, but needs the result's
folder, whose report and tables it writes again. A temporary folder lasts as long as the R session.
}
\usage{choose_setting(fit, setting = NULL, false_alarms = NULL)}
\arguments{
\item{fit}{A result of \code{\link{curvesweep}}.}
\item{setting}{A name from \code{fit$winners$setting}, or the number of a row of \code{fit$solutions}. The default is the
  recommended setting.}
\item{false_alarms}{The share of ordinary curves that may be flagged as outliers. The default is that of the search.}
}
\value{A new result, of class \code{"curvesweep"}.}
\examples{
fit <- curvesweep(nottem, quiet = TRUE)
fit$winners[c("setting", "bic")]
choose_setting(fit, "k2_alpha0_d1")
}
