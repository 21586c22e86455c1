# Runs the R examples of docs/clients.md, from the repository's root, with the package installed.
lines <- readLines("docs/clients.md")

block <- function(start) lines[(start + 1):(start + match("```", lines[-seq_len(start)]) - 1)]
blocks <- function(language) lapply(which(lines == paste0("```", language)), block)

for (code in blocks("r")) eval(parse(text = code))
stopifnot(length(coef(model)) > 3, nrow(report$per_node) >= 49)

script <- tempfile(fileext = ".R")
writeLines(blocks("R")[[1]], script)
process <- list(kind = "external", command = c("Rscript", script), settings = list(n = 100))

drawn <- run(
  list(replicates = 20, simulate = list(process = process), models = list(kind = "linear", formula = y ~ x)),
  allow_external = TRUE
)
stopifnot(abs(drawn$summary$value[drawn$summary$measure == "bias(x)"]) < 0.1, "bias(x)" %in% drawn$summary$measure)
