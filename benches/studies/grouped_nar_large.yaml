# yaml-language-server: $schema=../../schema.json
title: "Benchmark: three groups from ten starts, up to 100,000 nodes by 100 periods"
seed: 2024
replicates: 1
grid: {n: [10000, 100000]}
simulate:
  network: {kind: power_law, nodes: $n, exponent: 2.5, followees_if_none: 3}
  process:
    kind: grouped_nar
    periods: 100
    groups:
      - {share: 0.2, intercept: 0, network: 0.1, momentum: 0.3, covariates: [0.5, 0.7, 1, 1.5, -1]}
      - {share: 0.3, intercept: 0.2, network: -0.3, momentum: 0.2, covariates: [0.1, 0.9, 0.4, -0.2, -1.5]}
      - {share: 0.5, intercept: 0.5, network: 0.2, momentum: 0.7, covariates: [0.2, -0.2, 1.4, -0.8, 0.5]}
models:
  - {kind: grouped_nar, formula: value ~ x1 + x2 + x3 + x4 + x5, groups: 3}
