# R's and broom's generics for a report.

print.netstudy_report <- function(x, ...) {
  text <- rawToChar(attr(x, "files")[["report.md"]])
  Encoding(text) <- "UTF-8"

  # The figures are files, which `save_study` writes.
  cat(gsub("(?m)^!\\[.*\\]\\(.*\\)\n\n?", "", text, perl = TRUE))
  invisible(x)
}

# The terms of the only model, or of the one named.
terms_of <- function(report, model) {
  models <- unique(report$terms$model)
  if (!length(models)) refuse("this report has no terms\nhint: a simulation's results are in `$summary`")

  if (is.null(model) && length(models) == 1) model <- models
  if (!isTRUE(model %in% models)) refuse("choose a `model`: ", toString(models))

  report$terms[report$terms$model == model, ]
}

coef.netstudy_report <- function(object, model = NULL, ...) {
  terms <- terms_of(object, model)
  stats::setNames(terms$estimate, terms$term)
}

require_95 <- function(level) {
  if (level != 0.95) refuse("netstudy reports 95% intervals only")
}

confint.netstudy_report <- function(object, parm, level = 0.95, model = NULL, ...) {
  require_95(level)
  terms <- terms_of(object, model)

  ends <- matrix(c(terms$conf_low, terms$conf_high), ncol = 2, dimnames = list(terms$term, c("2.5 %", "97.5 %")))
  if (missing(parm)) ends else ends[parm, , drop = FALSE]
}

tidy.netstudy_report <- function(x, conf.int = TRUE, conf.level = 0.95, ...) {
  if (!nrow(x$terms)) return(x$summary)

  terms <- x$terms
  names(terms) <- gsub("_", ".", names(terms), fixed = TRUE)
  if (length(unique(terms$model)) == 1) terms$model <- NULL

  if (!conf.int) return(terms[setdiff(names(terms), c("conf.low", "conf.high"))])
  require_95(conf.level)
  terms
}

glance.netstudy_report <- function(x, ...) {
  stats <- x$stats
  models <- unique(stats$model)
  rows <- data.frame(model = as.character(models))

  for (name in unique(stats$stat)) {
    of_stat <- stats[stats$stat == name, ]
    rows[[name]] <- of_stat$value[match(models, of_stat$model)]
  }

  rows$nobs <- rows[["n"]]
  if (length(models) == 1) rows$model <- NULL
  rows
}
