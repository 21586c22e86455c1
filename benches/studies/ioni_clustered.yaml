title: IONI with a choice of link and of attributes, under strong influence among 27,500 mutual, clustered ties
seed: 2024
replicates: 1
simulate:
  network: {kind: small_world, nodes: 2500, degree: 22, rewiring: 0.1}
  process: {kind: ioni, eta: [1, 2, 3], alpha: [1, 1.5, 0], beta: [2, 1, 1, 0]}
models:
  - {kind: ioni, formula: y ~ x1 + x2, inward: z1 + z2 + z3, outward: v1 + v2 + v3, link: auto, selection: bic}
