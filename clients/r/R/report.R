# What a run gave, held in memory.

table_names <- c("terms", "stats", "per_node", "summary", "verdicts", "warnings")
text_columns <- c("model", "term", "stat", "measure", "id", "verdict", "note", "cell", "topic", "message")

read_report <- function(folder, source) {
  manifest <- jsonlite::read_json(file.path(folder, "manifest.json"))
  names <- c(unlist(manifest$files), "manifest.json")
  files <- stats::setNames(lapply(file.path(folder, names), read_bytes), names)

  read <- function(name) if (name %in% names) read_table(file.path(folder, name)) else data.frame()
  tables <- stats::setNames(lapply(paste0(table_names, ".csv"), read), table_names)

  structure(tables, class = "netstudy_report", files = files, source = source, inputs = names(manifest$inputs))
}

read_table <- function(path) {
  table <- utils::read.csv(path, colClasses = "character", na.strings = "", check.names = FALSE, encoding = "UTF-8")

  for (name in names(table)) {
    # The command puts an apostrophe before text that a spreadsheet would take for a formula.
    values <- sub("^'(?='*\\s*[=+@-])", "", table[[name]], perl = TRUE)
    numbers <- suppressWarnings(as.numeric(values))

    is_text <- name %in% text_columns || anyNA(numbers[!is.na(values)])
    table[[name]] <- if (is_text) values else numbers
  }
  table
}

save_study <- function(report, folder) {
  if (length(list.files(folder, all.files = TRUE, no.. = TRUE))) {
    refuse(folder, " is not empty\nhint: choose a new folder")
  }

  source <- attr(report, "source")
  files <- c(stats::setNames(list(source$text), source$name), source$files)
  for (name in setdiff(attr(report, "inputs"), names(files))) {
    if (absolute(name) != name) files[[name]] <- read_bytes(file.path(source$folder, name))
  }

  # A path may lead out of the study's folder, so the copy of the study lies as deep as any path climbs.
  climbs <- vapply(strsplit(names(files), "[/\\\\]"), function(parts) sum(parts == ".."), 0)
  nesting <- utils::tail(strsplit(source$folder, "[/\\\\]")[[1]], max(climbs))
  home <- paste(c(folder, nesting), collapse = "/")

  write_files(files, home)
  write_files(attr(report, "files"), file.path(folder, "report"))
  invisible(file.path(home, source$name))
}

write_files <- function(files, folder) {
  for (name in names(files)) {
    path <- file.path(folder, name)
    dir.create(dirname(path), recursive = TRUE, showWarnings = FALSE)
    writeBin(files[[name]], path)
  }
}
