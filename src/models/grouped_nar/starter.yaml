title: Groups of nodes that move alike
data:
  table: nodes.csv # one row per node: id and covariates
  network: edges.csv # `from` follows, and so is influenced by, `to`
  panel: panel.csv # one row per node and period: id, time, value
models:
  - kind: grouped_nar
    formula: value ~ 1 # the lags are implied
    node_effects: true # a level for each node; without it, write covariates in the formula: `value ~ x1`
    groups: auto # or a number, or `labels: COLUMN` if the groups are known
    holdout: 5 # keeps the last periods out of the fit, to score predictions
    forecast: 3 # periods ahead, with 95% intervals, in per_node.csv
