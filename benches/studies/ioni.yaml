title: One IONI fit with standard errors, on Table 1's largest network
seed: 2024
replicates: 1000
simulate:
  network: {kind: erdos_renyi, nodes: 2000, probability: 5 / 2000}
  process: {kind: ioni, link: logit, eta: [1, 2, 3], alpha: [0.4, 0.6, 0.7], beta: [1.2, 1.4, 1.3, 1.6]}
models:
  - {kind: ioni, formula: y ~ x1 + x2, inward: z1 + z2 + z3, outward: v1 + v2 + v3, link: logit, tests: false}
