# Usage: FOLDER. Prints the seconds of ten starts of a three-group fit, and the best log-likelihood.
suppressMessages(library(flexmix))
folder <- commandArgs(TRUE)[1]
panel <- read.csv(file.path(folder, "panel.csv"))
edges <- read.csv(file.path(folder, "edges.csv"))
y <- unclass(xtabs(value ~ id + time, panel))
w <- unclass(xtabs(weight ~ from + to, edges))
before <- y[, -ncol(y)]
rows <- data.frame(id = rownames(y), value = c(y[, -1]), network = c((w / rowSums(w)) %*% before), momentum = c(before))
set.seed(2024)
time <- system.time(model <- stepFlexmix(value ~ network + momentum | id, data = rows, k = 3, nrep = 10, verbose = FALSE))
cat(sprintf("%.12g", c(time[["elapsed"]], logLik(model))))
