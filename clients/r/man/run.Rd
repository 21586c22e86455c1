\name{run}
\alias{run}
\alias{fit}
\title{Run a study, or fit one model}
\description{
\code{run} runs a study, and \code{fit} fits one model to your data and leaves no files behind. Both call the
\command{netstudy} command, which must be on the PATH or named by \code{options(netstudy.path = )} or the environment
variable \env{NETSTUDY}. Its errors and warnings become R's, of the classes \code{netstudy_error} and
\code{netstudy_warning}.
}
\usage{
run(study, ...)

fit(kind, table = NULL, network = NULL, panel = NULL, ...,
    id = NULL, missing = NULL, unmatched = NULL, seed = NULL, threads = NULL)
}
\arguments{
\item{study}{the path of a study's file, or a list of its keys.}
\item{kind}{a kind of model, such as \code{"sar"}.}
\item{table, panel}{a data frame or an \code{sf} object. Each input may also be a path, or a list of its settings with
the object as \code{path}.}
\item{network}{a data frame of edges, an \code{igraph} graph, an \code{nb} or \code{listw} of \pkg{spdep}, or a matrix.
Weights, a matrix without names and a graph without names follow the order of the table's rows.}
\item{...}{for \code{run}, the options of \command{netstudy run}, such as \code{replicates = 20} and
\code{where = list(n = 500)}. For \code{fit}, the model's settings, such as \code{formula = y ~ x}.}
\item{id}{the table's column of ids.}
\item{missing, unmatched}{\code{"drop"} leaves out incomplete rows, or ids that are not nodes.}
\item{seed}{where the model's random numbers come from.}
\item{threads}{how many threads to compute on.}
}
\value{A \link{netstudy_report}.}
\examples{
if (nzchar(Sys.which("netstudy"))) {
  fit("linear", mtcars, formula = mpg ~ wt)
}
}
