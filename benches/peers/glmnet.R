# Usage: TABLE PER_NODE. Cross-validates the lasso on the folds in PER_NODE and on netstudy's path.
# Prints the CPU seconds, the penalty chosen, and the number of predictors kept.
suppressMessages(library(glmnet))
files <- commandArgs(TRUE)
table <- read.csv(files[1], colClasses = "numeric")
fold <- read.csv(files[2])$fold
x <- as.matrix(table[fold > 0, startsWith(names(table), "x")])
y <- table$y[fold > 0]
fold <- fold[fold > 0]

# The path ends three steps or more after the least error, once the error is a quarter above it.
path <- max(glmnet(x, y, nlambda = 3)$lambda) * 0.02^((0:69) / 29)
error <- cv.glmnet(x, y, lambda = path, foldid = fold)$cvm
step <- seq_along(error)
least <- cummin(error)
is_overfitted <- error > 1.25 * least & step >= match(least, error) + 3
has_risen <- step >= 30 & error > 1.01 * least
path <- path[seq_len(min(which(is_overfitted | has_risen), length(error)))]

seconds <- min(replicate(3, system.time(cv.glmnet(x, y, lambda = path, foldid = fold))[["user.self"]]))

# The time is at glmnet's own tolerance, and the answer at one as tight as ours.
model <- cv.glmnet(x, y, lambda = path, foldid = fold, thresh = 1e-10)
cat(sprintf("%.12g", c(seconds, model$lambda.min, model$nzero[model$index["min", 1]])))
