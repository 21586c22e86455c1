title: The spatial lag model on a lattice
seed: 2024
replicates: 1
grid: {side: [158, 500]}
simulate:
  network: {kind: lattice, rows: $side, columns: $side}
  process: {kind: sar, rho: 0.5, intercept: 1, coefficients: [2, 3]}
models:
  - {kind: sar, formula: y ~ x1 + x2}
