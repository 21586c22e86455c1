# Data frames, graphs and weights as files that keep their types and digits.

inputs <- c("table", "network", "panel")

is_settings <- function(source) is.list(source) && !is.object(source)

# An input's object or path, which may stand alone or as the `path` among its settings.
held_in <- function(source) if (is_settings(source)) source[["path"]] else source

settings_of <- function(source) if (is_settings(source)) source[names(source) != "path"] else list()

is_object <- function(held) !is.null(held) && !(is.character(held) && length(held) == 1)

# A study's `data` section, with its objects written into `folder`. The user's own settings come first.
write_inputs <- function(data, folder) {
  network <- held_in(data[["network"]])
  if (inherits(network, "igraph") && is.null(held_in(data[["table"]]))) {
    data$table <- c(list(path = vertex_table(network)), settings_of(data[["table"]]))
  }

  for (key in intersect(inputs, names(data))) {
    held <- held_in(data[[key]])
    settings <- settings_of(data[[key]])

    written <- if (is_object(held) && key == "network") {
      write_network(held, folder, settings[["weight"]])
    } else if (is_object(held)) {
      write_frame(held, folder, key)
    } else if (!is.null(held)) {
      list(path = normalizePath(held, mustWork = FALSE))
    }
    data[[key]] <- utils::modifyList(as.list(written), settings)
  }
  data
}

write_frame <- function(frame, folder, key) {
  if (!is.data.frame(frame)) {
    refuse("`", key, "` is a ", class(frame)[1], "\nhint: give a data frame, or a path")
  }
  if (inherits(frame, "sf")) frame <- sf::st_drop_geometry(frame)

  name <- paste0(key, ".rds")
  saveRDS(as.data.frame(frame), file.path(folder, name), version = 2)
  list(path = name)
}

write_network <- function(network, folder, weight) {
  if (inherits(network, "igraph")) return(write_graph(network, folder, weight))

  # A listw is an nb too.
  if (inherits(network, "listw")) return(write_neighbours(network$neighbours, unlist(network$weights), folder))
  if (inherits(network, "nb")) return(write_neighbours(network, NULL, folder))

  if (is.matrix(network) || inherits(network, "Matrix")) return(write_matrix(network, folder))
  write_frame(network, folder, "network")
}

# As in spdep, region i is row i of the table, and 0 marks a region without neighbours.
write_neighbours <- function(neighbours, weights, folder) {
  neighbours <- lapply(neighbours, function(ids) ids[ids != 0])
  from <- rep(seq_along(neighbours), lengths(neighbours))

  write_entries(length(neighbours), from, unlist(neighbours), weights, folder)
}

write_matrix <- function(matrix, folder) {
  if (nrow(matrix) != ncol(matrix)) {
    refuse("`network` is not square\nhint: give an adjacency matrix, or a data frame of edges")
  }
  if (anyNA(matrix)) refuse("`network` has missing values")

  # Its names are ids, which the command joins to the table's.
  if (is.matrix(matrix) && !is.null(rownames(matrix))) {
    saveRDS(unclass(matrix), file.path(folder, "network.rds"), version = 2)
    return(c(list(path = "network.rds"), if (any(matrix != 0 & matrix != 1)) list(weight = "value")))
  }

  find <- if (is.matrix(matrix)) which else Matrix::which
  at <- find(matrix != 0, arr.ind = TRUE)
  write_entries(nrow(matrix), at[, 1], at[, 2], as.numeric(matrix[at]), folder)
}

# Matrix Market states the size, so isolates are kept.
write_entries <- function(size, from, to, weights, folder) {
  if (is.null(weights)) weights <- rep(1, length(from))
  is_weighted <- any(weights != 1)

  forward <- order(from, to)
  backward <- order(to, from)
  is_symmetric <- all(
    from[forward] == to[backward], to[forward] == from[backward], weights[forward] == weights[backward]
  )

  writeLines(
    c(
      paste("%%MatrixMarket matrix coordinate", if (is_weighted) "real" else "pattern", "general"),
      sprintf("%d %d %d", size, size, length(from)),
      if (is_weighted) sprintf("%d %d %.17g", from, to, weights) else sprintf("%d %d", from, to)
    ),
    file.path(folder, "network.mtx")
  )
  c(list(path = "network.mtx", by_row = TRUE, directed = !is_symmetric), if (is_weighted) list(weight = "value"))
}

# Named vertices are joined to the table by id, and others by position. As in igraph, `weight` is used if it is there.
write_graph <- function(graph, folder, weight) {
  if (is.null(weight)) weight <- "weight"
  ends <- igraph::as_edgelist(graph)
  edges <- data.frame(from = ends[, 1], to = ends[, 2])
  edges[[weight]] <- igraph::edge_attr(graph, weight)

  c(
    write_frame(edges, folder, "network"),
    list(directed = igraph::is_directed(graph)),
    if (!igraph::is_named(graph)) list(by_row = TRUE),
    if (weight %in% names(edges)) list(weight = weight)
  )
}

# Every vertex, isolates too, with its attributes.
vertex_table <- function(graph) {
  attributes <- Filter(is.atomic, igraph::vertex_attr(graph))
  ids <- if (igraph::is_named(graph)) attributes[["name"]] else seq_len(igraph::vcount(graph))

  data.frame(c(list(id = ids), attributes[setdiff(names(attributes), c("id", "name"))]), check.names = FALSE)
}
