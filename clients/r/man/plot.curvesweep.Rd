\name{plot.curvesweep}
\alias{plot.curvesweep}
\title{Draw the Clusters or the Outliers}
\description{Draws a result with base graphics, in the units of the data.}
\usage{
\method{plot}{curvesweep}(x, type = c("clusters", "means", "outliers"),
     channel = 1, most = 200, ...)
}
\arguments{
\item{x}{A result of \code{\link{curvesweep}}.}
\item{type}{\code{"clusters"} draws a panel for each cluster, with its mean in black and its outliers dashed. Far outliers
  run off the panel. \code{"means"} draws the means together. \code{"outliers"} draws each of the 12 oddest curves over
  its cluster, and shades the stretch in which it is odd.}
\item{channel}{The channel to draw, by name or number.}
\item{most}{The most ordinary curves, and the most outliers, to draw in a panel.}
\item{\dots}{For \code{\link{plot.default}}, such as \code{xlab}, \code{ylim} or \code{log}.}
}
\value{\code{x}, invisibly.}
\examples{
fit <- curvesweep(nottem, quiet = TRUE)
plot(fit, xlab = "month", ylab = "degrees Fahrenheit")
}
