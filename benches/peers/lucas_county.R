# Writes spData's house sales in Lucas County, and their neighbours, as CSV files in a folder.
folder <- commandArgs(TRUE)[1]
data(house, package = "spData")
sales <- house@data[c("price", "age", "lotsize", "rooms", "TLA", "beds", "syear")]
edges <- data.frame(from = rep(seq_along(LO_nb), lengths(LO_nb)), to = unlist(LO_nb))
write.csv(cbind(id = seq_len(nrow(sales)), sales), file.path(folder, "nodes.csv"), row.names = FALSE)
write.csv(edges[edges$to > 0, ], file.path(folder, "edges.csv"), row.names = FALSE)
