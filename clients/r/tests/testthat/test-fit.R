skip_without_command()
formula <- CRIME ~ INC + HOVAL

test_that("Columbus as an sf object with a listw gives spatialreg's estimates", {
  towns <- columbus()

  for (style in c("W", "B")) {
    weights <- spdep::nb2listw(spdep::poly2nb(towns), style = style)
    theirs <- spatialreg::lagsarlm(formula, towns, weights)
    ours <- suppressWarnings(fit("sar", towns, weights, formula = formula))

    expect_equal(coef(ours)[names(coef(theirs))], coef(theirs), tolerance = 1e-6)
    expect_equal(unname(confint(ours, "rho")[1, ]), unname(theirs$rho + c(-1, 1) * qnorm(0.975) * theirs$rho.se),
      tolerance = 1e-5
    )
    expect_equal(glance(ours)$log_lik, as.numeric(logLik(theirs)), tolerance = 1e-7)
  }
})

test_that("every form of the network gives one fit", {
  skip_if_not_installed("igraph")
  towns <- sf::st_drop_geometry(columbus())
  neighbours <- spdep::poly2nb(columbus())
  matrix <- unname(spdep::nb2mat(neighbours, style = "B"))
  graph <- igraph::graph_from_adjacency_matrix(matrix, mode = "undirected")

  named <- igraph::set_vertex_attr(graph, "name", value = paste0("town", 49:1))
  for (name in all.vars(formula)) named <- igraph::set_vertex_attr(named, name, value = towns[[name]])
  edges <- igraph::as_data_frame(named)

  estimates <- function(...) coef(suppressWarnings(fit("sar", ..., formula = formula)))
  expected <- estimates(towns, neighbours)

  expect_equal(estimates(towns, matrix), expected)
  expect_equal(estimates(towns, Matrix::Matrix(matrix, sparse = TRUE)), expected)
  expect_equal(estimates(towns, graph), expected)
  expect_equal(estimates(network = named), expected, tolerance = 1e-6)

  towns$town <- paste0("town", 49:1)
  expect_equal(estimates(towns, list(path = edges, directed = FALSE), id = "town"), expected, tolerance = 1e-6)
})

test_that("a fit has lm's numbers under broom's names, and leaves no files", {
  before <- list.files(c(".", tempdir()), all.files = TRUE)
  ours <- fit("linear", mtcars, formula = mpg ~ wt + factor(cyl), std_errors = "classical")
  theirs <- lm(mpg ~ wt + factor(cyl), mtcars)

  expect_equal(list.files(c(".", tempdir()), all.files = TRUE), before)
  expect_named(tidy(ours), c("term", "estimate", "std.error", "statistic", "p.value", "conf.low", "conf.high"))
  expect_equal(confint(ours), confint(theirs), tolerance = 1e-6)
  expect_setequal(ours$per_node$id, rownames(mtcars))
  expect_equal(glance(ours)$nobs, 32)
  expect_output(print(ours), "# A fit of linear")
})

test_that("errors and warnings are R's", {
  expect_error(fit("linear", mtcars, formula = mpgg ~ wt), "did you mean `mpg`", class = "netstudy_input_error")
  expect_warning(
    fit("linear", mtcars, formula = mpg ~ wt, std_errors = list(cluster = ~cyl)), "only 3 clusters",
    class = "netstudy_warning"
  )

  previous <- options(netstudy.path = "no-such-command")
  on.exit(options(previous))
  expect_error(fit("linear", mtcars, formula = mpg ~ wt), "hint: install it")
})

test_that("a saved fit runs again", {
  ours <- fit("linear", mtcars, formula = mpg ~ wt)
  expect_equal(run(save_study(ours, tempfile()), store = tempfile())$terms, ours$terms)
})
