title: The lasso with cross-validation on 500 rows, which is half of the data, and 5,000 predictors
seed: 2024
replicates: 1
simulate:
  process: {kind: predictor_groups, rows: 1000, predictors: 5000, coefficients: [1, 1, 1, -1, -1, -1, 2, 2, 2]}
models:
  - {kind: predictor_groups, formula: y ~ ., selection: lasso, splits: 1, t_tests: none, covariance: plugin}
