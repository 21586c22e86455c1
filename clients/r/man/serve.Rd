\name{serve}
\alias{serve}
\title{Serve a function as an outside method or process}
\description{
Answers the requests of \command{netstudy} with a function, until they end. Call it last in a script that a study names
under \code{kind: external}.

The function gets the arguments that it names: the data frames \code{nodes}, \code{edges} and \code{panel},
\code{directed}, \code{seed}, \code{settings}, or any one of the settings. The seed is set before each call.

A method returns a data frame of terms, such as \code{tidy} gives, or a list of \code{terms}, \code{stats} and
\code{per_node}. A process returns a data frame of nodes, or a list of \code{nodes}, \code{edges}, \code{directed},
\code{panel} and \code{truth}. An error fails that replicate.
}
\usage{
serve(fun)
}
\arguments{
\item{fun}{the function.}
}
\value{Nothing, once standard input ends.}
\examples{
\dontrun{
serve(function(nodes) coef(lm(y ~ x, nodes)))
}
}
