# Which few nodes move their followers' responses?
title: Finding the influential nodes
data:
  table: nodes.csv       # a row per node: id, the response y, and covariates
  network: edges.csv     # `from` follows, and so is influenced by, `to`
models:
  - kind: snir
    formula: y ~ x1      # `y ~ 0`, with no intercept, is the paper's model
    std_errors: robust   # allows unequal variances
  - kind: snir
    name: most_followed  # a rival: as many nodes, chosen by in-degree
    formula: y ~ x1
    selection: in_degree
tables:
  comparison:
    show: [selected, r_squared, followers_lost]
