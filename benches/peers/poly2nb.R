# Usage: FOLDER. Prints the seconds to read tracts.shp and find its neighbours, and the slope of y on their sum of x.
suppressMessages(library(spdep))
path <- file.path(commandArgs(TRUE)[1], "tracts.shp")
time <- system.time({
  tracts <- sf::st_read(path, quiet = TRUE)
  neighbours <- poly2nb(tracts, snap = 0.01)
})
around <- vapply(neighbours, function(others) sum(tracts$x[others]), 0)
cat(sprintf("%.12g", c(time[["elapsed"]], coef(lm(tracts$y ~ around))[2])))
