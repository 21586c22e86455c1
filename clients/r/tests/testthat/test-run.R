skip_without_command()

test_that("options are the command's", {
  report <- run(c(simulation, list(grid = list(unused = c(1e5, 2)))), replicates = 3, where = list(unused = 1e5))

  expect_equal(unique(report$summary$replicates), 3)
  expect_equal(unique(report$summary$unused), 1e5)
  expect_error(run(simulation, replicats = 3), "--replicats")
})

test_that("a served method is scored like a built-in one, and its errors fail replicates", {
  script <- tempfile(fileext = ".R")
  writeLines(con = script, "netstudy::serve(function(nodes, seed, picky = FALSE) {
    print('noise')
    if (picky && seed %% 2) stop('an odd seed')
    table <- summary(lm(y ~ x, nodes))$coefficients
    data.frame(estimate = table[, 1], std.error = table[, 2])
  })")

  served <- list(kind = "external", command = c(file.path(R.home("bin"), "Rscript"), script))
  study <- simulation
  study$models <- list(
    list(kind = "linear", formula = y ~ x, std_errors = "classical"),
    served,
    c(served, list(name = "picky", settings = list(picky = TRUE)))
  )

  expect_warning(report <- run(study, allow_external = TRUE, threads = 1), "an odd seed")
  for (name in c("bias(x)", "model_se(x)")) {
    expect_length(measure(report, "external", name), 1)
    expect_equal(measure(report, "external", name), measure(report, "linear", name), tolerance = 1e-5)
  }
})
