title: IONI with standard errors and tests on a directed network of mean degree 5
seed: 2024
replicates: 1
grid: {n: [100000, 1000000]}
simulate:
  network: {kind: erdos_renyi, nodes: $n, probability: 5 / $n}
  process: {kind: ioni, link: logit, eta: [1, 2, 3], alpha: [0.4, 0.6, 0.7], beta: [1.2, 1.4, 1.3, 1.6]}
models:
  - {kind: ioni, formula: y ~ x1 + x2, inward: z1 + z2 + z3, outward: v1 + v2 + v3, link: logit}
