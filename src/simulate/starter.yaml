title: Estimating influence under heavy tails
replicates: 200

# Each value of `rho` is a cell. Settings and expressions refer to it as $rho.
grid:
  rho: {from: 0, to: 0.6, by: 0.3}

simulate:
  network: {kind: erdos_renyi, nodes: 200, probability: 0.02}
  # A value for each node. Variables may use each other, in any order.
  variables:
    x: uniform(0, 10)
    e: student_t(5)
    y: spread($rho, 1 + 2 * x + e)   # the y that solves y = rho * lag(y) + 1 + 2 * x + e
  # What each term should estimate.
  truth: {rho: $rho, x: 2}

models:
  - {kind: sar, formula: y ~ x}

tables:
  accuracy: {rows: [rho], terms: [rho, x], show: [bias, rmse, coverage]}

figures:
  intervals: {kind: zip, terms: [rho], caption: Each replicate's 95% interval for the influence.}
