\name{summary.curvesweep}
\alias{summary.curvesweep}
\alias{print.summary.curvesweep}
\alias{print.curvesweep}
\alias{as.data.frame.curvesweep}
\title{Read a Result}
\description{
\code{print} shows the verdict, the clusters and the oddest outliers. \code{summary} adds the reasons and the alternative
groupings, in words. \code{as.data.frame} has a row for each curve.
}
\usage{
\method{print}{curvesweep}(x, ...)
\method{summary}{curvesweep}(object, ...)
\method{print}{summary.curvesweep}(x, ...)
\method{as.data.frame}{curvesweep}(x, row.names = NULL, optional = FALSE, ...)
}
\arguments{
\item{x, object}{A result of \code{\link{curvesweep}}, or its summary.}
\item{row.names, optional, \dots}{As for the generic functions.}
}
\value{
\code{summary} returns a list with the result's \code{structure}, \code{setting}, \code{clusters}, \code{outliers} and
\code{solutions}. \code{as.data.frame} returns these columns, in the order of the input:
\item{id}{The curve's id, of the type that it had in the data.}
\item{cluster, p1, p2, \dots}{Its most probable cluster, and the probability of each.}
\item{doubtful}{Whether a second cluster has over a tenth of the first one's probability.}
\item{outlier, outlier_score}{Whether it is odd in its cluster. A usual curve scores about 0.5, and an outlier above 1.}
\item{outlier_kind, outlier_channel, outlier_from, outlier_to}{How and where an outlier is odd.}
\item{outlier_direction}{\code{"along"} for too much of the cluster's usual variation, \code{"off"} for another shape, or
  \code{"both"}.}
\item{trimmed}{Whether the fit left it out. That is a fixed share of the curves, so use \code{outlier} to find odd ones.}
\item{log_density}{The log of the mixture's density at the curve.}
\item{reason}{Only if some curves could not be smoothed: why.}
}
\examples{
fit <- curvesweep(nottem, quiet = TRUE)  # a curve for each year
summary(fit)
head(as.data.frame(fit))
}
