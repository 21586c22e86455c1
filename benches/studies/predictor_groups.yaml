title: A replicate of Table 4 with selection
seed: 2024
replicates: 2000
simulate:
  process: {kind: predictor_groups, rows: 200, predictors: 50, coefficients: [1, 1, 1, -1, -1, -1, 2, 2, 2]}
models:
  - {kind: predictor_groups, formula: y ~ ., selection: scad, folds: 10, splits: 1, groups: 3, resamples: 500}
tables:
  recovery: {rows: [model], show: [mean(all_correct), mean(selected)]}
