# Finding the netstudy command, and running it.

refuse <- function(..., class = "netstudy_input_error") {
  stop(errorCondition(paste0(...), class = c(class, "netstudy_error")))
}

find_binary <- function() {
  named <- getOption("netstudy.path", Sys.getenv("NETSTUDY"))
  found <- Sys.which(if (nzchar(named)) path.expand(named) else "netstudy")

  if (!nzchar(found)) {
    refuse(
      "the netstudy command was not found\n",
      "hint: install it from a checkout with `cargo install --locked --path .` or `pip install .`, or from a wheel. ",
      "If it is not on the PATH, set options(netstudy.path = \"/path/to/netstudy\")",
      class = "netstudy_run_error"
    )
  }
  normalizePath(found)
}

# list(allow_external = TRUE, where = list(n = 500)) as --allow-external --where=n=500.
as_flags <- function(options) {
  word <- function(value) {
    if (is.logical(value)) tolower(value) else vapply(value, format, "", scientific = FALSE, digits = 15)
  }

  flags <- function(name, value) {
    flag <- paste0("--", gsub("_", "-", name, fixed = TRUE))
    if (is.null(value) || isFALSE(value)) return(NULL)
    if (isTRUE(value)) return(flag)
    if (is.null(names(value))) return(paste0(flag, "=", word(value)))

    unlist(Map(function(key, labels) paste0(flag, "=", key, "=", word(labels)), names(value), value))
  }

  unlist(Map(flags, names(options), options), use.names = FALSE)
}

# A mistake in the arguments is reported as plain text.
parse_message <- function(line) {
  message <- tryCatch(jsonlite::parse_json(line), error = function(error) NULL)
  if (is.list(message) && !is.null(message$level)) message else list(level = "error", text = line)
}

# Runs `netstudy run` in a folder, with a file as its standard input.
run_command <- function(arguments, folder, input = "") {
  binary <- find_binary()
  messages <- tempfile()
  previous <- setwd(folder)
  on.exit({
    setwd(previous)
    unlink(messages)
  })

  arguments <- shQuote(c("run", "--quiet", "--message-format=json", arguments))
  status <- suppressWarnings(system2(binary, arguments, stdout = FALSE, stderr = messages, stdin = input))

  errors <- character()
  for (message in lapply(readLines(messages, encoding = "UTF-8", warn = FALSE), parse_message)) {
    if (message$level == "warning") warning(warningCondition(message$message, class = "netstudy_warning"))
    if (message$level == "error") errors <- c(errors, message$text)
  }

  if (status != 0) {
    text <- if (length(errors)) paste(errors, collapse = "\n") else paste("netstudy ended with status", status)
    refuse(text, class = if (status == 2) "netstudy_input_error" else "netstudy_run_error")
  }
}
