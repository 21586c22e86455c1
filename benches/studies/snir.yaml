# The work of `snir_replicate` in benches/baseline/replicates.py.
title: One SNIR replicate at the paper's largest size
seed: 2024
replicates: 1000
simulate:
  network: {kind: power_law, nodes: 20000, exponent: 2.5}
  process: {kind: snir, influential: 15, rho: {uniform: [0.5, 1]}, mean: 5, extra_edges: true}
models:
  - {kind: snir, allow_empty: false}
