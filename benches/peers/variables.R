# The design of studies/variables.yaml as a plain loop, with sparse matrices and estimatr.
# Usage: COUNT prints the CPU seconds of a replicate. FOLDER prints each fit's estimate of influence and its error.
library(Matrix)
library(estimatr)
n <- 500

weights <- function(from, to) sparseMatrix(from, to, x = 1 / tabulate(from, n)[from], dims = c(n, n))

fit <- function(w, x, y) {
  lag <- function(values) as.vector(w %*% values)
  nodes <- data.frame(x, y, lag_y = lag(y), lag_x = lag(x), lag_lag_x = lag(lag(x)))
  fits <- list(lm_robust(y ~ lag_y + x, nodes), iv_robust(y ~ lag_y + x | x + lag_x + lag_lag_x, nodes))
  sapply(fits, function(model) c(coef(model)[["lag_y"]], model$std.error[["lag_y"]]))
}

replicate_once <- function() {
  cells <- sample.int(n^2, rbinom(1, n^2, 0.01), useHash = TRUE) - 1
  cells <- cells[cells %/% n != cells %% n]
  from <- cells %/% n + 1
  w <- weights(from, cells %% n + 1)

  x <- runif(n, 0, 10)
  shocks <- 1 + 2 * x + rt(n, 5) * sqrt(1 + tabulate(from, n))
  y <- shocks
  for (sweep in 1:28) y <- shocks + 0.4 * as.vector(w %*% y)
  fit(w, x, y)
}

argument <- commandArgs(TRUE)
if (dir.exists(argument)) {
  nodes <- read.csv(file.path(argument, "nodes.csv"))
  edges <- read.csv(file.path(argument, "edges.csv"))
  cat(sprintf("%.12g", fit(weights(edges$from, edges$to), nodes$x, nodes$y)))
} else {
  set.seed(1)
  invisible(replicate_once())
  time <- system.time(for (i in seq_len(as.integer(argument))) replicate_once())
  cat((time[["user.self"]] + time[["sys.self"]]) / as.integer(argument))
}
