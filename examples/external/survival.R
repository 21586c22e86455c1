# The log hazard ratio of `treated`, from an exponential, Weibull or Cox model.
library(survival)

log_hazard_ratio <- function(patients, model) {
  if (model == "cox") {
    fit <- coxph(Surv(time, died) ~ treated, patients)
    return(c(coef(fit), sqrt(vcov(fit))))
  }

  # survreg models log time, so the ratio is -coefficient / scale. Its error is by the delta method.
  fit <- survreg(Surv(time, died) ~ treated, patients, dist = model)
  estimate <- -coef(fit)[["treated"]] / fit$scale
  gradient <- c(0, -1 / fit$scale, -estimate)[seq_len(nrow(vcov(fit)))]
  c(estimate, sqrt(gradient %*% vcov(fit) %*% gradient))
}

input <- file("stdin", "r")
while (length(line <- readLines(input, 1)) > 0) {
  request <- jsonlite::fromJSON(line)
  ratio <- unname(log_hazard_ratio(as.data.frame(request$nodes), request$settings$model))
  reply <- list(terms = data.frame(term = "treated", estimate = ratio[1], std_error = ratio[2]))
  cat(jsonlite::toJSON(reply, auto_unbox = TRUE, digits = NA, na = "null"), "\n", sep = "")
  flush(stdout())
}
