title: The spatial lag model on a directed network of mean degree 5
seed: 2024
replicates: 1
grid: {n: [2000, 100000, 1000000, 10000000]}
simulate:
  network: {kind: erdos_renyi, nodes: $n, probability: 5 / $n}
  process: {kind: sar, rho: 0.5, intercept: 1, coefficients: [2, 3]}
models:
  - {kind: sar, formula: y ~ x1 + x2}
