# spatialreg's lag model as a netstudy method: one line of JSON in, one line out.
suppressMessages(library(spatialreg))

fit <- function(request) {
  set.seed(request$seed)
  nodes <- as.data.frame(request$nodes)
  adjacency <- matrix(0, nrow(nodes), nrow(nodes))
  adjacency[cbind(match(request$edges$from, nodes$id), match(request$edges$to, nodes$id))] <- request$edges$weight
  model <- lagsarlm(as.formula(request$settings$formula), nodes, spdep::mat2listw(adjacency, style = "W"))
  list(
    terms = data.frame(
      term = c("rho", names(model$coefficients)),
      estimate = unname(c(model$rho, model$coefficients)),
      std_error = unname(c(model$rho.se, model$rest.se))
    ),
    stats = list(log_lik = as.numeric(model$LL))
  )
}

input <- file("stdin", "r")
while (length(line <- readLines(input, 1)) > 0) {
  reply <- fit(jsonlite::fromJSON(line))
  cat(jsonlite::toJSON(reply, auto_unbox = TRUE, digits = NA, na = "null"), "\n", sep = "")
  flush(stdout())
}
