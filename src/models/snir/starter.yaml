# Which few nodes move their followers' responses?
title: Finding the influential nodes
data:
  table: nodes.csv         # a row per node: id, the response y, and covariates
  network: edges.csv       # `from` follows, and so is influenced by, `to`
models:
  - kind: snir
    formula: y ~ x1        # `y ~ 0`, with no intercept, is the paper's model
    adjust: degree         # active nodes have more ties and larger responses; do not read that as influence
    selection: permutation # holds false findings near 5%, and widens the intervals for the search
    permutations: 1999     # so that the answer hardly depends on the seed
    std_errors: robust     # allows unequal variances
