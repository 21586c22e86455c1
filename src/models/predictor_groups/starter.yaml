title: Which predictors act alike
data:
  table: nodes.csv       # one row per observation; no network is needed
models:
  - kind: predictor_groups
    formula: y ~ .       # every other column is a candidate
    selection: scad      # or mcp, lasso; none keeps every predictor and uses all the rows
    groups: auto         # or the most groups to form
    splits: 20           # random halvings of the rows, which then vote
    small_sample: true   # widens the standard errors, which can run low on few rows
