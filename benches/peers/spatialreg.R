# Usage: FOLDER FORMULA METHOD DEPENDENCE. Prints the seconds of the fit alone, rho or lambda, its error and the log-likelihood.
suppressMessages(library(spatialreg))
arguments <- commandArgs(TRUE)
nodes <- read.csv(file.path(arguments[1], "nodes.csv"))
edges <- read.csv(file.path(arguments[1], "edges.csv"))
followees <- split(match(edges$to, nodes$id), factor(edges$from, nodes$id))
neighbours <- lapply(unname(followees), function(to) if (length(to)) sort(to) else 0L)
neighbours <- structure(neighbours, class = "nb", region.id = as.character(nodes$id))
weights <- spdep::nb2listw(neighbours, zero.policy = TRUE)
is_lag <- arguments[4] == "lag"
fit <- if (is_lag) lagsarlm else errorsarlm
time <- system.time(model <- fit(as.formula(arguments[2]), nodes, weights, method = arguments[3], zero.policy = TRUE))
strength <- if (is_lag) c(model$rho, model$rho.se) else c(model$lambda, model$lambda.se)
cat(sprintf("%.12g", c(time[["elapsed"]], strength, model$LL)))
