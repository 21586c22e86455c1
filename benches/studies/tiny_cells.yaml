replicates: 5
grid:
  rho: {from: 0, to: 0.59, by: 0.01}
  slope: {from: 1, to: 50, by: 1}
simulate:
  network: {kind: erdos_renyi, nodes: 20, probability: 0.15}
  process: {kind: sar, rho: $rho, coefficients: [$slope]}
models:
  - {kind: sar, formula: y ~ x1}
