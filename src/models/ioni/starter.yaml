title: Who is swayed, and who sways?
data:
  table: nodes.csv       # one row per node: id, then its values
  network: edges.csv     # `from` follows, and so is influenced by, `to`
models:
  - kind: ioni
    formula: y ~ x1 + x2
    inward: z1 + z2      # what may make a node receptive
    outward: v1 + v2     # what may make a node influential
    adjust: degree       # a mean that follows degree would pass for influence
    prior: weak          # keeps the estimates finite, with intervals that cover
    variances: unequal   # tests that hold when variances differ between nodes
    link: logit          # or probit, cloglog, or auto to choose by BIC
    selection: bic       # drop the attributes that do not matter
    quadrants: {inward: {quantile: 0.5}, outward: {quantile: 0.5}}
