skip_without_command <- function() {
  skip_if_not(nzchar(Sys.getenv("NETSTUDY")) || nzchar(Sys.which("netstudy")), "the netstudy command is not installed")
}

columbus <- function() {
  skip_if_not_installed("spatialreg")
  sf::st_read(list.files(system.file("shapes", package = "spData"), "^columbus\\.(shp|gpkg)$", full.names = TRUE)[1],
    quiet = TRUE
  )
}

simulation <- list(
  replicates = 8,
  simulate = list(nodes = 50, variables = list(x = "normal(0, 1)", y = "2 * x + normal(0, 1)"), truth = list(x = 2)),
  models = list(list(kind = "linear", formula = y ~ x))
)

measure <- function(report, model, name) {
  report$summary$value[report$summary$model == model & report$summary$measure == name]
}
