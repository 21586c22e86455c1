# Your own program as a model. It runs only with --allow-external.
title: A method of my own
data:
  table: nodes.csv                # a row per node: id, the response y, and covariates
  network: {path: edges.csv, directed: false}
models:
  - kind: external
    name: least_squares
    command: python3 method.py    # started in this folder
    settings: {response: y, covariate: x1}
  - kind: sar                     # a built-in rival
    formula: y ~ x1
tables:
  slopes: {show: {slope: x1, standard error: std_error(x1)}}
