\name{predict.curvesweep}
\alias{predict.curvesweep}
\alias{write_model}
\title{Assign New Curves}
\description{
\code{predict} puts new curves in the clusters of a result, and judges them by the same outlier rule. It warns if far more
of them are outliers than in training. \code{write_model} saves the model for the command \command{coordinator predict}.
}
\usage{
\method{predict}{curvesweep}(object, newdata, ..., crop = NULL, argvals = NULL)
write_model(fit, path)
}
\arguments{
\item{object, fit}{A result of \code{\link{curvesweep}}.}
\item{newdata}{Curves in any form that \code{\link{curvesweep}} takes, or one curve as a vector. They may have other
  arguments within the training range, and gaps. Points without names are put on the training grid, if they are as many.
  Without \code{newdata}, the training curves' rows are returned.}
\item{\dots}{The arguments of \code{\link{curvesweep}} that say how to read data, from \code{layout} to \code{dates}.
  Those of the training call apply by default.}
\item{crop}{\code{TRUE} drops points outside the training range. Otherwise they are an error.}
\item{argvals}{For a matrix or an array: the arguments of its points.}
\item{path}{The file to write.}
}
\value{
\code{predict} returns a row for each new curve, with the columns of \code{\link{as.data.frame.curvesweep}}.
\code{write_model} returns \code{path}, invisibly.
}
\examples{
fit <- curvesweep(window(nottem, end = c(1937, 12)), quiet = TRUE)
predict(fit, window(nottem, start = 1938))
}
