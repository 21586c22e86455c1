# A function of data frames as an outside method or process.

frames <- c("nodes", "edges", "panel")

serve <- function(fun) {
  requests <- file("stdin", open = "r", encoding = "UTF-8")
  on.exit(close(requests))

  while (length(line <- readLines(requests, n = 1))) {
    request <- jsonlite::fromJSON(line, simplifyDataFrame = FALSE, simplifyMatrix = FALSE)
    writeLines(enc2utf8(answer(fun, request)), useBytes = TRUE)
    flush(stdout())
  }
}

answer <- function(fun, request) {
  # Whatever the function prints must not pass for a reply.
  sink(stderr())
  on.exit(sink())
  set.seed(request$seed)

  warned <- character()
  keep <- function(warning) {
    warned <<- union(warned, conditionMessage(warning))
    invokeRestart("muffleWarning")
  }

  reply <- tryCatch(
    withCallingHandlers(as_reply(do.call(fun, arguments(fun, request))), warning = keep),
    error = function(error) list(failure = jsonlite::unbox(conditionMessage(error)))
  )
  if (length(warned) && !any(c(frames, "failure") %in% names(reply))) reply$warnings <- c(reply$warnings, warned)

  jsonlite::toJSON(reply, digits = I(17), na = "null", null = "null")
}

arguments <- function(fun, request) {
  offered <- request$settings

  for (name in names(request)) {
    value <- request[[name]]

    # A setting such as `nodes: 100` keeps its name where the request has no such frame.
    is_empty_frame <- name %in% frames && !any(lengths(value))
    if (is_empty_frame && name %in% names(offered)) next

    if (name %in% frames && !is.null(value)) value <- data.frame(lapply(value, unlist), check.names = FALSE)
    offered[name] <- list(value)
  }

  wanted <- names(formals(fun))
  if ("..." %in% wanted) offered else offered[intersect(names(offered), wanted)]
}

as_reply <- function(result) {
  if (is.data.frame(result)) {
    result <- if ("estimate" %in% names(result)) list(terms = result) else list(nodes = result)
  } else if (is.numeric(result) && !is.null(names(result))) {
    result <- list(terms = result)
  } else if (!is_settings(result)) {
    stop("the function returned a ", class(result)[1], ", and not a data frame or a list", call. = FALSE)
  }

  reply <- without_nulls(result)
  for (name in names(reply)) {
    value <- reply[[name]]
    reply[[name]] <- switch(name,
      terms = as_terms(value),
      nodes = ,
      edges = ,
      panel = ,
      per_node = lapply(as.list(value), finite),
      stats = ,
      truth = lapply(as.list(value), function(number) jsonlite::unbox(finite(as.numeric(number)))),
      warnings = value,
      jsonlite::unbox(value)
    )
  }
  reply
}

# From estimates by name, or from a data frame such as broom's `tidy` gives.
as_terms <- function(terms) {
  if (!is.data.frame(terms)) terms <- data.frame(term = names(terms), estimate = unlist(terms))
  terms <- as.data.frame(terms)
  if (!"term" %in% names(terms)) terms$term <- rownames(terms)

  names(terms) <- gsub(".", "_", names(terms), fixed = TRUE)
  known <- c("term", "estimate", "std_error", "statistic", "p_value", "conf_low", "conf_high")
  data.frame(lapply(terms[intersect(names(terms), known)], finite))
}

# JSON has no infinity, so a huge number stands in for that.
finite <- function(values) {
  if (is.double(values) && !is.object(values)) pmax(pmin(unname(values), 1e308), -1e308) else unname(values)
}
