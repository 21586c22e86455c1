replicates: 1000
simulate:
  network: {kind: erdos_renyi, nodes: 500, probability: 0.01}
  variables:
    x: uniform(0, 10)
    e: student_t(5) * sqrt(1 + out_degree)
    y: spread(0.4, 1 + 2 * x + e)
  truth: {lag(y): 0.4, x: 2}
models:
  - {kind: linear, name: ols, formula: y ~ lag(y) + x}
  - {kind: linear, name: iv, formula: y ~ lag(y) + x, endogenous: lag(y), instruments: lag(x) + lag(lag(x))}
tables:
  accuracy: {terms: [lag(y), x], show: [bias, rmse, coverage]}
