title: How much do neighbours matter?
data:
  table: nodes.csv       # one row per node: id, then its values
  network: {path: edges.csv, directed: false}   # each line ties two neighbours
models:
  - kind: sar
    formula: y ~ x1 + x2
    # lagged: x1         # the followees' mean of x1 as a further covariate
    # standardise: none  # sum over followees in place of their mean
