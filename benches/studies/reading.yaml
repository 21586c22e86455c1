title: Ten edges a node, and a fit that costs next to nothing
seed: 2024
replicates: 1
grid: {n: [100000, 1000000]}
simulate:
  network: {kind: erdos_renyi, nodes: $n, probability: 10 / $n}
  process: {kind: snir, influential: 1, rho: 0.5, mean: 5}
models:
  - {kind: snir, selection: in_degree, size: 1}
