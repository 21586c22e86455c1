title: SNIR on a directed network of mean degree 5
seed: 2024
replicates: 1
grid: {n: [100000, 1000000]}
simulate:
  network: {kind: erdos_renyi, nodes: $n, probability: 5 / $n}
  process: {kind: snir, influential: 15, rho: {uniform: [0.5, 1]}, mean: 5}
models:
  - {kind: snir, formula: y ~ 1}
