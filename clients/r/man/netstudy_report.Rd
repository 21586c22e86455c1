\name{netstudy_report}
\alias{netstudy_report}
\alias{print.netstudy_report}
\alias{coef.netstudy_report}
\alias{confint.netstudy_report}
\alias{tidy.netstudy_report}
\alias{glance.netstudy_report}
\alias{tidy}
\alias{glance}
\alias{save_study}
\title{The results of a study}
\description{
A list of the data frames \code{terms}, \code{stats}, \code{per_node}, \code{summary}, \code{verdicts} and
\code{warnings}. Each is empty where the study has no such results. It prints as the report.

\code{save_study} writes the study, its inputs and the report into a new folder, where \command{netstudy run} gives the
results again.
}
\usage{
\method{print}{netstudy_report}(x, ...)

\method{coef}{netstudy_report}(object, model = NULL, ...)

\method{confint}{netstudy_report}(object, parm, level = 0.95, model = NULL, ...)

\method{tidy}{netstudy_report}(x, conf.int = TRUE, conf.level = 0.95, ...)

\method{glance}{netstudy_report}(x, ...)

save_study(report, folder)
}
\arguments{
\item{x, object, report}{what \code{\link{run}} or \code{\link{fit}} returned.}
\item{model}{a model's name, if the study has several.}
\item{parm}{the terms to give. Default: all.}
\item{level, conf.level}{only 0.95 is available.}
\item{conf.int}{whether to give the intervals.}
\item{folder}{a folder that is new or empty.}
\item{...}{not used.}
}
\value{\code{save_study} returns the path of the study's file, invisibly. The others return what their generics do.}
