title: How much do neighbours matter?
data:
  table: nodes.csv       # one row per node: id, then its values
  network: {path: edges.csv, directed: false}   # each line ties two neighbours
models:
  - kind: sar
    formula: y ~ x1 + x2
    adjust: degree       # a mean that follows degree would pass for influence
    method: moments      # holds when variances are unequal; `likelihood` is as in spatialreg
    # lagged: x1         # the followees' mean of x1 as a further covariate
    # standardise: none  # sum over followees in place of their mean
  # Neighbours may share shocks as well as influence. This model allows for both:
  # - {kind: sar, name: shared_shocks, formula: y ~ x1 + x2, adjust: degree, dependence: both}
