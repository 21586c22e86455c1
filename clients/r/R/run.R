# Running a study, and fitting one model.

run <- function(study, ...) {
  options <- list(...)
  unsupported <- intersect(c("watch", "shard", "dry_run"), names(options))
  if (length(unsupported)) refuse("`", unsupported[1], "` works on the command line only")

  scratch <- tempfile("netstudy-")
  dir.create(scratch)
  on.exit(unlink(scratch, recursive = TRUE))
  options <- with_defaults(options, scratch, is_file = !is.list(study))

  if (is.list(study)) {
    source <- from_keys(study, scratch)
    input <- file.path(scratch, "input.yaml")
    writeBin(source$text, input)
    run_command(c(as_flags(options), "-"), source$folder, input)
  } else {
    if (!utils::file_test("-f", study)) refuse(study, ": this is not a study's file")
    source <- list(name = basename(study), text = read_bytes(study), folder = normalizePath(dirname(study)))
    run_command(c(as_flags(options), "--", path.expand(study)), getwd())
  }

  report <- read_report(options[["out"]], source)
  for (text in warning_texts(report$warnings)) warning(warningCondition(text, class = "netstudy_warning"))
  report
}

# A simulation may warn of one thing in every cell, so it gets one warning for each model and topic.
warning_texts <- function(rows) {
  if (!nrow(rows)) return(character())

  join <- function(first, second, by) {
    ifelse(is.na(first), second, ifelse(is.na(second), first, paste0(first, by, second)))
  }
  texts <- join(join(rows$model, rows$cell, ", "), rows$message, ": ")
  texts[!duplicated(paste(rows$model, ifelse(is.na(rows$replicates), texts, rows$topic)))]
}

fit <- function(kind, table = NULL, network = NULL, panel = NULL, ...,
                id = NULL, missing = NULL, unmatched = NULL, seed = NULL, threads = NULL) {
  if (!is.null(id)) table <- c(list(path = held_in(table), id = id), settings_of(table))
  model <- list(kind = kind, ...)

  # The weights of a listw are meant as they stand, and those of style W are already standardised.
  weights <- held_in(network)
  is_unstandardised <- inherits(weights, "listw") && !identical(weights$style, "W")
  if (kind == "sar" && is_unstandardised && !any(c("standardise", "standardize") %in% names(model))) {
    model$standardise <- "none"
  }

  data <- list(table = table, network = network, panel = panel, missing = missing, unmatched = unmatched)
  run(list(title = paste("A fit of", kind), seed = seed, data = data, models = list(model)), threads = threads)
}

without_nulls <- function(values) Filter(Negate(is.null), values)

read_bytes <- function(path) readBin(path, "raw", file.size(path))

absolute <- function(path) {
  path <- path.expand(path)
  if (grepl("^([/\\\\]|[A-Za-z]:)", path)) path else file.path(getwd(), path)
}

# A study's file shares the command's store, and anything else has a store that does not last.
with_defaults <- function(options, scratch, is_file) {
  defaults <- list(out = file.path(scratch, "report"), store = if (!is_file) file.path(scratch, "store"))
  # The caller chose a list's files, so needs no warning that they lie outside the current folder.
  if (!is_file && .Platform$OS.type == "unix") defaults$confine <- "/"
  options <- without_nulls(utils::modifyList(defaults, without_nulls(options)))

  for (name in intersect(c("out", "store", "confine"), names(options))) {
    options[[name]] <- absolute(options[[name]])
  }
  options
}

from_keys <- function(study, scratch) {
  study <- without_nulls(study)
  if (is.null(study[["title"]])) study <- c(list(title = "A study"), study)
  source <- list(name = "study.yaml", folder = getwd(), files = list())

  if (!is.null(study[["data"]])) study$data <- without_nulls(study[["data"]])
  given <- study[["data"]][intersect(inputs, names(study[["data"]]))]

  if (any(vapply(given, function(source) is_object(held_in(source)), NA))) {
    source$folder <- file.path(scratch, "study")
    dir.create(source$folder)
    study$data <- write_inputs(study[["data"]], source$folder)

    names <- list.files(source$folder)
    source$files <- stats::setNames(lapply(file.path(source$folder, names), read_bytes), names)
  }

  source$text <- charToRaw(enc2utf8(yaml::as.yaml(as_plain(study))))
  source
}

# Only what YAML can hold.
as_plain <- function(value) {
  if (is.language(value)) return(as_written(value))
  if (is.list(value) && is.object(value)) {
    refuse("a study cannot hold a ", class(value)[1], " here\nhint: frames and graphs go under `data`")
  }

  is_single <- is.atomic(value) && length(value) == 1 && is.null(names(value))
  if (is_single) as_scalar(value) else if (!is.null(value)) lapply(as.list(value), as_plain)
}

# A one-sided formula stands for its expression.
as_written <- function(code) {
  is_one_sided <- inherits(code, "formula") && length(code) == 2
  deparse1(if (is_one_sided) code[[2]] else code)
}

# With every digit of a number.
as_scalar <- function(value) {
  verbatim <- function(text) structure(text, class = "verbatim")

  if (is.logical(value)) return(verbatim(tolower(value)))
  if (!is.numeric(value)) return(as.character(value))

  short <- format(value, digits = 15, scientific = 10, decimal.mark = ".")
  verbatim(if (as.numeric(short) == value) short else sprintf("%.17g", value))
}
