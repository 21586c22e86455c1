# Usage: FOLDER COUNT. Writes tracts.shp: the Voronoi cells of random points, with about 25 vertices each.
suppressMessages(library(sf))
arguments <- commandArgs(TRUE)
count <- as.integer(arguments[2])
set.seed(1)

side <- 1000 * sqrt(count)
centres <- st_multipoint(matrix(runif(2 * count, 0, side), ncol = 2))
cells <- st_collection_extract(st_sfc(st_voronoi(centres)))
square <- st_as_sfc(st_bbox(centres))
is_outer <- !seq_len(count) %in% st_contains(square, cells)[[1]]
cells[is_outer] <- st_intersection(cells[is_outer], square)

tracts <- st_sf(x = rnorm(count), y = rnorm(count), geometry = st_segmentize(cells, 250), crs = 32617)
st_write(tracts, file.path(arguments[1], "tracts.shp"), quiet = TRUE)
