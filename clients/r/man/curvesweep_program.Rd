\name{curvesweep_program}
\alias{curvesweep_program}
\title{Find the Programs}
\description{
The package holds two programs. \command{coordinator} does the work of \code{\link{curvesweep}}, and the environment variable
\env{CURVESWEEP_COORDINATOR} names another to use in its place. \command{worker} lends a machine to a search that was given
\code{listen} or \code{nats}. It is one file, needs no R, and can be copied to any machine of the same kind.
}
\usage{curvesweep_program(name = c("coordinator", "worker"))}
\arguments{\item{name}{Which program.}}
\value{Its path.}
\examples{
system2(curvesweep_program("worker"), "--version")
}
