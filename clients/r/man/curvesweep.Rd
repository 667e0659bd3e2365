\name{curvesweep}
\alias{curvesweep}
\alias{curvesweep-package}
\title{Cluster Curves and Find Their Outliers}
\description{
Says whether a set of curves holds groups, which they are, and which curves are odd in their own group.
It searches over robust mixture models, and needs no argument but \code{x}.
}
\usage{
curvesweep(x, k = NULL, ..., argvals = NULL, labels = NULL, quiet = FALSE,
  out = NULL, like = NULL, config = NULL, dry_run = NULL, max_time = NULL,
  http = NULL, false_alarms = NULL,
  view = NULL, dims = NULL, q = NULL, alpha = NULL, d = NULL, d1 = NULL,
  d2 = NULL, family = NULL, cattell = NULL,
  starts = NULL, max_iter = NULL, tol = NULL, seed = NULL, min_group = NULL,
  no_refine = NULL, refine = NULL, subsample = NULL,
  basis = NULL, nbasis = NULL, order = NULL, range = NULL, derivative = NULL,
  transform = NULL,
  layout = NULL, period = NULL, period_start = NULL, timezone = NULL,
  align = NULL, id_column = NULL, label_column = NULL, argument_column = NULL,
  value_column = NULL, channel_column = NULL, ignore_column = NULL,
  missing = NULL, average_repeats = NULL, stack = NULL, header = NULL,
  skip = NULL, sheet = NULL, block = NULL, encoding = NULL, decimal = NULL,
  dates = NULL,
  local_workers = NULL, nats = NULL, listen = NULL, nats_domain = NULL,
  require_kernel = NULL, token = NULL, creds = NULL, tls_ca = NULL,
  tls_cert = NULL, tls_key = NULL, log_format = NULL, log_level = NULL)
}
\arguments{
\item{x}{The curves: a matrix, a data frame, a \code{ts}, an array of three dimensions, or paths. See \sQuote{Input}.}
\item{k}{The numbers of clusters to try, as \code{2} or \code{2:4}. By default the data decide.}
\item{\dots}{Must be empty. The arguments after it need their full names.}
\item{argvals}{For a matrix or an array: the times, ages or wavelengths of the points, in place of the column names.}
\item{labels}{For a matrix or an array: each curve's known class. It only scores the result, in \code{winners}.}
\item{quiet}{\code{TRUE} hides the progress messages, but not warnings.}
\item{out}{A folder in which to keep the fits and the report. The same call resumes from it. A folder remembers the
  grid, search, basis and reading arguments of its last run, and uses them where you give none. By default the folder is
  temporary.}
\item{like}{An earlier result, or the path of a \file{model.json}. The clusters are numbered to agree with it.}
\item{config}{A YAML file of further arguments, as for the command.}
\item{dry_run}{\code{TRUE} prints the size of the search and an estimate of its time, and returns that text.}
\item{max_time}{Stop after this long: \code{"8h"}, a \code{difftime}, or seconds.}
\item{http}{A port, or \code{"host:port"}, at which to show the progress as a web page.}
\item{false_alarms}{The share of ordinary curves that may be flagged as outliers. The default is 0.005.}
\item{view}{How curves are compared: \code{"auto"}, or any of \code{"plain"}, \code{"detail"}, \code{"main"},
  \code{"log"}, \code{"shape"}, \code{"slope"}, \code{"bend"}, \code{"timing"} and \code{"rhythm"}. The default is
  \code{"auto"}, or \code{"plain"} once you shape the grid or the basis with more than \code{k}.}
\item{dims}{The numbers of principal components that a cluster may have, as \code{1:5}, or \code{"auto"} or
  \code{"stable"}.}
\item{q}{The number of components of each cluster, in place of \code{k} and \code{dims}: \code{c(2, 5)}, or a list of
  such vectors.}
\item{alpha}{The shares of the curves to trim while fitting, as \code{c(0, 0.1)}.}
\item{d, d1, d2}{The largest ratios between variances: \code{d1} along the clusters' components, \code{d2} off them, and
  \code{d} for both. \code{Inf} is no constraint.}
\item{family}{The kinds of mixture: \code{"rfc"} (the default), \code{"funclust"}, and \code{"akjbk"}, \code{"akjb"},
  \code{"akbk"}, \code{"akb"}, \code{"abk"} and \code{"ab"}, or \code{"funhddc"} for those six.}
\item{cattell}{Thresholds of a scree test that chooses the numbers of components in place of BIC.}
\item{starts, max_iter, tol}{The random starts for each model (100), their most iterations (20), and the change in
  log-likelihood at which they stop (1e-6).}
\item{seed}{The seed of the search (1). \code{set.seed()} has no effect on it.}
\item{min_group}{The fewest curves in a cluster: a number, or a share such as \code{"5\%"}.}
\item{no_refine, refine}{\code{refine = FALSE}, or \code{no_refine = TRUE}, uses random starts only.}
\item{subsample}{The number of curves on which starts begin. The default is 10,000 of more than 30,000.}
\item{basis, nbasis, order}{The smoothing: \code{"bspline"} (the default) or \code{"fourier"}, the number of functions
  (by cross-validation), and the splines' degree plus one (4).}
\item{range}{The range of arguments to use, as \code{c(0, 21)}.}
\item{derivative}{1 or 2 clusters that derivative of the curves.}
\item{transform}{Changes each curve first: \code{"log"}, \code{"log1p"}, \code{"sqrt"}, \code{"center"} or
  \code{"zscore"}.}
\item{layout}{\code{"rows"} or \code{"columns"} for one curve in each, or \code{"long"}.}
\item{period}{Cuts a series into curves of this length: \code{"24h"}, \code{"1w"}, \code{"1mo"}, \code{"1y"}, a
  \code{difftime}, or a number. It is also the period of a Fourier basis.}
\item{period_start}{Moves the cuts, as \code{"6h"} after midnight.}
\item{timezone}{The zone whose clock cuts the series. The default is that of the times themselves.}
\item{align}{\code{TRUE} counts each curve's arguments from its own first point.}
\item{id_column, argument_column, value_column, channel_column, label_column}{The columns, by name or number, that hold
  the curve's id, the argument, the value, the channel and a known class. Several id columns are joined, and several value
  columns are channels. They are detected where that is possible.}
\item{ignore_column}{Columns to leave out.}
\item{missing}{Codes for a missing value beside \code{NA}, such as \code{-999}.}
\item{average_repeats}{\code{TRUE} averages a curve's values at one argument, however many there are.}
\item{stack}{\code{TRUE} takes several files as more curves, and not as channels.}
\item{header, skip, sheet, block, encoding, decimal, dates}{For files: whether there is a header, the lines to skip, the
  sheet and the block to read, the code page, the decimal mark (\code{"point"} or \code{"comma"}), and the order of dates
  (\code{"dmy"} or \code{"mdy"}).}
\item{local_workers}{The cores to use on this machine. The default is all, or none with \code{nats}.}
\item{listen}{A \code{"host:port"} at which workers on other machines may join. See \code{\link{curvesweep_program}}.}
\item{nats, nats_domain}{The URL of a NATS broker of your own, and its JetStream domain.}
\item{require_kernel}{The code path that all workers must use, such as \code{"avx2"}, so that mixed processors give the
  same digits.}
\item{token, creds, tls_ca, tls_cert, tls_key}{Access to the broker: a token, a credentials file, and the files for TLS.
  The token is neither put on a command line nor kept in the result.}
\item{log_format, log_level}{\code{"json"} shows the messages as JSON. The level is \code{"debug"}, \code{"info"},
  \code{"warn"} or \code{"error"}.}
}
\section{Input}{
An \emph{argument} is the time, age or other position of a point. \code{NA} and \code{NaN} are gaps.
\describe{
\item{A matrix}{has one curve a row. Its row names are the ids, and its column names the arguments.}
\item{A data frame}{is wide (one curve a row), long (an id, an argument and a value in each row), or a series of times
  and values that \code{period} cuts. A message says how it was read.}
\item{A \code{ts}}{gives a curve for each cycle, such as a year of monthly values. A numeric \code{period} sets another
  length, in the series' unit of time. Of several series each is one curve, or is cut by itself if \code{period} is given.}
\item{An array}{is curves by points by channels. The last two may be swapped: the shorter counts as the channels, unless
  \code{argvals} fits the second.}
\item{Paths}{name CSV, Excel, Parquet or other files, or a folder of them.}
}
}
\section{Interrupts and conditions}{
An interrupt stops the search, and says which \code{out} resumes it. Its condition has the classes
\code{"curvesweep_interrupt"} and \code{"interrupt"}, and the field \code{folder}. After \code{max_time} there is a
warning of class \code{"curvesweep_stopped"} and a provisional result, or such an error if nothing had been fitted.

Errors have the class \code{"curvesweep_error"}, and also \code{"curvesweep_input_error"} if the data or an argument is at
fault. Warnings have the class \code{"curvesweep_warning"}.
}
\value{
An object of class \code{"curvesweep"}. It can be saved, and needs its folder only for \code{\link{choose_setting}} and the
report.
\item{cluster}{Each curve's cluster, in the order of the input. Outliers have one too. It is \code{NA} for a curve with
  too few points to place.}
\item{outlier}{Whether each curve is odd in its cluster, or \code{NA} if it had too few points to judge.}
\item{structure}{The verdict: \code{"separated"} (gaps part the clusters), \code{"overlapping"} (they may be slices of a
  continuum) or \code{"one-group"} (no evidence of clusters). It is \code{NA} with \code{q} or \code{no_refine}, and for a
  search that was stopped.}
\item{setting}{The name of the chosen model.}
\item{clusters}{Each cluster's \code{size} without outliers, \code{stability} under resampling (trust it from 0.75),
  \code{silhouette}, and most \code{typical} curve.}
\item{outliers}{The outliers, oddest first, with the \code{score} (the limit is 1), the \code{kind}, and the stretch
  \code{from} and \code{to}.}
\item{solutions}{The answer and the alternative groupings, with their adjusted Rand index \code{ari} against it.}
\item{winners}{The best fit of every setting that was searched, with its BIC.}
\item{assignments}{What \code{\link{as.data.frame.curvesweep}} returns.}
\item{means, curves}{One matrix for each channel: the clusters' mean curves, and the curves as they were read. Of large
  data, \code{curves} has only the first rows.}
\item{state}{\code{"done"}, \code{"partial"} (stopped) or \code{"incomplete"} (some fits were given up).}
\item{folder, report}{The paths of the folder, and of its report for \code{\link{browseURL}}.}
\item{details}{The folder's \file{summary.json}, as a list.}
}
\seealso{\code{\link{summary.curvesweep}}, \code{\link{plot.curvesweep}}, \code{\link{predict.curvesweep}},
\code{\link{choose_setting}}, \code{vignette("curvesweep")}}
\examples{
# The growth of 50 chicks, one weighing a row.
fit <- curvesweep(ChickWeight, id_column = "Chick", argument_column = "Time",
                  value_column = "weight", label_column = "Diet")
fit
fit$structure
}
